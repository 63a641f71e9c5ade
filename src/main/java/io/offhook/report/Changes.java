package io.offhook.report;

import static java.util.Comparator.comparing;
import static java.util.Objects.requireNonNullElse;

import io.offhook.core.billing.Bill;
import io.offhook.model.call.Carrier;
import java.math.BigDecimal;
import java.time.YearMonth;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** What a correction changes on the bills to come, in minutes and money. */
public final class Changes {
    private record Party(YearMonth period, int carrier) {}

    private record Total(Buckets minutes, BigDecimal amount) {
        static final Total ZERO = new Total(Buckets.ZERO, BigDecimal.ZERO);

        Total plus(Total other) {
            return new Total(minutes.plus(other.minutes), amount.add(other.amount));
        }

        Stream<BigDecimal> figures() {
            return Stream.of(
                    minutes.minutes(), minutes.interstate(), minutes.intrastateVoip(), minutes.intrastate(), amount);
        }
    }

    private Changes() {}

    /** A row for each period and carrier that differs. It is worked out at once, so the books need not last. */
    public static Report between(Books before, Books after) {
        Map<Party, Total> was = totals(before, after);
        Map<Party, Total> is = totals(after, after);
        List<Object[]> rows = new ArrayList<>();
        Stream.concat(was.keySet().stream(), is.keySet().stream())
                .distinct()
                .sorted(comparing(Party::period).thenComparingInt(Party::carrier))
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
                            Carrier.label(party.carrier),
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

    private static Map<Party, Total> totals(Books books, Books after) {
        Map<Party, Total> totals = new HashMap<>();
        for (YearMonth period : books.periods(Filter.ALL)) {
            for (Bill bill :
                    after.periods().isClosed(period) ? List.<Bill>of() : books.bills(period, Filter.ALL, true)) {
                bill.lines()
                        .forEach(usage -> totals.merge(
                                new Party(period, usage.line().carrier()),
                                new Total(Buckets.of(usage), BigDecimal.ZERO),
                                Total::plus));
                bill.charges()
                        .forEach(charge -> totals.merge(
                                new Party(period, charge.carrier()),
                                new Total(Buckets.ZERO, requireNonNullElse(charge.amount(), BigDecimal.ZERO)),
                                Total::plus));
            }
        }
        return totals;
    }
}
