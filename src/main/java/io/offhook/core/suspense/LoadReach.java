package io.offhook.core.suspense;

import static java.util.Comparator.comparingInt;

import io.offhook.core.batch.Batch;
import io.offhook.core.usage.DaySet;
import io.offhook.core.usage.KeyKind;
import io.offhook.model.call.Times;
import io.offhook.store.Packer;
import io.offhook.store.Unpacker;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.IntPredicate;
import java.util.stream.Stream;

/** The days whose bills a load's records can bear on, and for each the journal entries that hold those records. */
public final class LoadReach {
    /** An event bears on a call that began or ends up to this many days away. */
    private static final int LONGEST_CALL_DAYS = (int) (Times.LONGEST_CALL_MS / Times.DAY_MS);

    /**
     * One of the several records of a call bears as far, and also on the other calls that are filed under the same
     * key.
     */
    private static final int PART_DAYS = LONGEST_CALL_DAYS + KeyKind.MOST_DAYS_FILED_TOGETHER - 1;

    private record Days(int first, int last) {}

    public record Entries(long first, long last) {
        Entries plus(Entries other) {
            return new Entries(Math.min(first, other.first), Math.max(last, other.last));
        }
    }

    private final Map<Days, Entries> entries =
            new TreeMap<>(comparingInt(Days::first).thenComparingInt(Days::last));

    /** A record that comes after its day has expired is only suspended, and bears on no bill. */
    public void add(Batch batch, long entry, IntPredicate isExpired) {
        int margin = batch.hasPartsOfCalls() ? PART_DAYS : batch.hasEvents() ? LONGEST_CALL_DAYS : 0;
        batch.days()
                .filter(isExpired.negate())
                .forEach(day ->
                        entries.merge(new Days(day - margin, day + margin), new Entries(entry, entry), Entries::plus));
    }

    /** Format 2 noted only a load's first and last day. */
    void addUnknown(int firstDay, int lastDay) {
        entries.merge(
                new Days(firstDay - PART_DAYS, lastDay + PART_DAYS), new Entries(0, Long.MAX_VALUE), Entries::plus);
    }

    public void add(Unpacker in) {
        for (int left = in.integer(); left > 0; left--) {
            entries.merge(new Days(in.integer(), in.integer()), new Entries(in.number(), in.number()), Entries::plus);
        }
    }

    Packer pack(Packer out) {
        return out.list(
                entries.entrySet(),
                (each, to) -> to.number(each.getKey().first)
                        .number(each.getKey().last)
                        .number(each.getValue().first)
                        .number(each.getValue().last));
    }

    void retain(DaySet wanted) {
        entries.keySet().removeIf(days -> !wanted.hasAny(days.first, days.last));
    }

    public Stream<DaySet> days() {
        return entries.keySet().stream().map(days -> DaySet.of(days.first, days.last));
    }

    /** The first and last entry that may bear on any of some days; empty if none does. */
    public Optional<Entries> entriesFor(DaySet wanted) {
        return entries.entrySet().stream()
                .filter(each -> wanted.hasAny(each.getKey().first, each.getKey().last))
                .map(Map.Entry::getValue)
                .reduce(Entries::plus);
    }

    public boolean has(DaySet wanted) {
        return entries.keySet().stream().anyMatch(days -> wanted.hasAny(days.first, days.last));
    }

    /** Whether one entry may bear on any of some days. */
    public boolean has(DaySet wanted, long entry) {
        return entries.entrySet().stream()
                .anyMatch(each -> wanted.hasAny(each.getKey().first, each.getKey().last)
                        && each.getValue().first <= entry
                        && entry <= each.getValue().last);
    }
}
