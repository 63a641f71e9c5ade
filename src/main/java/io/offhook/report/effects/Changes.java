package io.offhook.report.effects;

import static java.util.Comparator.comparing;
import static java.util.Objects.requireNonNullElse;

import io.offhook.core.billing.Bill;
import io.offhook.model.call.Carrier;
import io.offhook.report.books.Books;
import io.offhook.report.books.Buckets;
import io.offhook.report.books.Filter;
import io.offhook.report.table.Report;
import java.math.BigDecimal;
import java.time.YearMonth;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** What a correction changes on the bills to come, in minutes and money. */
public final class Changes {
    /** Retail toll has a row of its own in each period, in place of a carrier. */
    private static final String TOLL = "toll";

    private record Party(YearMonth period, String carrier) {}

    private record Total(BigDecimal minutes, Buckets buckets, BigDecimal amount) {
        static final Total ZERO = new Total(BigDecimal.ZERO, Buckets.ZERO, BigDecimal.ZERO);

        Total plus(Total other) {
            return new Total(minutes.add(other.minutes), buckets.plus(other.buckets), amount.add(other.amount));
        }

        Stream<BigDecimal> figures() {
            return Stream.of(minutes, buckets.interstate(), buckets.intrastateVoip(), buckets.intrastate(), amount);
        }
    }

    private Changes() {}

    /** A row for each period and carrier that differs. It is worked out at once, so the books need not last. */
    public static Report between(Books before, Books after, Predicate<YearMonth> mayDiffer) {
        Predicate<YearMonth> compared = mayDiffer.and(period -> !after.periods().isClosed(period));
        Map<Party, Total> was = totals(before, compared);
        Map<Party, Total> is = totals(after, compared);
        List<Object[]> rows = new ArrayList<>();
        Stream.concat(was.keySet().stream(), is.keySet().stream())
                .distinct()
                .sorted(comparing(Party::period).thenComparing(Party::carrier))
                .forEach(party -> {
                    Iterator<BigDecimal> earlier =
                            was.getOrDefault(party, Total.ZERO).figures().iterator();
                    List<BigDecimal> change = is.getOrDefault(party, Total.ZERO)
                            .figures()
                            .map(figure -> figure.subtract(earlier.next()))
                            .toList();
                    if (change.stream().anyMatch(figure -> figure.signum() != 0)) {
                        rows.add(new Object[] {
                            party.period,
                            party.carrier,
                            change.get(0),
                            change.get(1),
                            change.get(2),
                            change.get(3),
                            new Report.Money(change.get(4))
                        });
                    }
                });
        return Report.of(
                "period,carrier,minutes,interstate,intrastate_voip,intrastate,amount", row -> rows.forEach(row::add));
    }

    /** Whether some {@linkplain #inWords words} tell of a change to a carrier's bill. */
    public static boolean names(String words, YearMonth period, int carrier) {
        return words.contains(period + ", carrier " + Carrier.label(carrier) + ":");
    }

    /** For the history. */
    public static String inWords(Report changes) {
        List<String> rows = new ArrayList<>();
        changes.rows()
                .writeTo(cells -> rows.add("%s, %s: %s minutes, %s dollars"
                        .formatted(
                                cells[0],
                                TOLL.equals(cells[1]) ? TOLL : "carrier " + cells[1],
                                Report.text(cells[2]),
                                cells[cells.length - 1])));
        return rows.isEmpty() ? "no bill changes" : String.join("; ", rows);
    }

    private static Map<Party, Total> totals(Books books, Predicate<YearMonth> compared) {
        Map<Party, Total> totals = new HashMap<>();
        for (YearMonth period :
                books.periods(Filter.ALL).stream().filter(compared).toList()) {
            books.toll(period)
                    .forEach(row -> totals.merge(
                            new Party(period, TOLL),
                            new Total(
                                    row.line().minutes(),
                                    Buckets.ZERO,
                                    requireNonNullElse(row.line().amount(), BigDecimal.ZERO)),
                            Total::plus));
            for (Bill bill : books.bills(period, Filter.ALL, true)) {
                bill.lines()
                        .forEach(usage -> totals.merge(
                                new Party(period, Carrier.label(usage.line().carrier())),
                                new Total(Buckets.of(usage).minutes(), Buckets.of(usage), BigDecimal.ZERO),
                                Total::plus));
                bill.charges()
                        .forEach(charge -> totals.merge(
                                new Party(period, Carrier.label(charge.carrier())),
                                new Total(
                                        BigDecimal.ZERO,
                                        Buckets.ZERO,
                                        requireNonNullElse(charge.amount(), BigDecimal.ZERO)),
                                Total::plus));
            }
        }
        return totals;
    }
}
