package io.offhook.report;

import io.offhook.core.billing.Estimate;
import io.offhook.core.billing.UsageLine;
import io.offhook.core.usage.DailyUsage;
import io.offhook.core.usage.LineKey;
import io.offhook.model.call.Carrier;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.LocalDate;
import java.time.YearMonth;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.stream.Stream;

/** Minutes by bucket, added up more coarsely than the usage report. */
public enum Summary {
    CARRIER("period,carrier"),
    END_OFFICE("period,carrier,end_office"),
    /** Days are never rounded, so these are time in minutes, to two decimals, split by each line's factors. */
    DAY("period,day");

    /** One row. Its cells stand between the period and the minutes. */
    private record Sum(List<Object> cells, Buckets buckets) {}

    /** The end office is empty where all are added up. */
    private record Party(String carrier, String endOffice) {}

    private final String key;

    Summary(String key) {
        this.key = key;
    }

    public Report of(Books books, Filter filter) {
        return Report.of(key + ",minutes,interstate,intrastate_voip,intrastate", row -> {
                    for (YearMonth period : books.periods(filter)) {
                        for (Sum sum : this == DAY ? byDay(books, period, filter) : byLine(books, period, filter)) {
                            List<Object> cells = new ArrayList<>(List.of(period));
                            cells.addAll(sum.cells);
                            Buckets buckets = sum.buckets;
                            Stream.of(
                                            buckets.minutes(),
                                            buckets.interstate(),
                                            buckets.intrastateVoip(),
                                            buckets.intrastate())
                                    .map(this::shown)
                                    .forEach(cells::add);
                            row.add(cells.toArray());
                        }
                    }
                })
                .summing("minutes", "interstate", "intrastate_voip", "intrastate");
    }

    private BigDecimal shown(BigDecimal minutes) {
        return this == DAY ? minutes.setScale(2, RoundingMode.HALF_UP) : minutes;
    }

    private List<Sum> byLine(Books books, YearMonth period, Filter filter) {
        Map<Party, Buckets> sums = new LinkedHashMap<>();
        for (UsageLine usage : books.lines(period, filter)) {
            sums.merge(
                    new Party(Carrier.label(usage.line().carrier()), this == CARRIER ? "" : usage.endOffice()),
                    Buckets.of(usage),
                    Buckets::plus);
        }
        List<Sum> rows = new ArrayList<>();
        sums.forEach((party, buckets) -> rows.add(
                new Sum(this == CARRIER ? List.of(party.carrier) : List.of(party.carrier, party.endOffice), buckets)));
        return rows;
    }

    private static List<Sum> byDay(Books books, YearMonth period, Filter filter) {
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
        return days.entrySet().stream()
                .map(day -> new Sum(List.of(LocalDate.ofEpochDay(day.getKey())), day.getValue()))
                .toList();
    }

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT);
    }
}
