package io.offhook.core.book;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.BiPredicate;
import org.jspecify.annotations.Nullable;

/**
 * Cancels rows against their opposites, and gives those that are left. That is how a reader finds the rows that stand, and how a
 * correction finds its differences. It holds the hashes of the negative rows of one slice of the journal at a time, so its
 * memory is bounded.
 */
public final class Netting {
    private static final int NEGATIVE_ROWS_PER_SLICE = 400_000;

    /** @param sign that of its rows. Its reversals have the other */
    private record Side(CallBook book, List<Block> blocks, BiPredicate<Shelf, BookRow> wanted, int sign) {
        int signOf(BookRow row) {
            return row.isReversal ? -sign : sign;
        }

        int count(Block block, int ofSign) {
            return ofSign == sign ? block.rows() - block.reversals() : block.reversals();
        }
    }

    private interface Visitor {
        void accept(Side side, Shelf shelf, BookRow row);
    }

    private final List<Side> sides = new ArrayList<>();
    private final long[] room = new long[RowWords.COUNT];

    /** Null for all. */
    private @Nullable NavigableSet<Long> entries;

    /** Adds blocks of one day, or with a sign of -1 takes them away. Of equal rows, those added first are cancelled first. */
    public Netting add(CallBook book, List<Block> blocks, BiPredicate<Shelf, BookRow> wanted, int sign) {
        sides.add(new Side(book, blocks, wanted, sign));
        return this;
    }

    /** Leaves out the entries whose rows cancel altogether. That takes one more reading, and pays where nearly all do. */
    public Netting withoutEntriesThatCancel() {
        Map<Long, Long> sums = new HashMap<>();
        long[] run = {0, 0};
        for (Side side : sides) {
            side.book.forEachWritten(side.blocks, (shelf, row) -> {
                if (row.place.entry() != run[0]) {
                    sums.merge(run[0], run[1], Long::sum);
                    run[0] = row.place.entry();
                    run[1] = 0;
                }
                run[1] += side.wanted.test(shelf, row) ? side.signOf(row) * hash(side, shelf, row) : 0;
            });
        }
        sums.merge(run[0], run[1], Long::sum);
        sums.values().removeIf(sum -> sum == 0);
        entries = new TreeSet<>(sums.keySet());
        return this;
    }

    public void forEachLeft(CallBook.Visitor positive, CallBook.@Nullable Visitor negative) {
        SortedMap<Long, Integer> negativesByFirstEntry = new TreeMap<>();
        sides.forEach(side -> side.blocks.forEach(
                block -> negativesByFirstEntry.merge(block.firstEntry(), side.count(block, -1), Integer::sum)));
        long fromEntry = 0;
        long count = 0;
        for (Map.Entry<Long, Integer> next : negativesByFirstEntry.entrySet()) {
            if (count >= NEGATIVE_ROWS_PER_SLICE) {
                net(fromEntry, next.getKey() - 1, positive, negative);
                fromEntry = next.getKey();
                count = 0;
            }
            count += next.getValue();
        }
        net(fromEntry, Long.MAX_VALUE, positive, negative);
    }

    private void net(long fromEntry, long toEntry, CallBook.Visitor positive, CallBook.@Nullable Visitor negative) {
        HashCounts owed = new HashCounts();
        forEach(-1, fromEntry, toEntry, (side, shelf, row) -> owed.add(hash(side, shelf, row)));
        forEach(1, fromEntry, toEntry, (side, shelf, row) -> {
            if (owed.isEmpty() || !owed.remove(hash(side, shelf, row))) {
                positive.accept(shelf, row);
            }
        });
        if (negative != null && !owed.isEmpty()) {
            forEach(-1, fromEntry, toEntry, (side, shelf, row) -> {
                if (owed.remove(hash(side, shelf, row))) {
                    negative.accept(shelf, row);
                }
            });
        }
    }

    private long hash(Side side, Shelf shelf, BookRow row) {
        return row.hash(shelf, side.book.configuration(shelf).network(), room);
    }

    private void forEach(int sign, long fromEntry, long toEntry, Visitor visitor) {
        for (Side side : sides) {
            List<Block> blocks = side.blocks.stream()
                    .filter(block -> side.count(block, sign) > 0 && block.overlaps(fromEntry, toEntry))
                    .filter(block -> entries == null || block.hasAnyOf(entries))
                    .toList();
            side.book.forEachWritten(blocks, (shelf, row) -> {
                long entry = row.place.entry();
                if (side.signOf(row) == sign
                        && fromEntry <= entry
                        && entry <= toEntry
                        && (entries == null || entries.contains(entry))
                        && side.wanted.test(shelf, row)) {
                    visitor.accept(side, shelf, row);
                }
            });
        }
    }
}
