package io.offhook.core.billing;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.entry;

import io.offhook.core.entry.Entry;
import io.offhook.report.bills.Reports;
import io.offhook.report.books.Filter;
import io.offhook.report.suspense.Selection;
import io.offhook.report.suspense.SuspenseReports;
import io.offhook.testing.Core;
import io.offhook.testing.Networks;
import io.offhook.testing.Samples;
import java.io.IOException;
import java.nio.file.Files;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class BillingTest {
    private static final String FACTORS =
            "factor,percent,received,carrier,state,end_office,trunk_group,direction,traffic\n";

    private static String terminating(String office, String day, double seconds) {
        return Samples.call(office, 1, "terminating", "", "", day, seconds);
    }

    private static Networks under(String tariff, String factors) {
        return Networks.small().replacing("end-offices.csv", "zayo-az", tariff).with("factors.csv", FACTORS + factors);
    }

    @Test
    void shouldGiveTheWorkedMonth() throws IOException {
        Core core = new Core(Networks.copyOf(Networks.WORKED_MONTH.resolve("config")))
                .send(Files.readAllBytes(Networks.WORKED_MONTH.resolve("calls.csv")));
        assertThat(core.usage()).isEqualTo(Files.readString(Networks.WORKED_MONTH.resolve("usage.csv")));
        assertThat(Core.csv(Reports.charges(core.books(), Filter.ALL)))
                .isEqualTo(Files.readString(Networks.WORKED_MONTH.resolve("charges.csv")));
    }

    /** Idaho 2013, 4.6.2 D, on 100 minutes that are all intrastate. */
    @ParameterizedTest
    @CsvSource({
        "40, 10, 46 46 54",
        "0, 10, 10 10 90",
        "100, 10, 100 100 0",
        "100, 73, 100 100 0",
        "33, 12.5, 41.375 41.375 58.625"
    })
    void shouldCombineThePvuFactorsAsInTheIdahoExamples(String customer, String company, String expected) {
        Networks idaho = under(
                "zayo-id-2013",
                "pvu-customer," + customer + ",2025-01-01\npvu-company," + company
                        + ",2025-01-01\npiu-reported,0,2025-01-01\n");
        assertThat(new Core(idaho)
                        .send(Samples.HEADER + terminating("PHX", "2026-03-02", 6000))
                        .usage("pvu,intrastate_voip,intrastate"))
                .containsExactly(expected);
    }

    @ParameterizedTest
    @CsvSource({"2012-06-15, 10", "2012-07-01, 0", "2014-06-30, 0", "2014-07-01, 10"})
    void shouldSwitchPvuOffByTheVersionInForceOnThePeriodsLastDay(String day, String originatingPvu) {
        Core core = new Core(under("zayo-co", "pvu-company,10,2011-01-01\n"))
                .send(Samples.HEADER
                        + Samples.call("DEN", 1, "originating", "", "", day, 60)
                        + terminating("DEN", day, 60));
        assertThat(core.usage("pvu")).containsExactly(originatingPvu, "10");
    }

    @Test
    void shouldRoundOnceAndBreakTiesByTheLinesText() {
        String calls = Samples.HEADER
                + terminating("PHX", "2026-03-02", 20)
                + Samples.call("PHX", 1, "originating", "", "8005550100", "2026-03-02", 20)
                + Samples.call("PHX", 1, "originating", "", "9500288", "2026-03-02", 20);
        assertThat(new Core(Networks.small()).send(calls).usage("traffic,minutes"))
                .containsExactly("950 1", "toll-free 0", "standard 0");
        Networks perLine = under("mine", "")
                .with("tariffs/mine.yaml", "id: mine\nversions:\n  - rounding: {section: '1', per: line}\n");
        assertThat(new Core(perLine).send(calls).usage("minutes")).containsExactly("1", "1", "1");
    }

    @Test
    void shouldRoundAMeasuredPiuHalfUp() {
        String calls = Samples.HEADER
                + Samples.call("PHX", 1, "originating", "6025550101", "2125550102", "2026-03-02", 1)
                + Samples.call("PHX", 1, "originating", "6025550101", "5205550102", "2026-03-02", 199);
        assertThat(new Core(Networks.small()).send(calls).usage("piu")).containsExactly("1");
    }

    /** The lines are originating operator, originating standard with and without detail, and terminating; all are interstate. */
    @ParameterizedTest
    @CsvSource({
        "zayo-az, '', measured measured originating originating",
        "zayo-az, piu-ordered, measured measured ordered ordered",
        "zayo-id-2013, piu-reported, measured measured reported reported",
        "zayo-co, '', default measured default default",
        "zayo-co, piu-ordered, ordered measured ordered ordered",
        "zayo-id, piu-ordered, measured measured ordered measured",
        "zayo-id, piu-reported, measured measured reported reported"
    })
    void shouldTakeThePiuFromTheTariffsFirstSourceThatHasOne(String tariff, String factor, String sources) {
        String calls = Samples.HEADER
                + Stream.of("02125550102", "2125550103", "")
                        .map(called -> Samples.call("PHX", 1, "originating", "6025550101", called, "2026-03-02", 60))
                        .collect(joining())
                + Samples.call("PHX", 1, "terminating", "2125550102", "6025550101", "2026-03-02", 60);
        assertThat(String.join(
                        " ",
                        new Core(under(tariff, factor.isEmpty() ? "" : factor + ",20,2025-01-01\n"))
                                .send(calls)
                                .usage("piu_source")))
                .isEqualTo(sources);
    }

    @Test
    void shouldLetTheNarrowestFactorWin() {
        List<String> scopes =
                List.of(",,,,,", "288,,,,,", ",AZ,,,,", ",,,,terminating,", ",,,,,standard", ",,PHX,,,", ",,,1,,");
        StringBuilder rows = new StringBuilder("piu-reported,99,2025-12-01,222,,,1,,\n");
        for (int i = 0; i < scopes.size(); i++) {
            rows.append("piu-reported,%d,2025-01-%02d,%s\n".formatted(i, 20 - i, scopes.get(i)));
            assertThat(new Core(under("zayo-az", rows.toString()))
                            .send(Samples.HEADER + terminating("PHX", "2026-03-02", 60))
                            .usage("piu"))
                    .containsExactly("" + i);
        }
    }

    /** The periods are March, April, June and July, whose bills are dated the first of the next month. */
    @ParameterizedTest
    @CsvSource({
        "zayo-az, 2026-03-10, 10 20 20 20",
        "zayo-az, 2026-04-21, 10 20 20 20",
        "zayo-az, 2026-04-22, 10 10 10 20",
        "zayo-co, 2026-03-31, 20 20 20 20",
        "zayo-co, 2026-04-01, 10 20 20 20"
    })
    void shouldApplyARevisedReportFromTheRightBill(String tariff, String received, String pius) {
        String calls = Samples.HEADER
                + Stream.of("03", "04", "06", "07")
                        .map(month -> terminating("PHX", "2026-" + month + "-02", 60))
                        .collect(joining());
        assertThat(String.join(
                        " ",
                        new Core(under(tariff, "piu-reported,10,2026-02-25\npiu-reported,20," + received + "\n"))
                                .send(calls)
                                .usage("piu")))
                .isEqualTo(pius);
    }

    @ParameterizedTest
    @CsvSource({"20, 0", "50, 1"})
    void shouldRoundLateUsageTogetherWithItsClosedPeriod(int lateSeconds, int lateMinutes) {
        Core core = new Core(under("zayo-az", "piu-reported,70,2025-01-01\n"))
                .send(Samples.HEADER + terminating("PHX", "2026-03-02", 90))
                .close("2026-03");
        core.configure(under("zayo-az", "piu-reported,10,2025-01-01\n").read())
                .send(Samples.HEADER
                        + terminating("PHX", "2026-03-03", lateSeconds)
                        + terminating("PHX", "2026-04-03", 1));
        assertThat(core.restart().usage("period,usage_period,minutes,piu"))
                .containsExactly(
                        "2026-03 2026-03 2 70", "2026-04 2026-03 " + lateMinutes + " 70", "2026-04 2026-04 1 10");
    }

    @Test
    void shouldCountEveryEarlierLateBillAndMeasureEachByItsOwnCalls() {
        Core core = new Core(Networks.small())
                .send(Samples.HEADER
                        + Samples.call("PHX", 1, "originating", "6025550101", "2125550102", "2026-03-02", 90))
                .close("2026-03");
        core.send(Samples.HEADER + Samples.call("PHX", 1, "originating", "6025550101", "5205550102", "2026-03-03", 60))
                .close("2026-04");
        core.send(Samples.HEADER + Samples.call("PHX", 1, "originating", "6025550101", "5205550102", "2026-03-04", 30));
        assertThat(core.usage("period,minutes,piu")).containsExactly("2026-03 2 100", "2026-04 1 0", "2026-05 0 0");
        assertThat(core.calls("2026-04", "usage_period,seconds")).containsExactly("2026-03 60");
    }

    @Test
    void shouldRefuseUsageOnceItsPeriodHasBeenClosedNinetyDays() {
        Core core = new Core(Networks.small())
                .send(Samples.CALLS)
                .close("2026-03")
                .run(Duration.ofDays(89))
                .send(Samples.CALLS);
        assertThat(core.balance()).contains(entry("duplicate", 2L), entry("suspended", 0L));
        core.run(Duration.ofDays(1).plusMinutes(2))
                .configure(Networks.small()
                        .with("offhook.yaml", "late_usage_days: 400")
                        .read())
                .send(Samples.CALLS)
                .recycle();
        assertThat(core.suspense()).containsExactly("too-old", "too-old");
        assertThat(core.usage("calls")).containsExactly("1", "1");
    }

    @Test
    void shouldGoOnBillingATrunkGroupThatLeftTheConfiguration() {
        Core core = new Core(Networks.small()).send(Samples.CALLS);
        String before = core.usage();
        assertThat(core.configure(Networks.of(1).without("factors.csv").read())
                        .close("2026-03")
                        .usage())
                .isEqualTo(before);
    }

    @Test
    void shouldBillARecycledRecordOnceAndKeepAWrittenOffOne() {
        String unknown = Samples.CALLS.replace("PHX,1,orig", "PHX,3,orig").replace("PHX,1,term", "PHX,5,term");
        Core core = new Core(Networks.small()).send(unknown).recycle();
        List<String> ids = core.suspendedIds();
        core.configure(Networks.small()
                        .replacing("trunk-groups.csv", "PHX,3,tandem,ss7,", "PHX,3,tandem,ss7,333")
                        .read())
                .recycle()
                .apply(new Entry.Recycle(ids, Entry.Terms.USUAL))
                .send(unknown.lines().limit(2).collect(joining("\n")));
        core.apply(new Entry.WriteOff(ids, "test line", 0));
        assertThat(core.usage("carrier,calls,seconds")).containsExactly("0333 1 50");
        assertThat(core.balance())
                .containsExactly(
                        entry("read", 3L),
                        entry("mediated", 1L),
                        entry("duplicate", 1L),
                        entry("ignored", 0L),
                        entry("suspended", 0L),
                        entry("written_off", 1L),
                        entry("pending", 0L));
        assertThat(Core.columns(SuspenseReports.writtenOff(core.books(), Selection.ALL), "reason,position,note"))
                .containsExactly("unknown-trunk-group 3 test line");
    }

    @ParameterizedTest
    @CsvSource({"2011-11-15, 0", "2012-01-15, 10"})
    void shouldStartColoradosPvuAtTheEndOf2011(String day, String pvu) {
        Core core =
                new Core(Networks.small().with("factors.csv", "factor,percent,received\npvu-company,10,2011-01-10\n"));
        assertThat(core.send(Samples.HEADER + Samples.call("DEN", 1, "terminating", "", "3035550101", day, 60))
                        .usage("pvu"))
                .containsExactly(pvu);
    }
}
