package io.offhook.server.admin;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import io.offhook.cli.generate.TrafficFormat;
import io.offhook.model.call.Times;
import io.offhook.report.bills.Reports;
import io.offhook.report.books.Filter;
import io.offhook.report.calls.CallExport;
import io.offhook.testing.Core;
import io.offhook.testing.FilesOutOfTurn;
import io.offhook.testing.MemoryHost;
import io.offhook.testing.Networks;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.time.YearMonth;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class OutOfTurnTest {
    private static final String HEADER = "end_office,trunk_group,circuit,event,time,direction\n";
    private static final long MARCH_2_MS = Instant.parse("2026-03-02T07:00:00Z").toEpochMilli();

    @TempDir
    Path scratch;

    private MemoryHost host;

    @BeforeEach
    void start() {
        host = new MemoryHost(Networks.small(), scratch);
    }

    private static String event(int circuit, String signal, long sinceMs) {
        return "PHX,1,%d,%s,%s,%s\n"
                .formatted(
                        circuit,
                        signal,
                        Instant.ofEpochMilli(MARCH_2_MS + sinceMs),
                        signal.equals("iam") ? "terminating" : "");
    }

    /** Three days in which each of 24 circuits has a call of 40 minutes every hour, so that some span each midnight. */
    private static String day(int day) {
        SortedMap<Long, String> events = new TreeMap<>();
        for (int call = 0; call < 3 * 24 * 24 - 24; call++) {
            long startMs = call * 150_000L;
            Map.of("iam", 0L, "anm", 1000L, "rel", 2_401_000L, "rlc", 2_401_100L)
                    .forEach((signal, ms) -> events.merge(
                            startMs + ms,
                            event((int) (startMs / 150_000 % 24) + 1, signal, startMs + ms),
                            String::concat));
        }
        return HEADER
                + String.join(
                        "",
                        events.subMap(day * Times.DAY_MS, (day + 1) * Times.DAY_MS)
                                .values());
    }

    private String send(String events) {
        String load = host.send(events);
        host.settle();
        return load;
    }

    private List<String> usage(String columns) {
        return Core.columns(Reports.usage(host.open(), Filter.ALL), columns);
    }

    private void assertNoCallIsLongerThanItsFortyMinutes() {
        assertThat(Core.columns(CallExport.of(host.open(), YearMonth.of(2026, 3), Filter.ALL), "seconds"))
                .containsOnly("2400");
    }

    @ParameterizedTest
    @ValueSource(strings = {"recycle", "reprocess"})
    void shouldHoldBackTheCallsThatSpanAMissingFileAndBillThemOnceItComes(String mending) throws IOException {
        send(day(0));
        send(day(2));
        assertNoCallIsLongerThanItsFortyMinutes();
        assertThat(host.report("suspense", "")).contains("capture-gap", "a file is missing");

        send(day(1));
        if (mending.equals("recycle")) {
            host.recycle(List.of());
        } else {
            host.reprocess("2026-03");
        }
        assertThat(usage("calls,minutes")).containsExactly("1704 68160");
        assertThat(host.report("suspense", "").lines()).hasSize(1);
    }

    @Test
    void shouldHoldThemBackWhenTheMiddleFileIsWithdrawn() throws IOException {
        send(day(0));
        String middle = send(day(1));
        send(day(2));
        host.withdraw(middle);

        assertNoCallIsLongerThanItsFortyMinutes();
    }

    @Test
    void shouldBillALongCallAtAnOfficeThatIsOnlyQuiet() {
        send(HEADER
                + event(1, "iam", 0)
                + event(1, "anm", 0)
                + event(1, "rel", 5 * Times.HOUR_MS)
                + event(1, "iam", 5 * Times.HOUR_MS + 60_000));

        assertThat(usage("minutes")).containsExactly("300");
    }

    /** A minute's call on circuit 30 at each step, from one hour to another. */
    private static String calls(long fromHour, long toHour, long stepMs) {
        return LongStream.iterate(fromHour * Times.HOUR_MS, ms -> ms < toHour * Times.HOUR_MS, ms -> ms + stepMs)
                .mapToObj(ms -> event(30, "iam", ms) + event(30, "anm", ms) + event(30, "rel", ms + 60_000))
                .collect(joining());
    }

    private static String opening(long hour) {
        return event(31, "iam", hour * Times.HOUR_MS) + event(31, "anm", hour * Times.HOUR_MS);
    }

    private static String release(long hour) {
        return event(31, "rel", hour * Times.HOUR_MS);
    }

    @Test
    void shouldHoldBackTheCallOfAQuietTrunkGroupAtABusyOffice() {
        send(day(0) + opening(23).replace("PHX,1,", "PHX,2,"));
        send(day(2) + release(49).replace("PHX,1,", "PHX,2,"));

        assertNoCallIsLongerThanItsFortyMinutes();
    }

    @Test
    void shouldMissADayThatFollowsAQuietOne() {
        send(HEADER + calls(0, 24, 600_000) + calls(24, 48, 2 * Times.HOUR_MS) + opening(47));
        send(HEADER + calls(72, 73, 600_000) + release(73));

        assertThat(host.report("suspense", "")).contains("capture-gap");
    }

    @Test
    void shouldBillALongCallOnAQuietDayAfterBusyOnes() {
        send(HEADER + calls(0, 48, 120_000) + calls(48, 72, Times.HOUR_MS) + opening(57) + release(59));

        assertThat(host.report("suspense", "").lines()).hasSize(1);
    }

    @Test
    void shouldBillACallAcrossAWeekendThatIsAlwaysSilent() {
        send(HEADER + calls(96, 120, 600_000) + calls(168, 288, 600_000) + opening(287));
        send(HEADER + calls(336, 337, 600_000) + release(337));

        assertThat(host.report("suspense", "").lines()).hasSize(1);
    }

    @Test
    void shouldBillTheCopyOfAFileThatIsWithdrawn() throws IOException {
        send(day(0));
        String first = send(day(1));
        send(day(2));
        send(day(1));
        host.withdraw(first);

        assertThat(usage("calls,minutes")).containsExactly("1704 68160");
    }

    @Test
    void shouldEndABilledCallAtALateReset() {
        send(HEADER + event(1, "iam", 0) + event(1, "anm", 0) + event(1, "rel", 900_000));
        send(HEADER + event(1, "rsc", 60_000));
        host.recycle(List.of());

        assertThat(usage("calls,seconds")).containsExactly("1 60");
    }

    @ParameterizedTest
    @CsvSource({"anm, 0", "rel, 90"})
    void shouldPutRightABilledCallWhoseMessageComesLate(String late, int secondsWithout) {
        Map<String, Long> times = Map.of("iam", 0L, "anm", 10_000L, "rel", 70_000L, "rlc", 100_000L);
        send(HEADER
                + Stream.of("iam", "anm", "rel", "rlc")
                        .filter(signal -> !signal.equals(late))
                        .map(signal -> event(1, signal, times.get(signal)))
                        .collect(joining()));
        assertThat(usage("calls,seconds")).containsExactly("1 " + secondsWithout);
        host.close("2026-03");

        send(HEADER + event(1, late, times.get(late)));
        host.recycle(List.of());

        assertThat(usage("period,basis,seconds"))
                .containsExactlyInAnyOrder(
                        "2026-03 recorded " + secondsWithout,
                        "2026-04 reversed " + -secondsWithout,
                        "2026-04 corrected 60");
    }

    @Test
    void shouldKeepCallsOpenThoughAFileComesWeeksAheadOfItsTurn() {
        send(HEADER + event(1, "iam", 0) + event(1, "anm", 1000));
        long aheadMs = 21 * Times.DAY_MS;
        send(HEADER + event(2, "iam", aheadMs) + event(3, "iam", aheadMs));
        send(HEADER + event(1, "rel", 61_000));

        assertThat(usage("calls,seconds")).containsExactly("1 60");
    }

    static Stream<Arguments> seeds() {
        return Stream.of(TrafficFormat.EVENTS, TrafficFormat.PCAP, TrafficFormat.SIP)
                .flatMap(form ->
                        LongStream.rangeClosed(1, Long.getLong("seeds", 4)).mapToObj(seed -> Arguments.of(form, seed)));
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void shouldEqualMediateInWhateverOrderTheFilesCame(TrafficFormat form, long seed) throws IOException {
        new FilesOutOfTurn(seed, form).run(new MemoryHost(FilesOutOfTurn.network(form), scratch));
    }
}
