package io.offhook.report.coverage;

import static java.util.stream.Collectors.groupingBy;

import io.offhook.text.Labels;
import java.util.Arrays;
import java.util.Map;
import java.util.function.IntPredicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** The calls of a trunk group or an end office, day by day, and what is usual for it. Every threshold here is ours. */
public final class DaySeries {
    /** With this many calls on a usual day, chance alone leaves a day empty about once in a million. */
    private static final int FEWEST_TO_MISS = 15;

    private static final int FEWEST_TO_BE_LOW = 30;

    /** A small series is missing only where it is silent for so long that it should have had this many calls. */
    private static final int FEWEST_IN_A_SILENCE = 40;

    private static final int SELDOM_ALIKE_BY_CHANCE = 4;
    private static final int FEWEST_STEADY_DAYS = 8;
    private static final int LOW_DIVISOR = 4;
    private static final int FEWEST_WEEKS_OF_A_HABIT = 3;

    /** How a day compares with the usual. */
    public enum Status {
        OK,
        LOW,
        MISSING,
        ESTIMATED,
        /** Too small to have a usual day. */
        UNJUDGED;

        public boolean isPoor() {
            return this == LOW || this == MISSING;
        }

        @Override
        public String toString() {
            return Labels.of(this);
        }
    }

    private final int firstDay;
    private final long[] calls;
    private final long[] ms;
    private final IntPredicate inService;

    /** By the day of the week, as the remainder of an epoch day by seven. */
    private final long[] usualCalls = new long[7];

    private final long[] usualMs = new long[7];
    /** Whether most of its days have exactly the same count, as with scheduled calls. Chance then explains no empty day. */
    private boolean steady;

    private long weekendCalls;
    private long weekendMs;

    DaySeries(int firstDay, int lastDay, IntPredicate inService) {
        this.firstDay = firstDay;
        this.calls = new long[lastDay - firstDay + 1];
        this.ms = new long[calls.length];
        this.inService = inService;
    }

    void add(int day, long moreCalls, long moreMs) {
        if (day >= firstDay && day - firstDay < calls.length) {
            calls[day - firstDay] += moreCalls;
            ms[day - firstDay] += moreMs;
        }
    }

    public long calls(int day) {
        return calls[day - firstDay];
    }

    public long ms(int day) {
        return ms[day - firstDay];
    }

    boolean isEmpty() {
        return Arrays.stream(calls).allMatch(count -> count == 0);
    }

    public boolean isInService(int day) {
        return inService.test(day);
    }

    /**
     * Works out the usual days, once all have been added.
     *
     * @param ordinary which days to learn from
     */
    void learn(IntPredicate ordinary) {
        int[] days = IntStream.range(firstDay, firstDay + calls.length)
                .filter(inService.and(ordinary))
                .toArray();
        steady = isSteady(days);
        for (boolean weekend : new boolean[] {false, true}) {
            int[] alike = Arrays.stream(days)
                    .filter(day -> Holidays.isWeekend(day) == weekend)
                    .toArray();
            long[] usual = usual(alike);
            weekendCalls = usual[0];
            weekendMs = usual[1];
            for (int day = 0; day < 7; day++) {
                if (Holidays.isWeekend(day) == weekend) {
                    long[] own = isAlwaysQuiet(day, alike, usual[0]) ? usual(sameWeekday(day, alike)) : usual;
                    usualCalls[day] = own[0];
                    usualMs[day] = own[1];
                }
            }
        }
    }

    /** Small counts agree often by chance, so for those the empty days count against it. */
    private boolean isSteady(int[] days) {
        Map<Long, Long> daysByCount = Arrays.stream(days)
                .mapToObj(this::calls)
                .filter(count -> count > 0)
                .collect(groupingBy(count -> count, Collectors.counting()));
        long withCalls =
                daysByCount.values().stream().mapToLong(Long::longValue).sum();
        return daysByCount.entrySet().stream()
                .anyMatch(alike -> alike.getValue() >= FEWEST_STEADY_DAYS
                        && (alike.getKey() >= SELDOM_ALIKE_BY_CHANCE
                                ? 3 * alike.getValue() >= 2 * withCalls
                                : 5 * alike.getValue() >= 4L * days.length));
    }

    /** Such as the Sundays of a business that opens on Saturdays. A working day that is always empty is more likely lost. */
    private boolean isAlwaysQuiet(int weekday, int[] days, long usual) {
        int[] same = sameWeekday(weekday, days);
        return same.length >= FEWEST_WEEKS_OF_A_HABIT
                && Arrays.stream(same)
                        .allMatch(day -> 2 * calls(day) < usual && (calls(day) > 0 || Holidays.isWeekend(day)));
    }

    private static int[] sameWeekday(int weekday, int[] days) {
        return Arrays.stream(days).filter(day -> day % 7 == weekday).toArray();
    }

    /**
     * The mean calls and time of the days that were not lost. Most may have been, so they are told by the third busiest day,
     * which one or two freak days do not move. If fewer have calls, the quietest of those serves.
     */
    private long[] usual(int[] days) {
        long[] sorted = Arrays.stream(days).mapToLong(this::calls).sorted().toArray();
        long busy = Arrays.stream(sorted)
                .skip(Math.max(sorted.length / 2, sorted.length - 3))
                .filter(count -> count > 0)
                .findFirst()
                .orElse(0);
        int[] whole = Arrays.stream(days)
                .filter(day -> ((busy < FEWEST_TO_MISS && !steady) || LOW_DIVISOR * calls(day) >= busy)
                        && calls(day) <= 2 * busy + FEWEST_TO_MISS)
                .toArray();
        return new long[] {
            Arrays.stream(whole).mapToLong(this::calls).sum() / Math.max(1, whole.length),
            Arrays.stream(whole).mapToLong(this::ms).sum() / Math.max(1, whole.length)
        };
    }

    public long usualCalls(int day) {
        return !inService.test(day)
                ? 0
                : Holidays.isHoliday(day) ? Math.min(weekendCalls, usualCalls[day % 7]) : usualCalls[day % 7];
    }

    long usualMs(int day) {
        return usualCalls(day) < usualCalls[day % 7] ? weekendMs : usualMs[day % 7];
    }

    Status judge(int day) {
        // A holiday can be far quieter than a weekend, so only a large group is judged then.
        long usual = usualCalls(day) / (Holidays.isHoliday(day) ? LOW_DIVISOR : 1);
        boolean canMiss = usual >= (steady ? 1 : FEWEST_TO_MISS);
        if (calls(day) == 0 && (canMiss || usualInSilence(day) >= FEWEST_IN_A_SILENCE) && usualCalls(day) > 0) {
            return Status.MISSING;
        }
        if (usual >= (steady ? 1 : FEWEST_TO_BE_LOW) && LOW_DIVISOR * calls(day) < usual) {
            return Status.LOW;
        }
        return canMiss ? Status.OK : Status.UNJUDGED;
    }

    /** How many calls the run of empty days around one should have had, within two weeks of it. */
    private long usualInSilence(int day) {
        long sum = 0;
        for (int before = day; before >= Math.max(firstDay, day - 14) && calls(before) == 0; before--) {
            sum += Holidays.isHoliday(before) ? 0 : usualCalls(before);
        }
        for (int after = day + 1; after < Math.min(firstDay + calls.length, day + 15) && calls(after) == 0; after++) {
            sum += Holidays.isHoliday(after) ? 0 : usualCalls(after);
        }
        return sum;
    }
}
