package io.offhook.input.cell;

import org.jspecify.annotations.Nullable;

/**
 * Finds the cells of a block of records, which is all that text formats differ in. A plan first asks for each column that
 * it reads. Every format has a quick way for records as machines write them, and leaves any other record to a library.
 * One thread.
 */
public abstract class Cells {
    /** How many rows a block has at most: enough to make each step's loop worth starting, and few enough to stay in the cache. */
    public static final int ROWS = 256;

    /** Stands in a column that the record does not reach. */
    public static final long MISSING = -1;

    /** What a quick way gives for a record that it leaves alone. */
    static final int UNUSUAL = -1;

    final RowText text;
    boolean ready;
    boolean blank;
    int lines = 1;

    @Nullable
    String problem;

    private boolean wasUnusual;

    Cells(RowText text) {
        this.text = text;
    }

    /**
     * The array that will hold a column's cells, by row. Each is a {@link Span} of trimmed UTF-8, or {@link #MISSING}.
     *
     * @param name or a position from 1
     */
    public abstract long[] column(String name);

    /** Why a row is refused if it is missing a column. */
    public abstract String lacking(int row, String name);

    abstract int findQuickly(byte[] bytes, int from, int row);

    /** Also sets {@link #blank}, {@link #lines} and {@link #problem}. */
    abstract int findByLibrary(int from, int row);

    public void startBlock() {
        text.dropMadeText();
        ready = true;
    }

    /** Makes a row of the record at an offset of the text, and gives the offset of its line feed. */
    public final int find(int from, int row) {
        if (wasUnusual) {
            blank = false;
            lines = 1;
            problem = null;
        }
        int end = findQuickly(text.bytes(), from, row);
        wasUnusual = end == UNUSUAL;
        return wasUnusual ? findByLibrary(from, row) : end;
    }

    /** Whether every cell of the block is one value as it stands: none is missing, and none has several that were joined. */
    public final boolean areReady() {
        return ready;
    }

    /** Whether the last record is none at all. */
    public final boolean isBlank() {
        return blank;
    }

    /** How many lines the last record takes. */
    public final int lines() {
        return lines;
    }

    /** Why the last record's cells cannot be told apart, if they cannot. */
    public final @Nullable String problem() {
        return problem;
    }
}
