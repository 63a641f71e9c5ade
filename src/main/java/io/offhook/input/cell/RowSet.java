package io.offhook.input.cell;

import java.util.function.IntConsumer;

/**
 * Some of a block's rows, in order. A step runs on such a set, and may narrow it. Which rows stay is often a toss-up, which a
 * processor guesses badly, so a set is narrowed by counting and not by branching.
 */
public final class RowSet {
    public final int[] rows = new int[Cells.ROWS];
    public int count;

    public RowSet copy(RowSet other) {
        System.arraycopy(other.rows, 0, rows, 0, other.count);
        count = other.count;
        return this;
    }

    /** Keeps the rows whose {@link Span} in a column is empty, or those whose is not. */
    public RowSet keep(long[] spans, boolean empty) {
        int flip = empty ? 1 : 0;
        int kept = 0;
        for (int i = 0; i < count; i++) {
            int row = rows[i];
            rows[kept] = row;
            kept += (-Span.length(spans[row]) >>> 31) ^ flip;
        }
        count = kept;
        return this;
    }

    /** Keeps the rows that have a value in a column, or those that have any other. */
    public RowSet keep(long[] values, long value, boolean equal) {
        int flip = equal ? 1 : 0;
        int kept = 0;
        for (int i = 0; i < count; i++) {
            int row = rows[i];
            long difference = values[row] ^ value;
            rows[kept] = row;
            kept += (int) ((difference | -difference) >>> 63) ^ flip;
        }
        count = kept;
        return this;
    }

    public void forEach(IntConsumer action) {
        for (int i = 0; i < count; i++) {
            action.accept(rows[i]);
        }
    }

    /** Gives these rows one value in a column. */
    public void fill(long[] column, long value) {
        for (int i = 0; i < count; i++) {
            column[rows[i]] = value;
        }
    }
}
