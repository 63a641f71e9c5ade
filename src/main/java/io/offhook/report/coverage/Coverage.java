package io.offhook.report.coverage;

import static java.util.Comparator.comparing;
import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.groupingBy;

import io.offhook.core.billing.Estimate;
import io.offhook.core.ledger.DailyTally;
import io.offhook.core.ledger.DailyUsage;
import io.offhook.core.ledger.UsageIndex;
import io.offhook.model.network.EndOffice;
import io.offhook.model.network.Network;
import io.offhook.model.network.TrunkGroup;
import io.offhook.report.books.Books;
import io.offhook.report.books.Filter;
import io.offhook.report.table.Report;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.time.YearMonth;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/** One end office's calls on each trunk group and day of a period, up to yesterday, against what is usual there. */
public final class Coverage {
    static final int DAYS_BACK = 28;

    /**
     * Days in a row that are poor in the same way.
     *
     * @param trunkGroup empty where the whole end office is
     * @param shortMs how far they fall short of the usual
     */
    public record Gap(String trunkGroup, DaySeries.Status status, int firstDay, int lastDay, long shortMs) {}

    public final EndOffice office;
    private final int firstDay;
    private final int lastDay;
    private final DaySeries whole;
    private final Map<String, DaySeries> groups = new TreeMap<>();
    private final List<Estimate> estimates;

    private Coverage(Books books, YearMonth period, EndOffice office, int lastDay, List<DailyTally> tallies) {
        this.office = office;
        this.firstDay = books.periods().firstDay(period);
        this.lastDay = lastDay;
        this.estimates = Estimate.accepted(books.store(), period, office.name());
        List<TrunkGroup> all = books.configuration().network().trunkGroups(office);
        int fromDay = firstDay - DAYS_BACK;
        this.whole = new DaySeries(fromDay, lastDay, day -> all.stream().anyMatch(group -> carriesAccess(group, day)));
        Map<String, DaySeries> byName = new HashMap<>();
        for (TrunkGroup group : all) {
            if (IntStream.rangeClosed(firstDay, lastDay).anyMatch(day -> carriesAccess(group, day))) {
                DaySeries series = new DaySeries(fromDay, lastDay, day -> carriesAccess(group, day));
                groups.put(group.name(), series);
                byName.put(Network.canonical(group.name()), series);
            }
        }
        for (DailyUsage daily : books.biller().dailyUsage(office.name(), fromDay, lastDay)) {
            daily.cells()
                    .forEach(cell -> add(
                            byName,
                            cell.line().trunkGroup(),
                            daily.day(),
                            cell.sums().calls(),
                            cell.sums().ms()));
        }
        // A mixed group's local calls show that its records are coming, though they add no access time.
        for (DailyTally tally : tallies) {
            tally.nonAccess().forEach((line, count) -> add(byName, line.trunkGroup(), tally.day(), count.calls(), 0));
        }
        IntPredicate ordinary = day -> !Holidays.isHoliday(day) && (day >= firstDay || whole.calls(day) > 0);
        whole.learn(ordinary);
        groups.values().forEach(series -> series.learn(ordinary));
    }

    /** For the end offices that a filter lets through; none if no day of the period is over. */
    public static List<Coverage> of(Books books, YearMonth period, Filter filter, LocalDate today) {
        int lastDay = Math.min(books.periods().lastDay(period), (int) today.toEpochDay() - 1);
        if (lastDay < books.periods().firstDay(period)) {
            return List.of();
        }
        Map<String, List<DailyTally>> tallies = tallies(books, period, lastDay);
        return books.configuration().network().offices().parallelStream()
                .filter(office -> office.tariff() != null && filter.hasOffice(office.name()))
                .map(office -> new Coverage(
                        books,
                        period,
                        office,
                        lastDay,
                        tallies.getOrDefault(Network.canonical(office.name()), List.of())))
                .sorted(comparing(coverage -> coverage.office.name()))
                .toList();
    }

    /** For one end office, up to a day. */
    static Coverage of(Books books, YearMonth period, EndOffice office, int lastDay) {
        return new Coverage(
                books,
                period,
                office,
                lastDay,
                tallies(books, period, lastDay).getOrDefault(Network.canonical(office.name()), List.of()));
    }

    private static Map<String, List<DailyTally>> tallies(Books books, YearMonth period, int lastDay) {
        boolean anyMixed = books.configuration().network().trunkGroups().stream()
                .anyMatch(group -> group.mixed() || group.isDated());
        return UsageIndex.periods(books.store()).stream()
                .filter(filed -> anyMixed
                        && !filed.isBefore(period.minusMonths(1))
                        && !filed.isAfter(books.periods().billingPeriod(lastDay)))
                .flatMap(filed -> DailyTally.read(books.store(), filed).stream())
                .collect(groupingBy(tally -> Network.canonical(tally.endOffice())));
    }

    int earliestDay() {
        return firstDay - DAYS_BACK;
    }

    Set<String> trunkGroups() {
        return groups.keySet();
    }

    /** By its own calls, whatever its end office's are. */
    DaySeries.Status ofGroupAlone(String trunkGroup, int day) {
        return requireNonNull(groups.get(trunkGroup)).judge(day);
    }

    private boolean isEstimated(String trunkGroup, int day) {
        return estimates.stream().anyMatch(estimate -> estimate.makesUp(trunkGroup, day));
    }

    private static boolean carriesAccess(TrunkGroup group, int day) {
        return group.on(day).days().has(day)
                && group.on(day).access()
                && requireNonNull(group.office().tariff()).isInForce(day);
    }

    private void add(Map<String, DaySeries> byName, String trunkGroup, int day, long calls, long ms) {
        DaySeries series = byName.get(Network.canonical(trunkGroup));
        if (series != null && series.isInService(day)) {
            series.add(day, calls, ms);
            whole.add(day, calls, ms);
        }
    }

    DaySeries.Status ofOffice(int day) {
        if (estimates.stream().anyMatch(estimate -> estimate.overlaps(day, day))) {
            return DaySeries.Status.ESTIMATED;
        }
        return !whole.isInService(day)
                ? DaySeries.Status.OK
                : whole.isEmpty() ? DaySeries.Status.MISSING : whole.judge(day);
    }

    /** One that is too small to judge goes with its end office. */
    private DaySeries.Status ofGroup(String trunkGroup, int day) {
        DaySeries.Status own = ofGroupAlone(trunkGroup, day);
        return isEstimated(trunkGroup, day)
                ? DaySeries.Status.ESTIMATED
                : own == DaySeries.Status.UNJUDGED ? ofOffice(day) : own;
    }

    /** A day on which the whole office is poor is given once, and not again for each of its trunk groups. */
    public List<Gap> gaps() {
        List<Gap> gaps = new ArrayList<>();
        IntPredicate allArePoor = day -> ofOffice(day).isPoor()
                && groups.entrySet().stream()
                        .allMatch(group -> !group.getValue().isInService(day)
                                || ofGroup(group.getKey(), day).isPoor());
        addRuns(gaps, "", whole, day -> allArePoor.test(day) ? ofOffice(day) : DaySeries.Status.OK);
        groups.forEach((name, series) -> addRuns(
                gaps,
                name,
                series,
                day -> isEstimated(name, day) || allArePoor.test(day) ? DaySeries.Status.OK : series.judge(day)));
        return gaps;
    }

    /** A run goes on across days that could not have shown anything, such as a small group's weekend. */
    private void addRuns(List<Gap> gaps, String name, DaySeries series, IntFunction<DaySeries.Status> judge) {
        for (int day = firstDay; day <= lastDay; ) {
            int from = day;
            DaySeries.Status status = judge.apply(from);
            int to = from;
            long shortMs = 0;
            for (;
                    day <= lastDay
                            && (judge.apply(day) == status
                                    || (status.isPoor() && series.usualCalls(day) + series.calls(day) == 0));
                    day++) {
                to = judge.apply(day) == status ? day : to;
                shortMs += Math.max(0, series.usualMs(day) - series.ms(day));
            }
            if (status.isPoor()) {
                gaps.add(new Gap(name, status, from, to, shortMs));
            }
        }
    }

    /** The trunk groups that have had no call at all, here or in the four weeks before, at an office that has. */
    public List<String> idleGroups() {
        return whole.isEmpty()
                ? List.of()
                : groups.entrySet().stream()
                        .filter(group -> group.getValue().isEmpty())
                        .map(Map.Entry::getKey)
                        .toList();
    }

    public static Report report(Books books, YearMonth period, Filter filter, LocalDate today) {
        return Report.of("period,end_office,trunk_group,day,calls,seconds,usual_calls,status", row -> {
                    for (Coverage coverage : of(books, period, filter, today)) {
                        coverage.groups.forEach((name, series) -> IntStream.rangeClosed(
                                        coverage.firstDay, coverage.lastDay)
                                .filter(day -> filter.hasTrunkGroup(name) && series.isInService(day))
                                .forEach(day -> row.add(
                                        period,
                                        coverage.office.name(),
                                        name,
                                        LocalDate.ofEpochDay(day),
                                        series.calls(day),
                                        BigDecimal.valueOf(series.ms(day), 3),
                                        series.usualCalls(day),
                                        coverage.ofGroup(name, day))));
                    }
                })
                .summing("calls", "seconds");
    }

    /** A row for each day, for a calendar: how many trunk groups are in each state. */
    public static Report byDay(Books books, YearMonth period, Filter filter, LocalDate today) {
        return Report.of("period,day,calls,usual_calls,trunk_groups,missing,low,estimated,unjudged", row -> {
            List<Coverage> all = of(books, period, filter, today);
            for (int day = books.periods().firstDay(period); !all.isEmpty() && day <= all.get(0).lastDay; day++) {
                long calls = 0;
                long usual = 0;
                long[] counts = new long[DaySeries.Status.values().length];
                for (Coverage coverage : all) {
                    for (Map.Entry<String, DaySeries> group : coverage.groups.entrySet()) {
                        if (group.getValue().isInService(day) && filter.hasTrunkGroup(group.getKey())) {
                            calls += group.getValue().calls(day);
                            usual += group.getValue().usualCalls(day);
                            counts[coverage.ofGroup(group.getKey(), day).ordinal()]++;
                        }
                    }
                }
                row.add(
                        period,
                        LocalDate.ofEpochDay(day),
                        calls,
                        usual,
                        Arrays.stream(counts).sum(),
                        counts[DaySeries.Status.MISSING.ordinal()],
                        counts[DaySeries.Status.LOW.ordinal()],
                        counts[DaySeries.Status.ESTIMATED.ordinal()],
                        counts[DaySeries.Status.UNJUDGED.ordinal()]);
            }
        });
    }
}
