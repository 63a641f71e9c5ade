package io.offhook.core.book;

import static java.util.Comparator.comparingLong;

import java.util.ArrayList;
import java.util.List;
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
    private record Side(CallBook book, Block block, BiPredicate<Shelf, BookRow> wanted, int sign) {
        int negatives() {
            return sign > 0 ? block.reversals() : block.rows() - block.reversals();
        }
    }

    private final List<Side> sides = new ArrayList<>();

    /** Adds blocks of one day, or with a sign of -1 takes them away. Of equal rows, those added first are cancelled first. */
    public Netting add(CallBook book, List<Block> blocks, BiPredicate<Shelf, BookRow> wanted, int sign) {
        blocks.forEach(block -> sides.add(new Side(book, block, wanted, sign)));
        return this;
    }

    public void forEachLeft(CallBook.Visitor positive, CallBook.@Nullable Visitor negative) {
        long fromEntry = 0;
        long count = 0;
        for (Side side : sides.stream()
                .sorted(comparingLong(each -> each.block.firstEntry()))
                .toList()) {
            if (count >= NEGATIVE_ROWS_PER_SLICE && side.block.firstEntry() > fromEntry) {
                net(fromEntry, side.block.firstEntry() - 1, positive, negative);
                fromEntry = side.block.firstEntry();
                count = 0;
            }
            count += side.negatives();
        }
        net(fromEntry, Long.MAX_VALUE, positive, negative);
    }

    private void net(long fromEntry, long toEntry, CallBook.Visitor positive, CallBook.@Nullable Visitor negative) {
        List<Side> slice = sides.stream()
                .filter(side -> side.block.overlaps(fromEntry, toEntry))
                .toList();
        List<Side> positives = slice.stream()
                .filter(side -> side.negatives() < side.block.rows())
                .toList();
        if (positives.isEmpty() && negative == null) {
            return;
        }
        HashCounts owed = new HashCounts();
        for (Side side : slice) {
            forEach(side, -1, fromEntry, toEntry, (shelf, row) -> owed.add(hash(side, row)));
        }
        for (Side side : positives) {
            forEach(side, 1, fromEntry, toEntry, (shelf, row) -> {
                if (owed.isEmpty() || !owed.remove(hash(side, row))) {
                    positive.accept(shelf, row);
                }
            });
        }
        for (int i = 0; negative != null && i < slice.size() && !owed.isEmpty(); i++) {
            Side side = slice.get(i);
            forEach(side, -1, fromEntry, toEntry, (shelf, row) -> {
                if (owed.remove(hash(side, row))) {
                    negative.accept(shelf, row);
                }
            });
        }
    }

    private static long hash(Side side, BookRow row) {
        return row.hash(
                side.block.shelf(), side.book.configuration(side.block.shelf()).network());
    }

    private void forEach(Side side, int sign, long fromEntry, long toEntry, CallBook.Visitor visitor) {
        if (sign < 0 && side.negatives() == 0) {
            return;
        }
        side.book.forEachWritten(side.block, (shelf, row) -> {
            if ((row.isReversal ? -side.sign : side.sign) == sign
                    && fromEntry <= row.place.entry()
                    && row.place.entry() <= toEntry
                    && side.wanted.test(shelf, row)) {
                visitor.accept(shelf, row);
            }
        });
    }
}
