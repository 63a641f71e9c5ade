package io.offhook.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.offhook.cli.generate.Profile;
import io.offhook.cli.generate.TrafficFormat;
import io.offhook.config.Configuration;
import io.offhook.model.call.Times;
import io.offhook.testing.Jar;
import io.offhook.testing.LocalServer;
import io.offhook.testing.Made;
import io.offhook.testing.Networks;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CompareTest {
    private static final Networks NETWORK = Networks.of(3);

    @TempDir
    Path folder;

    private Jar.Result compare(Object... more) throws IOException {
        return Commands.run(Stream.concat(
                        Stream.of("compare", "--config", NETWORK.writeTo(folder.resolve("config")), "--output", "csv"),
                        Stream.of(more))
                .toArray());
    }

    private static String shifted(String time, long byMs) {
        return time.isEmpty() ? "" : Instant.parse(time).plusMillis(byMs).toString();
    }

    private static List<String> column(String csv, int index) {
        return csv.lines().skip(1).map(line -> line.split(",", -1)[index]).toList();
    }

    @ParameterizedTest
    @CsvSource({"1, 0", "2, 3600000", "3, -47300", "4, 1000"})
    void shouldFindExactlyWhatWasChangedInACopyOfAMonth(long seed, long offsetMs) throws IOException {
        Random random = new Random(seed);
        List<String> ours = new String(
                        Made.of(NETWORK.read(), TrafficFormat.CSV, seed, 8000).bytes(), UTF_8)
                .lines()
                .distinct()
                .toList();
        List<String> theirs = new ArrayList<>();
        List<String> expected = new ArrayList<>();
        for (String row : ours.subList(1, ours.size())) {
            // id, end office, trunk group, circuit, carrier, direction, calling, called, and the four times.
            String[] cells = row.split(",", -1);
            int luck = cells[10].isEmpty() ? 100 : random.nextInt(100);
            long jitterMs = random.nextInt(800) - 400L;
            for (int time = 8; time < 12; time++) {
                cells[time] = shifted(cells[time], offsetMs + jitterMs + (luck == 1 && time == 11 ? 30_000 : 0));
            }
            if (luck == 2) {
                expected.add("theirs-only," + cells[5] + "," + cells[6] + ",9075550199");
                theirs.add(String.join(",", cells)
                        .replaceFirst("," + cells[7] + "," + cells[8], ",9075550199," + cells[8]));
            }
            if (luck < 2) {
                expected.add(
                        (luck == 0 ? "ours-only," : "duration-differs,") + cells[5] + "," + cells[6] + "," + cells[7]);
            }
            if (luck != 0) {
                theirs.add(String.join(",", cells));
            }
        }
        Collections.shuffle(theirs, random);
        theirs.add(0, ours.get(0));

        Jar.Result result = compare(
                "--report",
                "calls",
                Files.write(folder.resolve("ours.csv"), ours),
                Files.write(folder.resolve("theirs.csv"), theirs));

        assertThat(result.out()
                        .lines()
                        .skip(1)
                        .map(line -> String.join(",", List.of(line.split(",")).subList(0, 4))))
                .containsExactlyInAnyOrderElementsOf(expected)
                .hasSizeGreaterThan(100);
        Matcher said = Pattern.compile("offset of (\\S+) s").matcher(result.err());
        assertThat(said.find() ? Double.parseDouble(said.group(1)) : 0).isCloseTo(offsetMs / 1000.0, within(0.2));
    }

    @Test
    void shouldMatchEventsWithRecordsAndEitherWithAServersBill() throws Exception {
        Configuration configuration = NETWORK.read();
        Profile flawless =
                new Profile(5, 600, Instant.parse("2026-03-10T16:00:00Z").toEpochMilli(), Times.DAY_MS, 0, false);
        Path events = Files.write(
                folder.resolve("events.csv"),
                Made.of(configuration, TrafficFormat.EVENTS, flawless).bytes());
        Path records = Files.write(
                folder.resolve("calls.csv"),
                Made.of(configuration, TrafficFormat.CSV, flawless).bytes());

        Jar.Result files = compare(events, records);

        assertThat(column(files.out(), 1)).as(files.err()).containsExactly("600", "0", "0", "0");
        assertThat(column(files.out(), 2)).isEqualTo(column(files.out(), 3));
        try (LocalServer server = new LocalServer(folder.resolve("config"), folder.resolve("data"))) {
            server.send(Files.readAllBytes(records));

            String billed = compare("--server", server.url(), "--period", "2026-03", events)
                    .out();

            assertThat(column(billed, 1)).containsExactly("600", "0", "0", "0", "0", "0");
            assertThat(column(billed, 2))
                    .startsWith(column(files.out(), 2).get(0))
                    .isEqualTo(column(billed, 3));
        }
    }

    @Test
    void shouldSplitOurSecondsForACarrierWhoCountsOnlyConversation() throws IOException {
        String header = "end_office,trunk_group,direction,calling,called,seized,answered,released\n";
        Path config = Networks.small().writeTo(folder.resolve("small"));
        Path ours = Files.writeString(folder.resolve("ours.csv"), header + """
                PHX,1,originating,6025550101,2125550102,2026-03-02T09:00:00,2026-03-02T09:00:12,2026-03-02T09:01:52
                PHX,1,originating,6025550101,2125550103,2026-03-02T10:00:00,,2026-03-02T10:00:20
                """);
        Path theirs = Files.writeString(folder.resolve("theirs.csv"), header + """
                PHX,1,originating,6025550101,2125550102,2026-03-02T09:00:12,2026-03-02T09:00:12,2026-03-02T09:01:52
                PHX,1,originating,6025550101,2125550104,soon,,
                """);

        Jar.Result result =
                Commands.run("compare", "--config", config, "--output", "csv", "--report", "split", ours, theirs);

        assertThat(result.out().lines().skip(1))
                .containsExactly(
                        "matched,0,0,0,0,0,0",
                        "duration-differs,1,112,100,100,12,0",
                        "ours-only,1,20,0,0,0,20",
                        "theirs-only,0,0,0,0,0,0");
        assertThat(result.status()).isEqualTo(3);
        assertThat(result.err()).contains("1 of their records", "theirs.csv:3");
    }
}
