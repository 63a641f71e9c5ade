package io.offhook.report.coverage;

import static io.offhook.report.coverage.Coverage.DAYS_BACK;
import static java.util.stream.Collectors.groupingBy;

import io.offhook.core.billing.Biller;
import io.offhook.core.billing.Estimate;
import io.offhook.core.ledger.DailyUsage;
import io.offhook.core.ledger.Sums;
import io.offhook.core.measure.LineKey;
import io.offhook.core.period.Periods;
import io.offhook.model.network.EndOffice;
import io.offhook.model.network.Network;
import io.offhook.report.books.Books;
import io.offhook.text.Mistake;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.LocalDate;
import java.time.YearMonth;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Proposes an estimate of lost usage from each trunk group's own earlier days. */
public final class Estimator {

    private final Biller biller;
    private final Coverage coverage;
    private final int firstDay;
    private final NavigableMap<Integer, List<DailyUsage>> byDay;

    private Estimator(Books books, EndOffice office, YearMonth period, int firstDay, int lastDay) {
        this.biller = books.biller();
        this.firstDay = firstDay;
        this.coverage = Coverage.of(books, period, office, lastDay);
        this.byDay = biller.dailyUsage(office.name(), coverage.earliestDay(), lastDay).stream()
                .collect(groupingBy(DailyUsage::day, TreeMap::new, Collectors.toList()));
    }

    /** Each trunk group that is short on a day gets the mean of its like days before the outage, less what was recorded. */
    public static Estimate propose(Books books, EndOffice office, int firstDay, int lastDay) {
        Periods periods = books.periods();
        YearMonth period = periods.cycle().periodOf(firstDay);
        if (lastDay < firstDay || lastDay > periods.lastDay(period)) {
            throw new Mistake("the days must run forward inside one period; " + period + " ends on "
                    + periods.cycle().lastDay(period));
        }
        Estimator estimator = new Estimator(books, office, period, firstDay, lastDay);
        if (estimator.byDay.headMap(firstDay).isEmpty()) {
            throw new Mistake(office.name() + " has no usage in the " + DAYS_BACK + " days before "
                    + LocalDate.ofEpochDay(firstDay) + " to estimate from");
        }
        List<DailyUsage> lost = IntStream.rangeClosed(firstDay, lastDay)
                .mapToObj(estimator::shortfall)
                .toList();
        if (lost.stream().allMatch(daily -> daily.cells().isEmpty())) {
            throw new Mistake("no trunk group of " + office.name()
                    + " is short of its usual calls on those days, so there is nothing to estimate");
        }
        long recordedCalls = estimator.byDay.tailMap(firstDay).values().stream()
                .flatMap(List::stream)
                .mapToLong(daily -> daily.total().calls())
                .sum();
        return new Estimate(period, office.name(), firstDay, lastDay, recordedCalls, lost);
    }

    private DailyUsage shortfall(int day) {
        Map<LineKey, Sums> lost = new LinkedHashMap<>();
        for (String group : coverage.trunkGroups()) {
            List<Integer> models = models(group, day);
            Sums recorded = total(group, day);
            if (!models.isEmpty()
                    && isShort(
                            group,
                            day,
                            recorded,
                            models.stream().map(model -> total(group, model)).toList())) {
                Map<LineKey, Sums> lines = linesOf(group, models, day);
                long modelMs = lines.values().stream().mapToLong(Sums::ms).sum();
                BigDecimal missing = BigDecimal.valueOf(Math.max(0, modelMs - recorded.ms() * models.size()));
                BigDecimal whole = BigDecimal.valueOf(Math.max(1, modelMs) * models.size());
                lines.forEach((line, sums) -> lost.put(
                        line,
                        sums.map(sum -> BigDecimal.valueOf(sum)
                                .multiply(missing)
                                .divide(whole, 0, RoundingMode.HALF_UP)
                                .longValue())));
            }
        }
        lost.values().removeIf(sums -> sums.ms() == 0 && sums.calls() == 0);
        return DailyUsage.of(coverage.office.name(), day, lost);
    }

    /**
     * The earlier days that stand for one: the same weekday in the four weeks before the outage, or weekend days for a holiday.
     * Holidays and days that were lost themselves are left out. If that leaves none, older days are tried, and then any weekday.
     */
    private List<Integer> models(String group, int day) {
        List<Integer> sound = byDay.headMap(firstDay).keySet().stream()
                .filter(other -> !Holidays.isHoliday(other)
                        && !coverage.ofGroupAlone(group, other).isPoor())
                .toList();
        Predicate<Integer> alike = other -> Holidays.isHoliday(day) ? Holidays.isWeekend(other) : other % 7 == day % 7;
        Predicate<Integer> recent = other -> other >= firstDay - DAYS_BACK;
        return Stream.of(alike.and(recent), alike, recent)
                .map(test -> sound.stream().filter(test).toList())
                .filter(days -> !days.isEmpty())
                .findFirst()
                .orElse(sound);
    }

    /** The sums of some days, on the lines that they would be on on another day. */
    private Map<LineKey, Sums> linesOf(String group, List<Integer> models, int day) {
        Map<LineKey, Sums> lines = new LinkedHashMap<>();
        models.stream()
                .flatMap(model -> byDay.getOrDefault(model, List.of()).stream())
                .forEach(daily -> cells(daily, group)
                        .forEach(cell -> biller.carriedOver(daily, cell.line(), day)
                                .ifPresent(line -> lines.merge(line, cell.sums(), Sums::plus))));
        return lines;
    }

    private Sums total(String group, int day) {
        return byDay.getOrDefault(day, List.of()).stream()
                .flatMap(daily -> cells(daily, group))
                .map(DailyUsage.Cell::sums)
                .reduce(Sums.ZERO, Sums::plus);
    }

    private static Stream<DailyUsage.Cell> cells(DailyUsage daily, String group) {
        return daily.cells().stream()
                .filter(cell -> Network.canonical(cell.line().trunkGroup()).equals(Network.canonical(group)));
    }

    /**
     * Half of all days are below the mean by chance, and have lost nothing. So a group is short only if its coverage says so, or if
     * it lacks more calls than three times their square root, which chance seldom takes. Where its calls never vary, any lack
     * counts. A group too small to judge is short at half its usual calls or time, unless its end office's day is a sound one.
     */
    private boolean isShort(String group, int day, Sums recorded, List<Sums> models) {
        DaySeries.Status own = coverage.ofGroupAlone(group, day);
        if (own.isPoor()) {
            return true;
        }
        long days = models.size();
        Sums sum = models.stream().reduce(Sums.ZERO, Sums::plus);
        long lack = sum.calls() - recorded.calls() * days;
        boolean steady = days > 2
                && recorded.calls() > 0
                && models.stream().map(Sums::calls).distinct().count() == 1
                && sum.calls() > 3 * days;
        boolean halved = 2 * lack >= sum.calls() || 2 * recorded.ms() * days <= sum.ms();
        if (own == DaySeries.Status.UNJUDGED && halved && coverage.ofOffice(day) != DaySeries.Status.OK) {
            return !Holidays.isHoliday(day) || recorded.calls() == 0;
        }
        return !Holidays.isHoliday(day) && lack > 0 && (steady || lack * lack > 9 * sum.calls() * (days + 1));
    }
}
