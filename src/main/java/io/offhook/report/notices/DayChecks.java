package io.offhook.report.notices;

import static java.util.Comparator.comparingLong;

import io.offhook.core.billing.Estimate;
import io.offhook.core.usage.DailyUsage;
import io.offhook.core.usage.Sums;
import io.offhook.model.call.Carrier;
import io.offhook.model.call.Times;
import io.offhook.report.Books;
import java.math.BigDecimal;
import java.time.DayOfWeek;
import java.time.LocalDate;
import java.time.YearMonth;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/** Looks for days that an end office lost, which a month's total hides, and for estimates that records overtook. */
final class DayChecks {
    private static final int DAYS_BACK = 28;
    private static final int FEWEST_DAYS = 3;
    private static final int LOW_PERCENT = 25;

    private final Books books;
    private final YearMonth period;
    private final int firstDay;
    private final int today;

    DayChecks(Books books, YearMonth period, LocalDate today) {
        this.books = books;
        this.period = period;
        this.firstDay = books.periods().firstDay(period);
        this.today = (int) today.toEpochDay();
    }

    List<Notice> find() {
        int periodEnd = books.periods().lastDay(period);
        Map<String, NavigableMap<Integer, Sums>> byOffice = new ConcurrentHashMap<>();
        books.configuration().network().offices().parallelStream().forEach(office -> {
            NavigableMap<Integer, Sums> days = new TreeMap<>();
            books.biller()
                    .dailyUsage(office.name(), firstDay - DAYS_BACK, periodEnd + 1)
                    .forEach(daily -> days.merge(daily.day(), daily.total(), Sums::plus));
            if (!days.isEmpty()) {
                byOffice.put(office.name(), days);
            }
        });
        // The latest day that any office has reached may still be filling.
        int reached =
                byOffice.values().stream().mapToInt(NavigableMap::lastKey).max().orElse(firstDay);
        int lastDay = Math.min(periodEnd, Math.min(reached, today) - 1);
        List<Notice> notices = new ArrayList<>(overtakenEstimates());
        byOffice.forEach((office, days) -> {
            if (days.size() >= FEWEST_DAYS) {
                notices.addAll(poorDays(office, days, lastDay, Estimate.accepted(books.store(), period, office)));
            }
        });
        return notices;
    }

    List<Notice> overtakenEstimates() {
        return Estimate.accepted(books.store(), period, "").stream()
                .flatMap(estimate -> overtaken(estimate).stream())
                .toList();
    }

    private List<Notice> poorDays(
            String office, NavigableMap<Integer, Sums> days, int lastDay, List<Estimate> estimates) {
        Sums weekday = normal(days, false);
        Sums weekend = normal(days, true);
        IntFunction<Sums> normal = day -> isWeekend(day) ? weekend : weekday;
        IntFunction<Optional<NoticeKind>> fault = day -> {
            long calls = days.getOrDefault(day, Sums.ZERO).calls();
            boolean poor = day <= lastDay
                    && calls * 100 < normal.apply(day).calls() * LOW_PERCENT
                    && estimates.stream().noneMatch(estimate -> estimate.overlaps(day, day));
            return poor ? Optional.of(calls == 0 ? NoticeKind.MISSING_DAY : NoticeKind.LOW_DAY) : Optional.empty();
        };
        List<Notice> notices = new ArrayList<>();
        // An office's first day is partial, not low.
        for (int day = Math.max(firstDay, days.firstKey() + 1); day <= lastDay; ) {
            int from = day;
            Optional<NoticeKind> kind = fault.apply(from);
            long shortMs = 0;
            for (; day <= lastDay && fault.apply(day).equals(kind); day++) {
                shortMs += Math.max(
                        0,
                        normal.apply(day).ms()
                                - days.getOrDefault(day, Sums.ZERO).ms());
            }
            if (kind.isPresent()) {
                notices.add(new Notice(
                        kind.get(),
                        period,
                        Carrier.NONE,
                        office,
                        BigDecimal.valueOf(shortMs / Times.MINUTE_MS),
                        (kind.get() == NoticeKind.MISSING_DAY ? "no calls" : "under a quarter of the usual calls")
                                + " on " + dates(from, day - 1) + ": find the records, or estimate the lost usage"));
            }
        }
        return notices;
    }

    /** The median weekday or weekend day, silent ones included. */
    private static Sums normal(NavigableMap<Integer, Sums> days, boolean weekend) {
        List<Sums> alike = IntStream.rangeClosed(days.firstKey(), days.lastKey())
                .filter(day -> isWeekend(day) == weekend)
                .mapToObj(day -> days.getOrDefault(day, Sums.ZERO))
                .sorted(comparingLong(Sums::calls))
                .toList();
        return alike.isEmpty() ? Sums.ZERO : alike.get(alike.size() / 2);
    }

    private Optional<Notice> overtaken(Estimate estimate) {
        List<DailyUsage> recorded =
                books.biller().dailyUsage(estimate.endOffice(), estimate.firstDay(), estimate.lastDay());
        long arrived =
                recorded.stream().mapToLong(daily -> daily.total().calls()).sum() - estimate.recordedCalls();
        long estimatedMs = estimate.dailyUsage().stream()
                .mapToLong(daily -> daily.total().ms())
                .sum();
        return arrived <= 0
                ? Optional.empty()
                : Optional.of(new Notice(
                        NoticeKind.ESTIMATE_OVERTAKEN,
                        period,
                        Carrier.NONE,
                        estimate.endOffice(),
                        BigDecimal.valueOf(estimatedMs / Times.MINUTE_MS),
                        arrived + " real calls have arrived for " + dates(estimate.firstDay(), estimate.lastDay())
                                + ", which is estimated: "
                                + (books.periods().isClosed(period)
                                        ? "those days' estimate is reversed on the next bill, so see that all their records have come"
                                        : "withdraw the estimate")));
    }

    private static boolean isWeekend(int day) {
        DayOfWeek weekday = LocalDate.ofEpochDay(day).getDayOfWeek();
        return weekday == DayOfWeek.SATURDAY || weekday == DayOfWeek.SUNDAY;
    }

    private static String dates(int from, int to) {
        return LocalDate.ofEpochDay(from) + (to > from ? " to " + LocalDate.ofEpochDay(to) : "");
    }
}
