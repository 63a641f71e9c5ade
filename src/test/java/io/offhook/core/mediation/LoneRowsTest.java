package io.offhook.core.mediation;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.offhook.report.bills.NonAccessReport;
import io.offhook.report.bills.Reports;
import io.offhook.report.books.Books;
import io.offhook.report.books.Filter;
import io.offhook.testing.Core;
import io.offhook.testing.MemoryHost;
import io.offhook.testing.Networks;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Holds the quick way for rows that are whole calls to the general one, which files every call under its id. */
class LoneRowsTest {
    private static final String HEADER = "Call,Office,Trunk,Way,From,To,Cic,Line,Start,Wink,Answer,Stop\n";
    private static final String CALL_COLUMNS = "end_office,trunk_group,carrier,calling,called,seized,released,seconds";
    private static final long END_OF_MARCH =
            Instant.parse("2026-04-01T00:00:00Z").getEpochSecond();

    @TempDir
    Path scratch;

    @ParameterizedTest
    @ValueSource(strings = {"by-id", "by-id-and-time"})
    void shouldGiveWhatTheGeneralWayGivesThroughRestartsClosesAndReloads(String oneCall) {
        for (int seed = 0; seed < 60; seed++) {
            Random random = new Random(seed);
            Core quick = new Core(network(oneCall));
            Core general = new Core(network(oneCall)).readingEveryCallInFull();
            for (String file : files(random)) {
                Consumer<Core> interruption = interruption(random, oneCall);
                for (Core core : List.of(quick, general)) {
                    interruption.accept(core.send(file));
                }
            }
            assertThat(results(quick)).as("seed " + seed).isEqualTo(results(general));
            assertThat(quick.balance().get("mediated")).isPositive();
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"by-id", "by-id-and-time"})
    void shouldJoinRowsAcrossACorrection(String oneCall) throws IOException {
        for (int seed = 0; seed < 6; seed++) {
            Core general = new Core(network(oneCall)).readingEveryCallInFull();
            MemoryHost host = new MemoryHost(network(oneCall), scratch);
            List<String> files = files(new Random(seed));
            for (int i = 0; i < files.size(); i++) {
                general.send(files.get(i));
                host.send(files.get(i));
                if (i == files.size() / 2) {
                    long day = seed % 2 == 0 ? -15 : 15;
                    host.withdraw(host.send(HEADER + row("wrong", END_OF_MARCH + day * 86_400, 60)));
                }
            }
            host.settle();
            assertThat(Core.csv(Reports.usage(Books.open(host.store()), Filter.ALL)))
                    .as("seed " + seed)
                    .isEqualTo(general.usage());
        }
    }

    @Test
    void shouldFindEveryRowOfManyBlocksBeforeAndAfterARestart() {
        Core core = new Core(network("by-id-and-time"));
        for (int part = 0; part < 3; part++) {
            StringBuilder file = new StringBuilder(HEADER);
            for (int call = 0; call < 3000; call++) {
                // The second row comes for every other call, and the third touches the second, or else the first.
                long start = END_OF_MARCH + 40L * call + (part == 2 && call % 2 == 0 ? 120 : Math.min(part, 1) * 60);
                file.append(part == 1 && call % 2 == 1 ? "" : row("c" + call, start, 60));
            }
            core.send(file.toString().getBytes(UTF_8));
            if (part == 1) {
                core.restart();
            }
        }
        assertThat(core.usage("calls").stream().mapToLong(Long::parseLong).sum())
                .isEqualTo(3000);
        assertThat(core.usage("seconds").stream().mapToLong(Long::parseLong).sum())
                .isEqualTo(1500 * 180 + 1500 * 120);
    }

    private static Networks network(String oneCall) {
        return Networks.small().with("mappings/rows.yaml", "one_call: " + oneCall + "\n" + """
                fields:
                  id: {column: Call}
                  end_office: {column: Office}
                  trunk_group: {column: Trunk}
                  direction: {column: Way}
                  calling: {column: From}
                  called: {column: To}
                  carrier: {column: Cic}
                  circuit: {column: Line}
                  seized: {column: Start}
                  acknowledged: {column: Wink}
                  answered: {column: Answer}
                  released: {column: Stop}
                """);
    }

    private static Consumer<Core> interruption(Random random, String oneCall) {
        String carrier = "0" + (300 + random.nextInt(2));
        return switch (random.nextInt(12)) {
            case 0, 1 -> Core::restart;
            case 2 -> Core::books;
            case 3 -> core -> core.close("2026-03");
            case 4 ->
                core -> core.configure(network(oneCall)
                        .replacing("trunk-groups.csv", "0288", carrier)
                        .read());
            case 5 -> Core::recycle;
            default -> core -> {};
        };
    }

    private static List<Object> results(Core core) {
        return List.of(
                core.usage(),
                core.balance(),
                core.suspense("id,reason,message"),
                Core.csv(NonAccessReport.of(core.books(), Filter.ALL)),
                core.calls("2026-03", CALL_COLUMNS).stream().sorted().toList(),
                core.calls("2026-04", CALL_COLUMNS).stream().sorted().toList());
    }

    /** Calls of one to three rows under a few ids, which gather at the edges of hours, days and a month. Some come twice. */
    private static List<String> files(Random random) {
        List<String> rows = new ArrayList<>();
        for (int call = 0; call < 60; call++) {
            String parties = "c%d,%s,%s,%s,602555010%d,2125550102,%s,%s"
                    .formatted(
                            random.nextInt(25),
                            oneOf(random, "PHX", "PHX", "DEN"),
                            oneOf(random, "1", "1", "1", "2", "3", "9"),
                            oneOf(random, "originating", "terminating"),
                            random.nextInt(3),
                            oneOf(random, "", "", "0333"),
                            oneOf(random, "", "", "7"));
            long start =
                    END_OF_MARCH + (random.nextInt(13) - 6) * 86_400L + random.nextInt(9) * 3600L - random.nextInt(64);
            for (int left = 1 + random.nextInt(3); left > 0; left--) {
                long seconds = oneOf(random, 2, 30, 60, 60, 3600, 30 * 3600, 50 * 3600, -5);
                rows.add(String.join(
                                ",",
                                parties,
                                time(start, random.nextInt(12) > 0),
                                time(start + 1, random.nextInt(4) == 0),
                                time(start + 2, random.nextInt(5) > 0),
                                time(start + seconds, random.nextInt(12) > 0))
                        + "\n");
                start += oneOf(random, 0L, seconds, seconds + 1, seconds + 2, 71 * 3600L);
            }
        }
        IntStream.range(0, 15).forEach(copy -> rows.add(rows.get(random.nextInt(rows.size()))));
        Collections.shuffle(rows, random);
        return IntStream.range(0, 10)
                .mapToObj(i -> HEADER + String.join("", rows.subList(i * rows.size() / 10, (i + 1) * rows.size() / 10)))
                .toList();
    }

    private static String row(String id, long start, long seconds) {
        return "%s,PHX,1,terminating,2125550102,6025550101,,,%s,,%2$s,%s\n"
                .formatted(id, time(start, true), time(start + seconds, true));
    }

    private static String time(long epochSecond, boolean given) {
        return given ? Instant.ofEpochSecond(epochSecond).toString() : "";
    }

    @SafeVarargs
    private static <T> T oneOf(Random random, T... choices) {
        return choices[random.nextInt(choices.length)];
    }
}
