package io.offhook.server.admin;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.offhook.cli.generate.TrafficFormat;
import io.offhook.config.Resources;
import io.offhook.core.billing.ClosedResult;
import io.offhook.core.entry.Entry;
import io.offhook.core.period.Periods;
import io.offhook.report.bills.Reports;
import io.offhook.report.books.Books;
import io.offhook.report.books.Filter;
import io.offhook.report.statement.Register;
import io.offhook.report.statement.Sealing;
import io.offhook.report.statement.Statement;
import io.offhook.report.statement.StatementHtml;
import io.offhook.runtime.disk.DataDirectory;
import io.offhook.runtime.journal.JournalReader;
import io.offhook.runtime.journal.JournalWriter;
import io.offhook.store.Store;
import io.offhook.testing.Core;
import io.offhook.testing.LocalServer;
import io.offhook.testing.Made;
import io.offhook.testing.MemoryHost;
import io.offhook.testing.Networks;
import io.offhook.testing.Samples;
import io.offhook.upgrade.Upgrade;
import java.io.IOException;
import java.nio.file.Path;
import java.time.LocalDate;
import java.time.YearMonth;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** A journal replayed with other rates, names and plans stands in for a later build, whose rules give other results. */
class SealerTest {
    private static final YearMonth MARCH = YearMonth.of(2026, 3);
    private static final String COLORADO = new String(Resources.read("built-in/tariffs/zayo-co.yaml"), UTF_8);

    private enum Shown {
        USAGE(books -> Core.csv(Reports.usage(books, Filter.of(MARCH)))),
        CHARGES(books -> Core.csv(Reports.charges(books, Filter.of(MARCH)))),
        TOLL(books -> Core.csv(Reports.toll(books, Filter.of(MARCH)))),
        REGISTER(books -> Core.csv(Register.of(books, Filter.of(MARCH)))),
        STATEMENT(books -> statement(books, "")),
        STATEMENT_OF_AN_END_OFFICE(books -> statement(books, "DEN"));

        @SuppressWarnings("ImmutableEnumChecker")
        final Function<Books, String> text;

        Shown(Function<Books, String> text) {
            this.text = text;
        }
    }

    @TempDir
    Path scratch;

    private static String statement(Books books, String endOffice) {
        return StatementHtml.of(
                Statement.of(books, MARCH, new Filter(MARCH, 288, endOffice, "", null, null, null, null, null)));
    }

    /** Every call set-up is charged, at a dime for its formulation. */
    private static Networks network() {
        return Networks.small()
                .with("tariffs/co.yaml", COLORADO.replace("3000000", "1").replace("0.000829", "0.1"))
                .with("carriers.csv", "carrier,name,ss7_messages\n0288,First Name,yes\n")
                .with("accounts.csv", "billing_number,account,tariff,plan\n6025550101,Example,zayo-ok-toll,1\n")
                .with("adjustments.csv", "period,carrier,amount,reason\n2026-03,288,-1.25,Settled\n");
    }

    private static Networks otherRules() {
        return network()
                .replacing("tariffs/co.yaml", "rate: 0.1,", "rate: 0.3,")
                .replacing("tariffs/co.yaml", "0.029667", "0.05")
                .replacing("carriers.csv", "First", "Second")
                .replacing("accounts.csv", "toll,1", "toll,4")
                .replacing("adjustments.csv", "1.25", "7.50")
                .with("factors.csv", "factor,percent,received\npvu-company,10,2025-01-01\n");
    }

    private static UnaryOperator<Entry> under(Networks network) {
        return entry -> entry instanceof Entry.Configure
                ? new Entry.Configure(network.read().files())
                : entry;
    }

    /** Ten intrastate minutes each. */
    private static String atDenver(String day, int calls) {
        return Samples.HEADER
                + IntStream.range(0, calls)
                        .mapToObj(i -> Samples.call(
                                "DEN", 1, "originating", "30355501%02d".formatted(i), "7195550101", day, 600))
                        .collect(joining());
    }

    private static String atPhoenix(String day) {
        return Samples.HEADER + Samples.call("PHX", 1, "originating", "6025550101", "5205550102", day, 600);
    }

    private MemoryHost march() {
        MemoryHost host = new MemoryHost(network(), scratch);
        host.send(atDenver("2026-03-02", 4));
        host.send(atPhoenix("2026-03-02"));
        return host;
    }

    private static List<String> all(Books books) {
        return Stream.of(Shown.values()).map(shown -> shown.text.apply(books)).toList();
    }

    private static List<String> charges(MemoryHost host, String period, String element) {
        return Core.columns(
                        Reports.charges(host.open(), Filter.of(YearMonth.parse(period)), true), "element,amount,basis")
                .stream()
                .filter(row -> row.startsWith(element + " "))
                .map(row -> row.substring(element.length() + 1))
                .toList();
    }

    @ParameterizedTest
    @EnumSource
    void shouldShowWhatTheCloseStoredAfterAReplayUnderOtherRules(Shown shown) {
        MemoryHost host = march();
        host.close("2026-03");
        String closed = shown.text.apply(host.open());

        host.replay(under(otherRules()));

        assertThat(shown.text.apply(host.open())).isEqualTo(closed);
    }

    @Test
    void shouldNeitherGainNorLoseAnEndOfficeInAReplay() {
        Networks withoutPhoenix = network().replacing("trunk-groups.csv", "PHX,1,", "PHX,7,");
        MemoryHost host = new MemoryHost(withoutPhoenix, scratch);
        host.send(atDenver("2026-03-02", 4));
        host.send(atPhoenix("2026-03-02"));
        host.close("2026-03");
        List<String> closed = all(host.open());

        host.replay(under(network().replacing("trunk-groups.csv", "DEN,1,", "DEN,7,")));

        assertThat(all(host.open())).isEqualTo(closed);
    }

    /** Four calls were billed 40 x 0.029667 and 4 x 0.1, and ten minutes of toll 10 x 0.11. */
    @Test
    void shouldReverseWhatWasStoredAndNotWhatTodaysRulesWouldHaveBilled() throws IOException {
        MemoryHost host = new MemoryHost(network(), scratch);
        List<String> loads = List.of(host.send(atDenver("2026-03-02", 4)), host.send(atPhoenix("2026-03-02")));
        host.close("2026-03");
        host.replay(under(otherRules()));

        for (String load : loads) {
            host.withdraw(load);
        }

        assertThat(charges(host, "2026-04", "bundled")).containsExactly("-1.19 reversed");
        assertThat(Core.columns(Reports.toll(host.open(), Filter.ALL), "period,amount"))
                .containsExactly("2026-03 1.10", "2026-04 -1.10");
        assertThat(charges(host, "2026-04", "signal-formulation")).containsExactly("-0.40 reversed");
    }

    @Test
    void shouldCorrectSetUpsAtTheRateOfTheClosedBillAfterAWithdrawal() throws IOException {
        MemoryHost host = march();
        String load = host.send(atDenver("2026-03-03", 3));
        host.close("2026-03");
        host.configure(otherRules());

        host.withdraw(load);

        assertThat(charges(host, "2026-04", "signal-formulation"))
                .containsExactlyInAnyOrder("-0.70 reversed", "0.40 corrected");
    }

    /** Only the entry that closes the period, as if the server died just after it. */
    private static void closeUnsealed(MemoryHost host) {
        host.command(new Entry.Close(MARCH, 1, LocalDate.of(2026, 4, 1)));
    }

    @Test
    void shouldSealSeveralPeriodsAsTheyWereShownWithoutResults() throws IOException {
        MemoryHost host = march();
        String load = host.send(atDenver("2026-03-03", 3));
        closeUnsealed(host);
        host.configure(otherRules());
        host.withdraw(load);
        host.command(new Entry.Close(MARCH.plusMonths(1), 2, LocalDate.of(2026, 5, 1)));
        String shown = host.report("charges", "");

        new Sealer(host).sealAll();

        assertThat(host.report("charges", "")).isEqualTo(shown).contains("2026-04,0288,DEN,signal-formulation");
    }

    private static List<Entry.Seal> attempt(MemoryHost host, long number) {
        Books books = host.open();
        Periods.Closure closure = books.periods().closure(MARCH).orElseThrow();
        List<Entry.Seal> parts = new ArrayList<>();
        Sealing.write(
                books,
                MARCH,
                new ClosedResult.Writer(
                        closure, number, part -> parts.add(new Entry.Seal(MARCH, closure.closedMs(), part))));
        return parts;
    }

    /** An attempt has two parts. One that lacks its first was in a journal entry that had to be given up. */
    @ParameterizedTest
    @CsvSource({"0, 0", "0, 1", "1, 2"})
    void shouldFinishACloseThatHasOnlySomeOfItsParts(int from, int to) {
        MemoryHost host = march();
        closeUnsealed(host);
        List<String> workedOut = all(host.open());
        attempt(host, 7).subList(from, to).forEach(host::command);

        assertThat(host.open().result(MARCH)).isEmpty();
        assertThat(all(new Sealer(host).sealAll())).isEqualTo(workedOut);
        assertThat(host.keys()).noneMatch(key -> key.startsWith("result/") && key.contains(Store.step(7)));
        host.replay(under(otherRules()));
        assertThat(all(host.open())).isEqualTo(workedOut);
    }

    @Test
    void shouldKeepTheFirstOfTwoNodesResultsWhole() {
        MemoryHost host = march();
        closeUnsealed(host);
        List<String> first = all(host.open());
        List<Entry.Seal> winner = attempt(host, 1);
        host.replay(under(otherRules()));
        List<Entry.Seal> loser = attempt(host, 2);

        Stream.of(loser.get(0), winner.get(0), winner.get(1), loser.get(0), loser.get(1))
                .forEach(host::command);

        assertThat(all(host.open())).isEqualTo(first);
    }

    @Test
    void shouldVoidTheResultOfAReopenedPeriodAndStoreAnotherAtItsNextClose() throws IOException {
        MemoryHost host = march();
        closeUnsealed(host);
        List<Entry.Seal> parts = attempt(host, 1);
        parts.forEach(host::command);
        host.reopen("2026-03", false);
        host.send(atDenver("2026-03-03", 3));
        assertThat(statement(host.open(), "")).contains("Draft");

        host.command(new Entry.Close(MARCH, 2, LocalDate.of(2026, 4, 2)));
        parts.forEach(host::command);
        new Sealer(host).sealAll();
        host.replay(under(otherRules()));

        assertThat(statement(host.open(), "")).contains("Final", "2026-04-02", "First Name");
        assertThat(charges(host, "2026-03", "bundled")).containsExactly("2.08");
        assertThat(Core.columns(Reports.voidBills(host.open(), MARCH, Filter.ALL, false), "element,amount"))
                .contains("bundled 1.19");
    }

    /** The host refuses an entry that is too large. */
    @Test
    void shouldStoreTheResultOfAThousandEndOffices() {
        Networks network = Networks.of(1000);
        MemoryHost host = new MemoryHost(network, scratch);
        host.send("calls", Made.of(network.read(), TrafficFormat.CSV, 1, 30_000).bytes());
        closeUnsealed(host);
        String workedOut = statement(host.open(), "");

        new Sealer(host).sealAll();

        assertThat(host.open().result(MARCH)).isPresent();
        assertThat(statement(host.open(), "")).isEqualTo(workedOut);
    }

    private long sealsInJournal() throws IOException {
        List<Entry> entries = new ArrayList<>();
        try (JournalReader reader = new JournalReader(DataDirectory.journal(scratch.resolve("data")), new Upgrade())) {
            reader.readOn((id, entry, lanes) -> entries.add(entry));
        }
        return entries.stream().filter(Entry.Seal.class::isInstance).count();
    }

    @Test
    void shouldJournalAResultUnaskedAtStartAndBeforeACloseAnswers() throws Exception {
        Path configuration = network().writeTo(scratch.resolve("config"));
        DataDirectory.open(scratch.resolve("data")).close();
        try (JournalWriter journal = new JournalWriter(DataDirectory.journal(scratch.resolve("data")), 0)) {
            journal.append(1, new Entry.Configure(network().read().files()));
            journal.append(2, new Entry.Close(MARCH, 1, LocalDate.of(2026, 4, 1)));
            journal.force();
        }
        try (LocalServer server = new LocalServer(configuration, scratch.resolve("data"))) {
            await().until(() -> sealsInJournal() == 3);
            server.post("/v1/periods/2026-04/close");
            assertThat(sealsInJournal()).isEqualTo(6);
            assertThat(server.get("/v1/register?format=csv")).contains("First Name", "final,-1.25");
        }
    }
}
