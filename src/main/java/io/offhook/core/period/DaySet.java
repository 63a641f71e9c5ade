package io.offhook.core.period;

import io.offhook.store.Packer;
import io.offhook.store.Unpacker;
import java.time.YearMonth;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A set of days, counted from 1970. It never changes.
 *
 * @param bounds for each run of days, in order: its first day, and the day after its last
 */
public record DaySet(List<Integer> bounds) {
    private static final int DAYS = 1 << 17;
    public static final DaySet NONE = new DaySet(List.of());
    public static final DaySet ALL = from(0);

    public static DaySet of(int firstDay, int lastDay) {
        return new DaySet(List.of(Math.max(0, firstDay), Math.min(DAYS, lastDay + 1)));
    }

    public static DaySet from(int firstDay) {
        return of(firstDay, DAYS);
    }

    public static DaySet of(YearMonth period, Periods periods) {
        return of(periods.firstDay(period), periods.lastDay(period));
    }

    public static DaySet union(Stream<DaySet> sets) {
        return of(bits(sets));
    }

    private static BitSet bits(Stream<DaySet> sets) {
        BitSet days = new BitSet();
        sets.forEach(set -> set.addTo(days));
        return days;
    }

    public void addTo(BitSet days) {
        runs().forEach(run -> days.set(run.first(), run.last() + 1));
    }

    public boolean isEmpty() {
        return bounds.isEmpty();
    }

    public static DaySet of(BitSet days) {
        List<Integer> bounds = new ArrayList<>();
        for (int day = days.nextSetBit(0); day >= 0; day = days.nextSetBit(days.nextClearBit(day))) {
            bounds.addAll(List.of(day, days.nextClearBit(day)));
        }
        return new DaySet(bounds);
    }

    public DaySet plus(DaySet other) {
        return union(Stream.of(this, other));
    }

    public DaySet minus(DaySet other) {
        BitSet days = bits(Stream.of(this));
        days.andNot(bits(Stream.of(other)));
        return of(days);
    }

    /** With some days more on either side of each run. */
    public DaySet widened(int days) {
        return union(runs().map(run -> of(run.first() - days, run.last() + days)));
    }

    /** With the rest of each period that it has a day of. */
    public DaySet inWholePeriods(Periods periods) {
        return union(runs().map(run -> of(
                periods.firstDay(periods.cycle().periodOf(run.first())),
                periods.lastDay(periods.cycle().periodOf(run.last())))));
    }

    private Stream<DaySet> runs() {
        return IntStream.range(0, bounds.size() / 2).mapToObj(run -> new DaySet(bounds.subList(2 * run, 2 * run + 2)));
    }

    /** Later than any day, if there is none. */
    public int first() {
        return bounds.isEmpty() ? DAYS : bounds.get(0);
    }

    private int last() {
        return bounds.get(bounds.size() - 1) - 1;
    }

    public boolean has(int day) {
        return hasAny(day, day);
    }

    /** For a set of whole periods. Whatever the bill day, a period includes the 28th of the month that it is named after. */
    public boolean has(YearMonth period) {
        return has((int) period.atDay(28).toEpochDay());
    }

    public boolean overlaps(DaySet other) {
        return other.runs().anyMatch(run -> hasAny(run.first(), run.last()));
    }

    public boolean hasAny(int firstDay, int lastDay) {
        for (int at = 0; at < bounds.size(); at += 2) {
            if (bounds.get(at) <= lastDay && firstDay < bounds.get(at + 1)) {
                return true;
            }
        }
        return false;
    }

    public Packer pack(Packer out) {
        return out.list(bounds, (day, each) -> each.number(day));
    }

    public static DaySet unpack(Unpacker in) {
        return new DaySet(in.list(Unpacker::integer));
    }
}
