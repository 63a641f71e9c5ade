package io.offhook.server.admin;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.offhook.core.entry.Entry;
import io.offhook.core.suspense.Balance;
import io.offhook.input.chunk.LoadDay;
import io.offhook.report.bills.Explanation;
import io.offhook.report.bills.Reports;
import io.offhook.report.books.Filter;
import io.offhook.report.coverage.Estimator;
import io.offhook.report.effects.ReloadEffects;
import io.offhook.report.notices.LoadChecks;
import io.offhook.report.notices.Notice;
import io.offhook.report.suspense.Selection;
import io.offhook.report.suspense.SuspenseReports;
import io.offhook.testing.Core;
import io.offhook.testing.MemoryHost;
import io.offhook.testing.MixedTraffic;
import io.offhook.testing.Networks;
import io.offhook.testing.Simulation;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.YearMonth;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CorrectionsTest {
    private static final String CALLS = "end_office,trunk_group,direction,calling,called,seized,answered,released\n";
    private static final Actor ACTOR = new Actor("pat", "here", "why");
    private static final Networks WRONG_CARRIER =
            Networks.small().replacing("trunk-groups.csv", "PHX,1,direct,ss7,0288", "PHX,1,direct,ss7,0555");

    @TempDir
    Path scratch;

    /** An intrastate originating call at PHX, on direct SS7. */
    private static String call(String day, int seconds) {
        LocalDateTime at = LocalDate.parse(day).atTime(9, 0);
        return "PHX,1,originating,6025550101,4805550102,%1$s,%1$s,%2$s\n"
                .formatted(
                        DateTimeFormatter.ISO_LOCAL_DATE_TIME.format(at),
                        DateTimeFormatter.ISO_LOCAL_DATE_TIME.format(at.plusSeconds(seconds)));
    }

    private static List<String> usage(MemoryHost host, String columns) {
        return Core.columns(Reports.usage(host.open(), Filter.ALL), columns);
    }

    private static Map<String, Long> balance(MemoryHost host) {
        return Balance.total(host.store()).figures();
    }

    @ParameterizedTest
    @ValueSource(longs = {1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20})
    void shouldAgreeWithThePlainModelAfterEveryStep(long seed) throws IOException {
        new Simulation(seed, new MemoryHost(Simulation.network(seed), scratch)).run(40, 40);
    }

    @ParameterizedTest
    @ValueSource(longs = {1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 34, 47, 116, 877})
    void shouldAddUpToMediateAfterAnyMonth(long seed) throws IOException {
        new MixedTraffic(seed, scratch).run(new MemoryHost(MixedTraffic.right(), scratch), 25, 25);
    }

    @Test
    void shouldLetACopyInAnotherLoadStandWhenTheFirstIsWithdrawn() throws IOException {
        MemoryHost host = new MemoryHost(Networks.small(), scratch);
        String first = host.send(CALLS + call("2026-03-02", 600) + call("2026-03-03", 60));
        host.send(CALLS + call("2026-03-03", 60));

        // Each minute costs 0.0185 + 0.0004 + 12 x 0.0001, and each element is rounded: 0.20 + 0.00 + 0.01 becomes
        // 0.02.
        assertThat(Core.columns(
                        host.corrections().withdraw(LoadDay.parse(first), false, ACTOR, true),
                        "period,carrier,minutes,amount"))
                .containsExactly("2026-03 0288 -10 -0.19");
        assertThat(usage(host, "minutes")).containsExactly("11");

        host.withdraw(first);
        assertThat(usage(host, "minutes")).containsExactly("1");
        assertThat(balance(host))
                .containsAllEntriesOf(Map.of("read", 3L, "mediated", 1L, "duplicate", 0L, "withdrawn", 2L));
        host.send(CALLS + call("2026-03-02", 600) + call("2026-03-03", 60));
        assertThat(usage(host, "minutes")).as("sent again, it is new").containsExactly("11");
    }

    @Test
    void shouldReverseAndCorrectAClosedPeriodOnTheNextBill() throws IOException {
        MemoryHost host = new MemoryHost(WRONG_CARRIER, scratch);
        host.send(CALLS + call("2026-03-02", 6000));
        host.close("2026-03");
        host.configure(Networks.small());
        host.reprocess("2026-03");

        assertThat(usage(host, "period,carrier,calls,minutes,usage_period,basis"))
                .containsExactly(
                        "2026-03 0555 1 100 2026-03 recorded",
                        "2026-04 0288 1 100 2026-03 corrected",
                        "2026-04 0555 -1 -100 2026-03 reversed");
        assertThat(Core.columns(
                        Reports.charges(host.open(), Filter.ALL, true), "element,carrier,amount,corrects,basis"))
                .contains(
                        "local-switching 0555 1.85",
                        "local-switching 0555 -1.85 2026-03 reversed",
                        "local-switching 0288 1.85 2026-03 corrected");
        assertThat(Explanation.asText(host.open(), YearMonth.of(2026, 4), Filter.ALL))
                .contains("takes back all that earlier bills gave this line of 2026-03");
    }

    @Test
    void shouldLeaveEarlierPeriodsAndOtherOfficesAsTheyWereRead() throws IOException {
        MemoryHost host = new MemoryHost(Networks.small(), scratch);
        host.send(CALLS
                + call("2026-03-02", 60)
                + call("2026-04-02", 60)
                + call("2026-04-02", 60).replace("PHX", "DEN"));
        host.configure(Networks.small().replacing("trunk-groups.csv", "0288", "0555"));
        host.corrections().reprocess(YearMonth.of(2026, 4), "phx", ACTOR, false);
        host.withdraw(host.send(CALLS + call("2026-04-09", 60)));
        assertThat(usage(host, "period,carrier,end_office"))
                .containsExactly("2026-03 0288 PHX", "2026-04 0288 DEN", "2026-04 0555 PHX");
    }

    @Test
    void shouldPostAMistypedFactorOnlyWhenReprocessedAndNeverBackBillANewReport() throws IOException {
        String factors = "factor,percent,received\npiu-reported,%d,2026-01-10\npiu-reported,30,2026-07-10\n";
        MemoryHost host = new MemoryHost(Networks.small().with("factors.csv", factors.formatted(8)), scratch);
        host.send((CALLS + call("2026-03-02", 6000)).replace("originating", "terminating"));
        String other = host.send((CALLS + call("2026-03-03", 6000)).replace("originating", "terminating"));
        host.close("2026-03");
        host.configure(Networks.small().with("factors.csv", factors.formatted(80)));
        host.withdraw(other);
        assertThat(usage(host, "piu,interstate,basis"))
                .containsExactly("8 16 recorded", "8 8 corrected", "8 -16 reversed");
        host.reprocess("2026-03");
        assertThat(usage(host, "piu,interstate,basis"))
                .containsExactly("8 16 recorded", "80 80 corrected", "8 -16 reversed");
    }

    @Test
    void shouldReverseAnEstimateWhoseCallsHaveArrived() {
        MemoryHost host = new MemoryHost(Networks.small(), scratch);
        host.send(CALLS + call("2026-03-02", 600));
        int day = (int) LocalDate.of(2026, 3, 9).toEpochDay();
        host.command(new Entry.Estimated(
                Estimator.propose(host.open(), host.configuration().network().office("PHX"), day, day), true));
        host.close("2026-03");
        host.send(CALLS + call("2026-03-09", 420));
        assertThat(usage(host, "period,minutes,basis"))
                .containsExactly(
                        "2026-03 10 estimated", "2026-03 10 recorded", "2026-04 17 corrected", "2026-04 -20 reversed");
    }

    @Test
    void shouldKeepWrittenOffRecordsWrittenOff() throws IOException {
        MemoryHost host = new MemoryHost(
                Networks.small().replacing("trunk-groups.csv", "PHX,1,direct,ss7,0288", "PHX,1,direct,ss7,"), scratch);
        host.send(CALLS + call("2026-03-02", 600));
        host.send(
                "end_office,trunk_group,circuit,event,time,direction\nPHX,1,7,iam,2026-03-05T10:00:00Z,originating\nPHX,1,7,rel,2026-03-05T10:05:00Z,\n");
        host.settle();
        new SuspenseActions(host, new RunningJobs()).writeOff(Selection.ALL, ACTOR);
        host.send(CALLS + call("2026-03-03", 60));
        host.configure(Networks.small());
        host.reprocess("2026-03");
        assertThat(usage(host, "minutes")).containsExactly("1");
        assertThat(balance(host))
                .containsAllEntriesOf(Map.of("read", 4L, "written_off", 3L, "suspended", 0L, "pending", 0L));
        assertThat(Core.columns(SuspenseReports.writtenOff(host.open(), Selection.ALL), "note"))
                .containsExactly("why", "why", "why");
    }

    @Test
    void shouldBillTheLaterOfTwoRecordsInConflictWhenItIsChosen() throws IOException {
        MemoryHost host = new MemoryHost(Networks.small(), scratch);
        host.send(CALLS + call("2026-03-02", 60));
        host.send(CALLS + call("2026-03-02", 600));
        host.corrections().prefer(Selection.ALL, ACTOR, false);
        host.reprocess("2026-03");
        assertThat(usage(host, "calls,minutes")).containsExactly("1 10");
        assertThat(balance(host))
                .containsAllEntriesOf(Map.of("read", 2L, "mediated", 1L, "written_off", 1L, "suspended", 0L));
        assertThat(host.report("explain/calls", "2026-03")).contains(",600,");
    }

    @Test
    void shouldApplyWhatComesDuringACorrectionToTheNewBooks() throws IOException {
        MemoryHost host = new MemoryHost(Networks.small(), scratch);
        String wrong = host.send(CALLS + call("2026-03-02", 600));
        host.send(
                "end_office,trunk_group,circuit,event,time,direction\nDEN,1,7,iam,2026-03-05T10:00:00Z,originating\n");
        host.duringNextCorrection(true, () -> {
            host.send(CALLS + call("2026-03-02", 600) + call("2026-03-03", 60));
            host.send("end_office,trunk_group,circuit,event,time\nDEN,1,7,rel,2026-03-05T10:05:00Z\n");
            host.settle();
        });
        assertThat(Core.columns(host.corrections().withdraw(LoadDay.parse(wrong), false, ACTOR, false), "minutes"))
                .containsExactly("-10");
        assertThat(usage(host, "end_office,minutes")).containsExactly("DEN 5", "PHX 11");
    }

    @Test
    void shouldStartAgainWhenAPeriodIsClosedDuringACorrection() throws IOException {
        MemoryHost host = new MemoryHost(Networks.small(), scratch);
        String wrong = host.send(CALLS + call("2026-03-02", 600));
        host.duringNextCorrection(true, () -> host.close("2026-03"));
        host.withdraw(wrong);
        assertThat(usage(host, "period,minutes,basis")).containsExactly("2026-03 10 recorded", "2026-04 -10 reversed");
    }

    @Test
    void shouldReopenOnlyAPeriodThatWasClosedBeforeItEnded() throws IOException {
        MemoryHost host = new MemoryHost(Networks.small(), scratch);
        YearMonth coming = YearMonth.now(ZoneOffset.UTC).plusMonths(1);
        host.close("2026-03");
        host.send(CALLS + call(coming + "-02", 90));
        host.close(coming.toString());
        host.send(CALLS + call(coming + "-03", 90));
        host.corrections().reopen(coming, ACTOR, false);

        assertThat(usage(host, "period,minutes")).containsExactly(coming + " 3");
        assertThat(Core.columns(Reports.voidBills(host.open(), coming, Filter.ALL, true), "minutes"))
                .containsExactly("2");
        assertThatThrownBy(() -> host.corrections().reopen(YearMonth.of(2026, 3), ACTOR, false))
                .hasMessageContaining("had ended when it was closed");
    }

    @Test
    void shouldNeedOnlyTheJournalOfWhatCanStillChange() throws IOException {
        MemoryHost host = new MemoryHost(Networks.small().with("offhook.yaml", "late_usage_days: 1"), scratch);
        host.send(CALLS + call("2026-03-02", 600) + "SLC,1,terminating,,,,,\n");
        host.close("2026-03");
        host.run(Duration.ofDays(2));
        host.dropJournalSoFar();
        host.send(CALLS + call("2026-04-20", 60));
        host.withdraw(host.send(CALLS + call("2026-04-21", 600)));

        assertThat(usage(host, "period,minutes")).containsExactly("2026-03 10", "2026-04 1");
        assertThat(balance(host))
                .containsAllEntriesOf(Map.of("read", 4L, "mediated", 2L, "suspended", 1L, "withdrawn", 1L));
        assertThat(Selection.ALL.count(host.open())).isOne();
        assertThatThrownBy(() -> host.reprocess("2026-03"))
                .hasMessageContaining("the journal no longer reaches back far enough");
    }

    @Test
    void shouldMeasureALateLineByItsOwnCallsAndNotOpenAPeriodLongGone() {
        MemoryHost host = new MemoryHost(Networks.small(), scratch);
        host.send(CALLS + call("2026-03-02", 6000));
        host.close("2026-03");
        host.send(CALLS + call("2026-09-02", 60).replace("PHX", "DEN"));
        host.send(CALLS + call("2026-03-03", 600).replace("4805550102", "2125550102"));
        assertThat(usage(host, "period,usage_period,minutes,interstate")).contains("2026-09 2026-03 10 10");
    }

    @Test
    void shouldCorrectOnOneBillTheLateUsageThatPassedOverAPeriodSinceOpened() throws IOException {
        MemoryHost host = new MemoryHost(Networks.small(), scratch);
        String first = host.send(CALLS + call("2026-03-02", 90));
        host.close("2026-03");
        host.send(CALLS + call("2026-09-02", 60));
        host.send(CALLS + call("2026-03-03", 20));
        host.send(CALLS + call("2026-04-02", 60));

        host.withdraw(first);

        // The 20 seconds added nothing to March's two minutes, and are now a minute of their own.
        assertThat(usage(host, "period,usage_period,basis,minutes"))
                .containsExactlyInAnyOrder(
                        "2026-03 2026-03 recorded 2",
                        "2026-04 2026-03 reversed -2",
                        "2026-04 2026-03 corrected 1",
                        "2026-04 2026-04 recorded 1",
                        "2026-09 2026-09 recorded 1");
    }

    @Test
    void shouldWarnOfAReloadThatReadsStoredCallsDifferentlyAndOfTheFileSentAgain() {
        MemoryHost host = new MemoryHost(Networks.small(), scratch);
        host.send(CALLS + call("2026-03-02", 600));
        Networks moved = Networks.small().replacing("end-offices.csv", "America/Phoenix", "America/Chicago");
        assertThat(new ReloadEffects(host.open(), moved.read()).warnings())
                .singleElement()
                .asString()
                .contains("end office 'PHX'", "offhook reprocess --from 2026-03");
        assertThat(new ReloadEffects(
                                host.open(),
                                Networks.small()
                                        .replacing("trunk-groups.csv", "0222", "0333")
                                        .read())
                        .warnings())
                .isEmpty();

        host.configure(moved);
        host.send(CALLS + call("2026-03-02", 600));
        assertThat(LoadChecks.find(host.open()))
                .singleElement()
                .extracting(Notice::message)
                .asString()
                .contains("moved by -60 minutes");
    }
}
