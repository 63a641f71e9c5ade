package io.offhook.server.admin;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import io.offhook.cli.generate.Profile;
import io.offhook.cli.generate.TrafficFormat;
import io.offhook.config.Configuration;
import io.offhook.input.chunk.LoadDay;
import io.offhook.model.call.Hashing;
import io.offhook.testing.Audit;
import io.offhook.testing.Made;
import io.offhook.testing.MemoryHost;
import io.offhook.testing.Networks;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** A withdrawal works out only some days of the loads around it. That must come to the same as never sending the load. */
class PartialWindowTest {
    private static final Networks NETWORK = Networks.of(4).with("offhook.yaml", "reorder_window_seconds: 0");

    @TempDir
    Path scratch;

    private static List<String> books(MemoryHost host) {
        host.settle();
        Stream<String> found = Audit.rows(host.report("calls", "")).stream()
                .filter(row -> !row.getField("fate").equals("withdrawn"))
                .map(row -> Stream.of("source", "position", "fate", "seconds")
                        .map(row::getField)
                        .collect(joining(" ")));
        Stream<String> loads = Audit.rows(host.report("loads", "")).stream()
                .filter(row -> !row.getField("source").equals("wrong"))
                .map(row -> Stream.of("source", "read", "mediated", "duplicate", "ignored", "suspended", "pending")
                        .map(row::getField)
                        .collect(joining(" ")));
        return Stream.of(host.report("usage", "").lines(), loads.sorted(), found.sorted())
                .flatMap(lines -> lines)
                .toList();
    }

    static Stream<Arguments> traffic() {
        return Stream.of(TrafficFormat.CSV, TrafficFormat.EVENTS)
                .flatMap(form -> IntStream.range(1, 7).mapToObj(seed -> Arguments.of(form, seed)));
    }

    /** The load is cut out of a month anywhere, even within calls. The next load repeats some of it. */
    @ParameterizedTest
    @MethodSource("traffic")
    void shouldLeaveTheBooksAsIfALoadInTheMiddleOfAMonthHadNeverCome(TrafficFormat form, int seed) throws IOException {
        Configuration configuration = NETWORK.read();
        Profile month = Profile.days(configuration.network(), seed, 3000, Made.MARCH, 30)
                .onCircuits(3);
        List<String> lines = new String(Made.of(configuration, form, month).bytes(), UTF_8)
                .lines()
                .toList();
        Random random = new Random(seed);
        int from = lines.size() / 3 + random.nextInt(lines.size() / 3);
        int to = from + 1 + random.nextInt(lines.size() / 40);
        int again = to - random.nextInt(to - from);

        MemoryHost corrected = new MemoryHost(NETWORK, scratch.resolve("corrected"));
        MemoryHost spared = new MemoryHost(NETWORK, scratch.resolve("spared"));
        send(lines, 1, from, "before", corrected, spared);
        String wrong = corrected.send("wrong", file(lines, from, to));
        send(lines, again, lines.size(), "after", corrected, spared);
        corrected.settle();
        corrected.withdraw(wrong);
        assertThat(books(corrected)).isEqualTo(books(spared));

        send(lines, 1, lines.size(), "all again", corrected, spared);
        assertThat(books(corrected)).as("what is known as a copy").isEqualTo(books(spared));
    }

    /** In many entries, of which a correction reads only some. */
    private static void send(List<String> lines, int from, int to, String source, MemoryHost... hosts) {
        for (MemoryHost host : hosts) {
            for (int at = from; at < to; at += 50) {
                host.send(source, LoadDay.number(Hashing.high(source)), file(lines, at, Math.min(to, at + 50)));
            }
        }
    }

    private static byte[] file(List<String> lines, int from, int to) {
        return (lines.get(0) + "\n" + String.join("\n", lines.subList(from, to)) + "\n").getBytes(UTF_8);
    }
}
