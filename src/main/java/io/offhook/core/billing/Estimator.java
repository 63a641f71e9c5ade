package io.offhook.core.billing;

import static java.util.stream.Collectors.groupingBy;

import io.offhook.core.usage.DailyUsage;
import io.offhook.core.usage.LineKey;
import io.offhook.core.usage.Periods;
import io.offhook.core.usage.Sums;
import io.offhook.model.network.EndOffice;
import io.offhook.model.network.Network;
import io.offhook.text.Mistake;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.LocalDate;
import java.time.YearMonth;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** Proposes an estimate of lost usage from an end office's own earlier days. */
public final class Estimator {
    private static final int DAYS_BACK = 28;

    private Estimator() {}

    /** Each trunk group that is short on a day gets the mean of the same weekday in the four weeks before the outage, less what was recorded on it. */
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
            List<DailyUsage> recorded = byDay.getOrDefault(day, List.of());
            recordedCalls +=
                    recorded.stream().mapToLong(daily -> daily.total().calls()).sum();
            dailyUsage.add(shortfall(
                    biller,
                    office,
                    day,
                    models.stream()
                            .map(model -> byDay.getOrDefault(model, List.of()))
                            .toList(),
                    recorded));
        }
        if (dailyUsage.stream().allMatch(daily -> daily.cells().isEmpty())) {
            throw new Mistake("no trunk group of " + office.name()
                    + " is short of its usual calls on those days, so there is nothing to estimate");
        }
        return new Estimate(period, office.name(), firstDay, lastDay, recordedCalls, dailyUsage);
    }

    /** @param models the sheets of each day that stands as a model */
    private static DailyUsage shortfall(
            Biller biller, EndOffice office, int day, List<List<DailyUsage>> models, List<DailyUsage> recorded) {
        Map<String, Map<LineKey, Sums>> byGroup = new TreeMap<>();
        models.stream()
                .flatMap(List::stream)
                .forEach(daily -> daily.cells()
                        .forEach(cell -> biller.carriedOver(daily, cell.line(), day)
                                .ifPresent(line -> byGroup.computeIfAbsent(
                                                Network.canonical(line.trunkGroup()), any -> new LinkedHashMap<>())
                                        .merge(line, cell.sums(), Sums::plus))));
        Map<LineKey, Sums> lost = new LinkedHashMap<>();
        byGroup.forEach((group, lines) -> {
            Sums own = total(recorded, group);
            if (isShort(
                    own.calls(),
                    models.stream()
                            .mapToLong(model -> total(model, group).calls())
                            .toArray())) {
                long modelMs = lines.values().stream().mapToLong(Sums::ms).sum();
                BigDecimal missing = BigDecimal.valueOf(Math.max(0, modelMs - own.ms() * models.size()));
                BigDecimal whole = BigDecimal.valueOf(Math.max(1, modelMs) * models.size());
                lines.forEach((line, sums) -> lost.put(
                        line,
                        sums.map(sum -> BigDecimal.valueOf(sum)
                                .multiply(missing)
                                .divide(whole, 0, RoundingMode.HALF_UP)
                                .longValue())));
            }
        });
        lost.values().removeIf(sums -> sums.ms() == 0 && sums.calls() == 0);
        return DailyUsage.of(office.name(), day, lost);
    }

    private static Sums total(List<DailyUsage> sheets, String group) {
        return sheets.stream()
                .flatMap(daily -> daily.cells().stream())
                .filter(cell -> Network.canonical(cell.line().trunkGroup()).equals(group))
                .map(DailyUsage.Cell::sums)
                .reduce(Sums.ZERO, Sums::plus);
    }

    /**
     * Half of all days are below the mean by chance, and have lost nothing. A group is short if it has half its usual calls or
     * fewer, or if it lacks more than three times their square root, which chance seldom takes. Where its calls never vary, any lack counts.
     */
    private static boolean isShort(long calls, long[] modelCalls) {
        long days = modelCalls.length;
        long sum = Arrays.stream(modelCalls).sum();
        long lack = sum - calls * days;
        boolean steady = days > 1 && Arrays.stream(modelCalls).distinct().count() == 1;
        return lack > 0 && (steady || 2 * lack >= sum || lack * lack > 9 * sum * (days + 1));
    }
}
