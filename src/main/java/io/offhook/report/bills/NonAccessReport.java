package io.offhook.report.bills;

import static java.util.Comparator.comparing;

import io.offhook.core.ledger.DailyTally;
import io.offhook.core.ledger.UsageIndex;
import io.offhook.report.books.Books;
import io.offhook.report.books.Filter;
import io.offhook.report.table.Report;
import java.math.BigDecimal;
import java.time.YearMonth;
import java.util.Comparator;
import java.util.SortedMap;
import java.util.TreeMap;

/** The calls that reach no bill, by the period in which they were made. */
public final class NonAccessReport {
    public record Key(YearMonth period, String endOffice, DailyTally.Line line) {}

    private static final Comparator<Key> ORDER =
            comparing(Key::period).thenComparing(Key::endOffice).thenComparing(Key::line, DailyTally.Line.ORDER);

    private NonAccessReport() {}

    public static Report of(Books books, Filter filter) {
        return Report.of(
                        "period,end_office,trunk_group,direction,kind,ocn,calls,seconds",
                        row -> sums(books, filter)
                                .forEach((key, count) -> row.add(
                                        key.period,
                                        key.endOffice,
                                        key.line.trunkGroup(),
                                        key.line.direction(),
                                        key.line.kind(),
                                        key.line.ocn(),
                                        count.calls(),
                                        BigDecimal.valueOf(count.ms(), 3))))
                .summing("calls", "seconds");
    }

    /** A call that came late is filed with a later period's bill, so those are read too. */
    public static SortedMap<Key, DailyTally.Count> sums(Books books, Filter filter) {
        SortedMap<Key, DailyTally.Count> sums = new TreeMap<>(ORDER);
        UsageIndex.periods(books.store()).stream()
                .filter(filed -> filter.period() == null || !filed.isBefore(filter.period()))
                .flatMap(filed -> DailyTally.read(books.store(), filed).stream())
                .forEach(daily -> daily.nonAccess().forEach((line, count) -> {
                    YearMonth period = books.periods().cycle().periodOf(daily.day());
                    if (filter.hasPeriod(period)
                            && filter.hasOffice(daily.endOffice())
                            && filter.hasRoute(line.trunkGroup(), line.direction())) {
                        sums.merge(new Key(period, daily.endOffice(), line), count, DailyTally.Count::plus);
                    }
                }));
        return sums;
    }
}
