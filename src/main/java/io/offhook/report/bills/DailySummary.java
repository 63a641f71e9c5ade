package io.offhook.report.bills;

import io.offhook.core.billing.Estimate;
import io.offhook.core.billing.UsageLine;
import io.offhook.core.ledger.DailyUsage;
import io.offhook.core.measure.LineKey;
import io.offhook.report.books.Books;
import io.offhook.report.books.Buckets;
import io.offhook.report.books.Filter;
import io.offhook.report.table.Report;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.LocalDate;
import java.time.YearMonth;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentSkipListMap;

/** Minutes by day and bucket. Days are never rounded, so these are time in minutes, to two decimals, split by each line's factors. */
final class DailySummary {
    private DailySummary() {}

    static Report of(Books books, List<YearMonth> periods, Filter filter) {
        return Report.of(
                "period,day,minutes,interstate,intrastate_voip,intrastate",
                row -> periods.forEach(period -> days(books, period, filter)
                        .forEach((day, buckets) -> row.add(
                                period,
                                LocalDate.ofEpochDay(day),
                                shown(buckets.minutes()),
                                shown(buckets.interstate()),
                                shown(buckets.intrastateVoip()),
                                shown(buckets.intrastate())))));
    }

    private static BigDecimal shown(BigDecimal minutes) {
        return minutes.setScale(2, RoundingMode.HALF_UP);
    }

    private static Map<Integer, Buckets> days(Books books, YearMonth period, Filter filter) {
        Map<Integer, Buckets> days = new ConcurrentSkipListMap<>();
        books.offices(period, filter).parallelStream().forEach(office -> {
            Map<LineKey, UsageLine.Split> splits = new HashMap<>();
            books.biller().bill(period, office, false).lines().stream()
                    .filter(usage -> filter.has(usage) && !usage.basis().corrects())
                    .forEach(usage -> splits.put(usage.line(), usage.split()));
            List<DailyUsage> dailyUsage = new ArrayList<>(DailyUsage.read(books.storeOf(period), period, office));
            Estimate.accepted(books.store(), period, office)
                    .forEach(estimate -> dailyUsage.addAll(estimate.dailyUsage()));
            for (DailyUsage daily : dailyUsage) {
                Buckets day = Buckets.ZERO;
                for (DailyUsage.Cell cell : daily.cells()) {
                    UsageLine.Split split = splits.get(cell.line());
                    day = split == null
                            ? day
                            : day.plus(Buckets.of(
                                    split, BigDecimal.valueOf((cell.sums().ms() + 3) / 6, 4)));
                }
                days.merge(daily.day(), day, Buckets::plus);
            }
        });
        return days;
    }
}
