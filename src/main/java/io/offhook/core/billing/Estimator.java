package io.offhook.core.billing;

import static java.util.stream.Collectors.groupingBy;

import io.offhook.core.usage.DailyUsage;
import io.offhook.core.usage.LineKey;
import io.offhook.core.usage.Periods;
import io.offhook.core.usage.Sums;
import io.offhook.model.network.EndOffice;
import io.offhook.text.Mistake;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.LocalDate;
import java.time.YearMonth;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Proposes an estimate of lost usage from an end office's own earlier days. */
public final class Estimator {
    private static final int DAYS_BACK = 28;

    private Estimator() {}

    /** Each day gets the mean of the same weekday in the four weeks before the outage, less what was recorded on it. */
    public static Estimate propose(Biller biller, EndOffice office, int firstDay, int lastDay) {
        Periods periods = biller.periods();
        YearMonth period = periods.cycle().periodOf(firstDay);
        if (lastDay < firstDay || lastDay > periods.lastDay(period)) {
            throw new Mistake("the days must run forward inside one period; " + period + " ends on "
                    + periods.cycle().lastDay(period));
        }
        Map<Integer, List<DailyUsage>> byDay = biller.dailyUsage(office.name(), firstDay - DAYS_BACK, lastDay).stream()
                .collect(groupingBy(DailyUsage::day));
        List<Integer> earlier =
                byDay.keySet().stream().filter(day -> day < firstDay).toList();
        if (earlier.isEmpty()) {
            throw new Mistake(office.name() + " has no usage in the " + DAYS_BACK + " days before "
                    + LocalDate.ofEpochDay(firstDay) + " to estimate from");
        }
        List<DailyUsage> dailyUsage = new ArrayList<>();
        long recordedCalls = 0;
        for (int day = firstDay; day <= lastDay; day++) {
            int weekday = day % 7;
            List<Integer> alike =
                    earlier.stream().filter(other -> other % 7 == weekday).toList();
            List<Integer> models = alike.isEmpty() ? earlier : alike;
            Sums recorded = byDay.getOrDefault(day, List.of()).stream()
                    .map(DailyUsage::total)
                    .reduce(Sums.ZERO, Sums::plus);
            recordedCalls += recorded.calls();
            dailyUsage.add(shortfall(
                    biller,
                    office,
                    day,
                    models.stream()
                            .flatMap(model -> byDay.getOrDefault(model, List.of()).stream())
                            .toList(),
                    models.size(),
                    recorded.ms()));
        }
        return new Estimate(period, office.name(), firstDay, lastDay, recordedCalls, dailyUsage);
    }

    private static DailyUsage shortfall(
            Biller biller, EndOffice office, int day, List<DailyUsage> models, int modelDays, long recordedMs) {
        Map<LineKey, Sums> lines = new LinkedHashMap<>();
        models.forEach(daily -> daily.cells()
                .forEach(cell -> biller.carriedOver(daily, cell.line(), day)
                        .ifPresent(line -> lines.merge(line, cell.sums(), Sums::plus))));
        long modelMs = lines.values().stream().mapToLong(Sums::ms).sum();
        BigDecimal missing = BigDecimal.valueOf(Math.max(0, modelMs - recordedMs * modelDays));
        BigDecimal whole = BigDecimal.valueOf(Math.max(1, modelMs) * modelDays);
        lines.replaceAll((line, sums) -> sums.map(sum -> BigDecimal.valueOf(sum)
                .multiply(missing)
                .divide(whole, 0, RoundingMode.HALF_UP)
                .longValue()));
        lines.values().removeIf(sums -> sums.ms() == 0 && sums.calls() == 0);
        return DailyUsage.of(office.name(), day, lines);
    }
}
