package io.offhook.core.suspense;

import static java.util.Comparator.comparingLong;

import io.offhook.core.batch.Batch;
import io.offhook.core.period.DaySet;
import io.offhook.core.period.Hours;
import io.offhook.core.state.KeyKind;
import io.offhook.model.call.Times;
import io.offhook.store.Packer;
import io.offhook.store.Unpacker;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.IntPredicate;
import java.util.function.Predicate;

/** The days whose bills a load's records can bear on, and the journal entries that hold the records of each hour. */
public final class LoadReach {
    /** An event bears on a call that began or ends up to this many days away. */
    private static final int LONGEST_CALL_DAYS = (int) (Times.LONGEST_CALL_MS / Times.DAY_MS);

    /** One of the several records of a call bears as far, and also on the other calls that are filed under the same key. */
    private static final int PART_DAYS = LONGEST_CALL_DAYS + KeyKind.MOST_DAYS_FILED_TOGETHER - 1;

    /** Such calls are filed by UTC days, of which a correction replaces those that any end office's day may overlap. */
    private static final int BORDER_DAYS = 2;

    /** Both ends count. */
    public record Range(long first, long last) {
        Range plus(Range other) {
            return new Range(Math.min(first, other.first), Math.max(last, other.last));
        }

        public boolean has(long value) {
            return first <= value && value <= last;
        }
    }

    private final BitSet days = new BitSet();
    private final Map<Range, Range> entriesByHours =
            new TreeMap<>(comparingLong(Range::first).thenComparingLong(Range::last));

    /** How far from their own hours its records may bear. */
    private int marginHours;

    /** A record that comes after its day has expired is only suspended, and bears on no bill. */
    public void add(Batch batch, long entry, IntPredicate isExpired) {
        int margin = batch.hasPartsOfCalls() ? PART_DAYS : batch.hasEvents() ? LONGEST_CALL_DAYS : 0;
        batch.daysOfSeizureOrUsage()
                .filter(isExpired.negate())
                .forEach(day -> days.set(Math.max(0, day - margin), day + margin + 1));
        marginHours = Math.max(marginHours, margin == 0 ? 0 : 24 * (margin + BORDER_DAYS));
        if (batch.firstDay() <= batch.lastDay()) {
            entriesByHours.merge(
                    new Range(Times.hour(batch.firstMs()), Times.hour(batch.lastMs())),
                    new Range(entry, entry),
                    Range::plus);
        }
    }

    public void add(Unpacker in) {
        DaySet.unpack(in).addTo(days);
        marginHours = Math.max(marginHours, in.integer());
        for (int left = in.integer(); left > 0; left--) {
            entriesByHours.merge(new Range(in.number(), in.number()), new Range(in.number(), in.number()), Range::plus);
        }
    }

    Packer pack(Packer out) {
        return days().pack(out)
                .number(marginHours)
                .list(
                        entriesByHours.entrySet(),
                        (each, to) -> to.number(each.getKey().first)
                                .number(each.getKey().last)
                                .number(each.getValue().first)
                                .number(each.getValue().last));
    }

    void retain(DaySet wanted) {
        BitSet kept = new BitSet();
        wanted.addTo(kept);
        days.and(kept);
    }

    public DaySet days() {
        return DaySet.of(days);
    }

    public boolean has(int day) {
        return days.get(day);
    }

    /** Whether it has events, or parts of calls. */
    public boolean hasMargin() {
        return marginHours > 0;
    }

    public boolean has(DaySet wanted) {
        return days().overlaps(wanted);
    }

    /** The runs of entries that may bear on the records of some hours. */
    public List<Range> entriesBearingOn(Hours wanted) {
        return entries(hours -> wanted.hasAny((int) hours.first - marginHours, (int) hours.last + marginHours));
    }

    public List<Range> entriesWithin(int firstHour, int lastHour) {
        return entries(hours -> hours.first <= lastHour && firstHour <= hours.last);
    }

    private List<Range> entries(Predicate<Range> ofHours) {
        return entriesByHours.entrySet().stream()
                .filter(each -> ofHours.test(each.getKey()))
                .map(Map.Entry::getValue)
                .toList();
    }
}
