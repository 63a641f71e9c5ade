package io.offhook.server.admin;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.offhook.core.entry.CorrectionStep;
import io.offhook.core.entry.Entry;
import io.offhook.core.entry.EntryCodec;
import io.offhook.core.state.Generations;
import io.offhook.core.suspense.Balance;
import io.offhook.input.chunk.LoadDay;
import io.offhook.report.bills.Explanation;
import io.offhook.report.bills.Reports;
import io.offhook.report.books.Filter;
import io.offhook.report.calls.CallExport;
import io.offhook.report.effects.WhatIf;
import io.offhook.report.statement.Statement;
import io.offhook.report.suspense.Selection;
import io.offhook.store.Unpacker;
import io.offhook.testing.Core;
import io.offhook.testing.MemoryHost;
import io.offhook.testing.Networks;
import io.offhook.testing.Samples;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.time.Duration;
import java.time.YearMonth;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Corrections beside long histories, expired periods, toll and one another. */
class CorrectionEdgesTest {
    private static final Actor ACTOR = new Actor("pat", "here", "why");
    private static final YearMonth APRIL = YearMonth.of(2026, 4);
    private static final String ACCOUNT =
            "billing_number,account,tariff,plan\n6025550101,Example Feed Store,zayo-ok-toll,2\n";

    @TempDir
    Path scratch;

    private static String call(int group, String day, int seconds) {
        return Samples.call("PHX", group, "originating", "6025550101", "4805550102", day, seconds);
    }

    private static String file(String day, int seconds) {
        return Samples.HEADER + call(1, day, seconds);
    }

    private static Networks expiring() {
        return Networks.small().with("offhook.yaml", "late_usage_days: 1");
    }

    private static List<String> usage(MemoryHost host, String columns) {
        return Core.columns(Reports.usage(host.open(), Filter.ALL), columns);
    }

    private static List<String> toll(MemoryHost host) {
        return Core.columns(Reports.toll(host.open(), Filter.ALL), "period,calls,amount");
    }

    private static void expireMarch(MemoryHost host) {
        host.send(file("2026-03-02", 60));
        host.close("2026-03");
        host.run(Duration.ofDays(2));
    }

    @Test
    void shouldKnowACopyAfterAnyNumberOfDryRuns() throws IOException {
        MemoryHost host = new MemoryHost(Networks.small(), scratch);
        host.send(file("2026-03-02", 600));
        host.withdraw(host.send(file("2026-03-03", 60)));
        for (int run = 0; run < 256; run++) {
            host.reprocess("2026-03", true);
        }
        host.send(file("2026-03-02", 600));

        assertThat(usage(host, "calls,minutes")).containsExactly("1 10");
    }

    @Test
    void shouldTellCopiesFromWithdrawnCallsAfterAnyNumberOfCorrections() throws IOException {
        MemoryHost host = new MemoryHost(Networks.small(), scratch);
        host.send(file("2026-01-02", 60));
        String load = host.send(file("2026-03-02", 600));
        for (int run = 0; run < 256; run++) {
            host.reprocess(run == 0 ? "2026-01" : "2026-05");
        }
        host.withdraw(load);
        host.send(file("2026-03-02", 600) + call(1, "2026-01-02", 60));

        assertThat(usage(host, "calls,minutes")).containsExactly("1 1", "1 10");
    }

    @Test
    void shouldLeaveNothingBehindAfterADryRun() throws IOException {
        MemoryHost host = new MemoryHost(Networks.small(), scratch);
        String load = host.send(file("2026-03-02", 600));
        List<String> keys = host.keys();
        Generations generations = host.open().shared().generations();

        assertThat(host.withdraw(load, true)).contains("2026-03,0288,-10,");
        assertThat(host.keys()).isEqualTo(keys);
        assertThat(host.open().shared().generations()).isEqualTo(generations);
    }

    @Test
    void shouldMoveATollCallToTheReportOfTheCopyThatNowStands() throws IOException {
        MemoryHost host = new MemoryHost(Networks.small().with("accounts.csv", ACCOUNT), scratch);
        String first = host.send(file("2026-03-02", 600));
        host.close("2026-03");
        host.send(file("2026-03-02", 600));
        host.withdraw(first);

        // Ten minutes at $0.10: billed in March, taken back in April, and billed there as a late call.
        assertThat(toll(host)).containsExactlyInAnyOrder("2026-03 1 1.00", "2026-04 -1 -1.00", "2026-04 1 1.00");
    }

    @Test
    void shouldKeepATollCallThatWasRecycledAfterItsClose() throws IOException {
        MemoryHost host = new MemoryHost(Networks.small().with("accounts.csv", ACCOUNT), scratch);
        host.send(Samples.HEADER + call(7, "2026-03-02", 600));
        host.close("2026-03");
        host.configure(
                Networks.small().with("accounts.csv", ACCOUNT).replacing("trunk-groups.csv", "PHX,2,", "PHX,7,"));
        new SuspenseActions(host, new RunningJobs()).recycle(Selection.ALL, false, ACTOR);
        host.reprocess("2026-03");

        assertThat(toll(host)).containsExactly("2026-04 1 1.00");
    }

    @Test
    void shouldSayWhatChangesInTollAloneAndPutAClosedPackageRight() throws IOException {
        String account = ACCOUNT.replace("zayo-ok-toll,2", "zayo-ok-toll,%d");
        MemoryHost host = new MemoryHost(Networks.small().with("accounts.csv", account.formatted(1)), scratch);
        host.send(file("2026-03-02", 600));
        host.close("2026-03");
        host.configure(Networks.small().with("accounts.csv", account.formatted(4)));

        assertThat(host.reprocess("2026-03", false)).contains("2026-04,toll,0,0,0,0,-0.30");
        assertThat(host.report("history", "")).contains("2026-04, toll: 0 minutes, -0.30 dollars");
        host.close("2026-04");
        assertThat(host.reprocess("2026-03", false).lines()).as("done twice").hasSize(1);
        assertThat(Core.columns(Reports.toll(host.open(), Filter.ALL), "period,plan,amount,corrects,basis"))
                .containsExactly(
                        "2026-03 1 1.10", "2026-04 1 -1.10 2026-03 reversed", "2026-04 4 0.80 2026-03 corrected");
    }

    @Test
    void shouldReprocessALoadWhoseCallsWereAllIgnored() throws IOException {
        MemoryHost host = new MemoryHost(expiring(), scratch);
        expireMarch(host);
        host.send(Samples.HEADER + call(9, "2026-04-20", 600));
        host.run(Duration.ofDays(2));
        host.send(file("2026-04-21", 60));
        host.configure(expiring().replacing("trunk-groups.csv", "PHX,9,direct,ss7,,no", "PHX,9,direct,ss7,0222,"));
        host.reprocess("2026-04");

        assertThat(usage(host, "period,carrier,minutes"))
                .containsExactly("2026-03 0288 1", "2026-04 0222 10", "2026-04 0288 1");
    }

    @Test
    void shouldLetTheLatestChoiceStandAndTheOneBeforeItOnceThatIsWithdrawn() throws IOException {
        MemoryHost host = new MemoryHost(Networks.small(), scratch);
        host.send(file("2026-03-02", 60));
        String second = host.send(file("2026-03-02", 120));
        host.corrections().prefer(Selection.ALL, ACTOR, false);
        String third = host.send(file("2026-03-02", 180));
        host.corrections().prefer(Selection.ALL, ACTOR, false);
        assertThat(usage(host, "minutes")).containsExactly("3");

        host.withdraw(third);
        assertThat(usage(host, "minutes")).containsExactly("2");
        host.withdraw(second);
        assertThat(usage(host, "minutes")).containsExactly("1");
        assertThat(Balance.total(host.store()).figures())
                .containsAllEntriesOf(Map.of("mediated", 1L, "written_off", 0L, "suspended", 0L, "withdrawn", 2L));
    }

    @ParameterizedTest
    @ValueSource(strings = {"2019-05-06", "2026-03-09"})
    void shouldWithdrawBesideACallDatedFarBackOnceTheJournalIsTrimmed(String farBack) throws IOException {
        MemoryHost host = new MemoryHost(expiring(), scratch);
        expireMarch(host);
        host.dropJournalSoFar();
        String misdated = host.send(file("2026-04-20", 120) + call(1, farBack, 60));
        host.send(file("2026-04-22", 180));

        host.withdraw(host.send(file("2026-04-21", 600)));
        host.withdraw(misdated);
        assertThat(usage(host, "period,minutes")).containsExactly("2026-03 1", "2026-04 3");
    }

    @Test
    void shouldWriteNoMoreJournalAfterManyLoadsThanAfterFew() throws IOException {
        List<Long> written = new ArrayList<>();
        for (int loads : List.of(10, 1000)) {
            MemoryHost host = new MemoryHost(expiring(), scratch);
            IntStream.range(0, loads).forEach(load -> host.send(file("2026-03-02", 60)));
            expireMarch(host);
            String wrong = host.send(file("2026-04-20", 60));
            long before = host.journalBytes();
            host.withdraw(wrong);
            written.add(host.journalBytes() - before);
        }

        assertThat(written.get(1)).isLessThan(written.get(0) + 100);
    }

    @Test
    void shouldRereadOnlyThePeriodThatItTouches() throws IOException {
        MemoryHost host = new MemoryHost(Networks.small(), scratch);
        host.send(file("2026-03-10", 60));
        host.dropJournalSoFar();
        host.send(file("2026-04-10", 120));
        host.withdraw(host.send(file("2026-04-11", 600)));
        host.send(file("2026-03-10", 60) + call(1, "2026-04-10", 120));

        assertThat(usage(host, "period,minutes")).containsExactly("2026-03 1", "2026-04 2");
    }

    @Test
    void shouldFollowACallThatAReprocessMovesIntoThePeriodBefore() throws IOException {
        MemoryHost host =
                new MemoryHost(Networks.small().replacing("end-offices.csv", "America/Phoenix", "UTC"), scratch);
        host.send(
                Samples.HEADER
                        + "PHX,1,originating,6025550101,4805550102,2026-04-01T03:00:00Z,2026-04-01T03:00:00Z,2026-04-01T03:10:00Z\n");
        host.configure(Networks.small());
        host.reprocess("2026-04");
        host.withdraw(host.send(file("2026-04-11", 600)));
        host.withdraw(host.send(file("2026-03-11", 600)));

        assertThat(usage(host, "period,minutes")).containsExactly("2026-03 10");
    }

    @Test
    void shouldGiveEveryCorrectedChargeQuantitiesThatAddUpToIt() throws IOException {
        MemoryHost host = new MemoryHost(Networks.small().replacing("trunk-groups.csv", "0222", "0288"), scratch);
        host.send(file("2026-03-02", 6000) + call(2, "2026-03-02", 1200));
        String wrong = host.send(file("2026-03-03", 600));
        host.close("2026-03");
        host.withdraw(wrong);

        Statement statement =
                Statement.of(host.open(), APRIL, new Filter(APRIL, 288, "", "", null, null, null, null, null));
        Map<String, BigDecimal> parts = new HashMap<>();
        Core.columns(statement.tables().get("Quantities"), "Charge,Quantity")
                .forEach(row -> parts.merge(row.split(" ")[0], new BigDecimal(row.split(" ")[1]), BigDecimal::add));
        assertThat(Core.columns(statement.tables().get("Charges"), "Charge,Quantity"))
                .filteredOn(row -> row.contains(" "))
                .hasSizeGreaterThan(3)
                .allSatisfy(row -> assertThat(parts.get(row.split(" ")[0])).isEqualByComparingTo(row.split(" ")[1]));
    }

    @Test
    void shouldNameTheEstimateInACorrectedLineAndInItsCalls() throws IOException {
        MemoryHost host = new MemoryHost(Networks.small(), scratch);
        host.send(file("2026-03-02", 600));
        host.estimate("PHX", "2026-03-09");
        String wrong = host.send(file("2026-03-20", 60));
        host.close("2026-03");
        host.withdraw(wrong);

        assertThat(Core.columns(CallExport.of(host.open(), APRIL, Filter.ALL), "basis,calls,seconds,source"))
                .containsExactlyInAnyOrder(
                        "reversed -1 -600 test",
                        "reversed -1 -60 test",
                        "reversed -1 -600 estimate",
                        "corrected 1 600 test",
                        "corrected 1 600 estimate");
        assertThat(Explanation.asText(host.open(), APRIL, Filter.ALL)).contains("600 s of this line are estimated");
    }

    @Test
    void shouldTryAnotherConfigurationOnAClosedPeriodLongAfterItsCorrections() throws IOException {
        MemoryHost host = new MemoryHost(Networks.small(), scratch);
        host.send(file("2026-03-02", 600));
        String wrong = host.send(file("2026-03-03", 60));
        host.close("2026-03");
        host.withdraw(wrong);
        host.close("2026-04");
        host.withdraw(host.send(file("2026-05-02", 60)));
        host.run(Duration.ofHours(1));

        assertThat(Core.columns(
                        WhatIf.of(host.open(), host.configuration(), APRIL, Filter.ALL, WhatIf.Shown.SUMMARY),
                        "measure,current,what_if"))
                .contains("minutes -1 -1");
    }

    @Test
    void shouldNotTakeWhatAConnectionHasBroughtSinceItWasWithdrawn() throws IOException {
        MemoryHost host = new MemoryHost(Networks.small(), scratch);
        String load = host.send(file("2026-03-02", 600));
        host.withdraw(load);
        host.send("test", LoadDay.parse(load), file("2026-03-03", 60).getBytes(UTF_8));

        assertThatThrownBy(() -> host.withdraw(load)).hasMessageContaining("has brought 1 more since");
        assertThat(usage(host, "minutes")).containsExactly("1");
    }

    private static String events(String... rows) {
        return "end_office,trunk_group,circuit,event,time,direction\n"
                + Stream.of(rows)
                        .map(row -> "DEN,1,7," + row.replace(" ", ",2026-") + "Z,originating\n")
                        .collect(joining());
    }

    @Test
    void shouldLeaveACircuitInAnotherPeriodAwaitingItsReleaseComplete() throws IOException {
        MemoryHost host = new MemoryHost(Networks.small(), scratch);
        String wrong = host.send(file("2026-01-12", 60));
        host.send(events("iam 05-10T10:00:00", "rel 05-10T10:01:00"));
        host.settle();
        host.withdraw(wrong);
        host.send(events("iam 05-10T10:01:01", "rlc 05-10T10:01:02", "rel 05-10T11:01:01"));
        host.settle();

        assertThat(usage(host, "calls,seconds")).containsExactly("2 3660");
    }

    @Test
    void shouldLeaveInSuspenseTheEventsThatALaterPeriodPutThere() throws IOException {
        MemoryHost host = new MemoryHost(Networks.small(), scratch);
        String wrong = host.send(file("2026-03-12", 60));
        host.send(events("iam 05-10T10:00:00", "rel 05-10T10:01:00"));
        host.settle();
        host.send(events("iam 03-10T10:00:00", "rel 03-10T11:00:00"));
        host.settle();
        host.withdraw(wrong);

        assertThat(usage(host, "period,seconds")).containsExactly("2026-05 60");
        assertThat(Balance.total(host.store()).figures()).containsAllEntriesOf(Map.of("suspended", 2L, "pending", 0L));
    }

    @Test
    void shouldNotReopenACallThatALaterPeriodShowedToHaveNoRelease() throws IOException {
        MemoryHost host = new MemoryHost(Networks.small(), scratch);
        host.send(events("iam 03-09T10:00:00"));
        host.send(events("iam 05-10T10:00:00", "rel 05-10T10:01:00"));
        host.settle();
        host.withdraw(host.send(file("2026-03-12", 60)));

        assertThat(Balance.total(host.store()).figures()).containsAllEntriesOf(Map.of("suspended", 1L, "pending", 0L));
    }

    @Test
    void shouldKeepALongCallOfSeveralRowsWholeJustBeyondThePeriodsThatItWorksOut() throws IOException {
        MemoryHost host = new MemoryHost(Networks.small().with("mappings/rows.yaml", """
                        one_call: by-id
                        fields:
                          id: {column: Call}
                          end_office: {value: PHX}
                          trunk_group: {value: 1}
                          direction: {value: terminating}
                          answered: {column: Start}
                          released: {column: Stop}
                        """), scratch);
        String wrong = host.send(file("2026-03-12", 60));
        host.send("Call,Start,Stop\nx,2026-04-04T16:00:00,\n");
        host.send("Call,Start,Stop\nx,,2026-04-06T01:00:00\n");
        host.withdraw(wrong);
        host.send("Call,Start,Stop\nx,2026-04-04T16:00:00,2026-04-06T01:01:00\n");

        assertThat(usage(host, "calls,seconds")).containsExactly("1 118860");
    }

    @Test
    void shouldLeaveTollPackagesAloneWhenOneEndOfficeIsReprocessed() throws IOException {
        String account = ACCOUNT.replace("zayo-ok-toll,2", "zayo-id-toll,valueplanplus-%d");
        MemoryHost host = new MemoryHost(Networks.small().with("accounts.csv", account.formatted(500)), scratch);
        host.send(file("2026-03-02", 600));
        host.close("2026-03");
        host.settle();
        host.configure(Networks.small().with("accounts.csv", account.formatted(50_000)));

        assertThat(Core.columns(host.corrections().reprocess(YearMonth.of(2026, 3), "DEN", ACTOR, true), "amount"))
                .isEmpty();
    }

    @Test
    void shouldNotIgnoreARecycledCallOfAPeriodBeforeTheReprocess() throws IOException {
        MemoryHost host = new MemoryHost(Networks.small(), scratch);
        host.send(Samples.HEADER + call(7, "2026-03-02", 6000));
        String wrong = host.send(file("2026-03-03", 60));
        host.configure(Networks.small().replacing("trunk-groups.csv", "PHX,2,", "PHX,7,"));
        new SuspenseActions(host, new RunningJobs()).recycle(Selection.ALL, false, ACTOR);
        host.configure(Networks.small().replacing("trunk-groups.csv", "PHX,9,", "PHX,7,"));
        host.reprocess("2026-05");
        host.withdraw(wrong);

        assertThat(usage(host, "period,minutes")).containsExactly("2026-03 100");
    }

    @Test
    void shouldRefuseAStepOfALaterRelease() {
        byte[] entry = EntryCodec.toBytes(new Entry.Correct(new CorrectionStep.End(1)));
        entry[entry.length - 1] = 40;

        assertThatThrownBy(() -> EntryCodec.read(new Unpacker(entry))).hasMessageContaining("later Offhook");
    }

    @Test
    void shouldKeepAPeriodsCallsUntilTheLastBillThatCouldCarryThemIsPastRetention() {
        MemoryHost host = new MemoryHost(
                Networks.small().with("offhook.yaml", "late_usage_days: 1\njournal_retention_days: 2"), scratch);
        host.send(file("2026-03-02", 60));
        host.close("2026-03");
        host.send(file("2026-03-03", 120));
        host.run(Duration.ofDays(4));
        assertThat(host.report("explain/calls", "2026-04"))
                .as("late usage on an open bill")
                .contains("2026-03-03T");

        host.close("2026-04");
        host.run(Duration.ofDays(1));
        assertThat(host.report("explain/calls", "2026-03")).contains("2026-03-02T");

        host.run(Duration.ofDays(2));
        assertThatThrownBy(() -> host.report("explain/calls", "2026-03"))
                .hasMessageContaining("no longer holds all the calls of 2026-03");
        assertThat(host.report("calls", "").lines().skip(1))
                .singleElement()
                .asString()
                .contains("not-searched");
        assertThat(host.keys()).noneMatch(key -> key.startsWith("calls/"));
    }

    @Test
    void shouldLeaveACallBilledThoughALateEventHasSinceComeOnItsCircuit() throws IOException {
        MemoryHost host = new MemoryHost(Networks.small(), scratch);
        String events = """
        end_office,trunk_group,circuit,event,time,direction
        PHX,1,1,iam,2026-03-05T09:00:00,originating
        PHX,1,1,rel,2026-03-05T09:10:00,
        """;
        host.send(events);
        host.settle();
        host.send(events.replace("03-05", "03-04"));
        host.withdraw(host.send(file("2026-03-05", 60)));

        assertThat(Core.columns(CallExport.of(host.open(), YearMonth.of(2026, 3), Filter.ALL), "seized"))
                .contains("2026-03-05T16:00:00Z");
    }
}
