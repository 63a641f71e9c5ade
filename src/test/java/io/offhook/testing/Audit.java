package io.offhook.testing;

import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.groupingBy;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import de.siegmar.fastcsv.reader.CsvReader;
import de.siegmar.fastcsv.reader.NamedCsvRecord;
import io.offhook.testing.PlainBooks.Fate;
import io.offhook.testing.PlainBooks.Pool;
import java.math.BigDecimal;
import java.time.YearMonth;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Holds a host's reports to the {@link PlainBooks}. */
public final class Audit {
    private static final List<String> PLACES =
            List.of("read", "mediated", "duplicate", "ignored", "suspended", "written_off", "pending", "withdrawn");

    private final Analyst analyst;
    private final PlainBooks model;
    private final List<NamedCsvRecord> usage;

    Audit(Analyst analyst, PlainBooks model) {
        this.analyst = analyst;
        this.model = model;
        this.usage = rows(analyst.report("usage", ""));
    }

    public static List<NamedCsvRecord> rows(String csv) {
        return CsvReader.builder().ofNamedCsvRecord(csv).stream().toList();
    }

    /** A column added up by some key, in units of a power of ten. Sums of nothing are left out. */
    static <K> Map<K, Long> sums(
            List<NamedCsvRecord> rows, Function<NamedCsvRecord, K> by, String column, int decimals) {
        Map<K, Long> sums = new HashMap<>();
        for (NamedCsvRecord row : rows) {
            String figure =
                    row.findField(column).filter(text -> !text.isEmpty()).orElse("0");
            sums.merge(
                    by.apply(row),
                    new BigDecimal(figure).movePointRight(decimals).longValueExact(),
                    Long::sum);
        }
        sums.values().removeIf(sum -> sum == 0);
        return sums;
    }

    private static long total(List<NamedCsvRecord> rows, String column, int decimals) {
        return sums(rows, row -> "", column, decimals).getOrDefault("", 0L);
    }

    private static Pool pool(NamedCsvRecord row) {
        return new Pool(
                YearMonth.parse(row.getField("usage_period")), row.getField("end_office"), row.getField("carrier"));
    }

    private static List<String> line(NamedCsvRecord row) {
        return Stream.of(
                        "usage_period",
                        "carrier",
                        "end_office",
                        "trunk_group",
                        "direction",
                        "traffic",
                        "detail",
                        "basis")
                .map(row::getField)
                .toList();
    }

    private static String party(NamedCsvRecord row) {
        return row.getField("end_office") + " " + row.getField("carrier");
    }

    void checkMinutes() {
        Map<Pool, Long> expected = model.milliseconds();
        assertThat(sums(usage, Audit::pool, "seconds", 3)).as("time").isEqualTo(expected);
        expected.replaceAll((pool, ms) -> PlainBooks.minutes(ms));
        Map<Pool, Long> minutes = sums(usage, Audit::pool, "minutes", 0);
        for (Pool pool : roundedTwice()) {
            assertThat(requireNonNullElse(minutes.remove(pool), 0L))
                    .isCloseTo(requireNonNullElse(expected.remove(pool), 0L), within(1L));
        }
        assertThat(minutes).as("minutes").isEqualTo(expected);
    }

    /**
     * Late usage may wait on two open bills, if the earlier period got its first call after the later one. Each draft then
     * rounds as if it were the only one, until either is closed.
     */
    Set<Pool> roundedTwice() {
        Map<Pool, Set<String>> openBills = usage.stream()
                .filter(row -> !model.closed.contains(YearMonth.parse(row.getField("period"))))
                .collect(
                        groupingBy(Audit::pool, Collectors.mapping(row -> row.getField("period"), Collectors.toSet())));
        openBills.values().removeIf(periods -> periods.size() < 2);
        return openBills.keySet();
    }

    /** Late usage shares a row of charges with its bill's own, so each late line may move the rounding of three rows. */
    void checkMoney() {
        Map<String, Long> expected = new HashMap<>();
        model.milliseconds()
                .forEach((pool, ms) -> expected.merge(
                        pool.office() + " " + pool.carrier(), PlainBooks.cents(PlainBooks.minutes(ms)), Long::sum));
        Map<String, Long> charged = sums(rows(analyst.report("charges", "")), Audit::party, "amount", 2);
        assertThat(usage.stream().map(Audit::party)).containsAll(charged.keySet());
        usage.stream().map(Audit::party).distinct().forEach(party -> {
            long lateLines = usage.stream()
                    .filter(row -> party(row).equals(party)
                            && row.getField("basis").equals("recorded")
                            && !row.getField("period").equals(row.getField("usage_period")))
                    .count();
            assertThat(charged.getOrDefault(party, 0L))
                    .as("cents of %s", party)
                    .isCloseTo(
                            expected.getOrDefault(party, 0L),
                            within(3 * lateLines + 2L * roundedTwice().size()));
        });
    }

    void checkToll() {
        List<NamedCsvRecord> toll = rows(analyst.report("toll", ""));
        assertThat(List.of(total(toll, "calls", 0), total(toll, "amount", 2)))
                .as("toll calls and cents")
                .containsExactly(model.tollCalls(), model.tollCents());
    }

    /** @param trimmed whether some of the journal is gone, without which a copy cannot be told from its original */
    void checkBalance(boolean trimmed) {
        List<NamedCsvRecord> loads = rows(analyst.report("loads", ""));
        List<NamedCsvRecord> balance = rows(analyst.report("balance", ""));
        Function<String, String> counted = place -> trimmed && place.equals("duplicate") ? "mediated" : place;
        Map<String, Long> expected = new HashMap<>();
        model.fates.forEach((row, fate) -> List.of("read", place(fate))
                .forEach(place -> expected.merge(
                        row.source() + " " + counted.apply(place),
                        (long) row.call().records(),
                        Long::sum)));
        Map<String, Long> listed = new HashMap<>();
        for (String place : PLACES) {
            sums(loads, row -> source(row) + " " + counted.apply(place), place, 0)
                    .forEach((key, count) -> listed.merge(key, count, Long::sum));
            assertThat(total(balance, place, 0)).as("the balance's %s", place).isEqualTo(total(loads, place, 0));
        }
        assertThat(listed).as("the loads' counts").isEqualTo(expected);
    }

    private static String place(Fate fate) {
        return fate.isSuspended() ? "suspended" : fate.name().toLowerCase(Locale.ROOT);
    }

    /** Without its feed. */
    static String source(NamedCsvRecord row) {
        return row.getField("source").replaceFirst(".*:", "");
    }

    /** Each record is found once, with the model's fate. A billed one is on a bill that has a line for it. */
    void checkSearch() {
        List<NamedCsvRecord> found = rows(analyst.report("calls", "")).stream()
                .filter(row -> !row.getField("fate").equals("not-searched"))
                .toList();
        assertThat(found.stream().map(row -> row.getField("record"))).doesNotHaveDuplicates();
        assertThat(found.stream().map(row -> source(row) + " " + row.getField("position") + " " + row.getField("fate")))
                .as("the fates that a search gives")
                .containsExactlyInAnyOrderElementsOf(model.fates.entrySet().stream()
                        .map(each ->
                                each.getKey().source() + " " + each.getKey().line() + " " + place(each.getValue()))
                        .toList());

        List<NamedCsvRecord> billed =
                found.stream().filter(row -> !row.getField("traffic").isEmpty()).toList();
        assertThat(sums(billed, Audit::pool, "seconds", 3))
                .as("the time of the calls found")
                .isEqualTo(model.recordedMilliseconds());
        Function<NamedCsvRecord, String> line =
                row -> pool(row) + " " + row.getField("period") + " " + row.getField("trunk_group");
        assertThat(usage.stream().map(line))
                .as("the bills that a search names")
                .containsAll(billed.stream()
                        .filter(row -> row.getField("basis").equals("corrected")
                                || !model.closed.contains(YearMonth.parse(row.getField("period"))))
                        .map(line)
                        .toList());
    }

    static void checkCallsBehindLines(Analyst analyst) {
        List<NamedCsvRecord> usage = rows(analyst.report("usage", ""));
        for (String period :
                usage.stream().map(row -> row.getField("period")).distinct().toList()) {
            List<NamedCsvRecord> lines = usage.stream()
                    .filter(row -> row.getField("period").equals(period)
                            && !row.getField("basis").equals("estimated"))
                    .toList();
            List<NamedCsvRecord> calls = rows(analyst.report("explain/calls", period));
            for (String column : List.of("calls", "seconds")) {
                assertThat(sums(calls, Audit::line, column, 3))
                        .as("the %s behind %s", column, period)
                        .isEqualTo(sums(lines, Audit::line, column, 3));
            }
        }
    }
}
