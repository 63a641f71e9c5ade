package io.offhook.input.cell;

import org.jspecify.annotations.Nullable;

/**
 * Finds the cells of one record after another, which is all that text formats differ in. A plan first asks for a slot
 * for each column that it reads. Every format has a quick way for records as machines write them, and leaves any other
 * record to a library. One thread.
 */
public abstract class Cells {
    /** Stands in the slot of a column that the record does not reach. */
    public static final long MISSING = -1;

    /** What a quick way gives for a record that it leaves alone. */
    static final int UNUSUAL = -1;

    final RowText text;
    long[] spans = new long[0];
    boolean blank;
    boolean ready;
    int lines = 1;

    @Nullable
    String problem;

    private boolean wasUnusual;

    Cells(RowText text) {
        this.text = text;
    }

    /** @param column a name, or a position from 1 */
    public abstract int slot(String column);

    abstract int findQuickly(byte[] bytes, int from);

    /** Also sets {@link #blank}, {@link #lines} and {@link #problem}. */
    abstract int findByLibrary(int from);

    /** Finds the cells of the record at an offset of the text, and gives the offset of its line feed. */
    public final int find(int from) {
        if (wasUnusual) {
            wasUnusual = false;
            blank = false;
            lines = 1;
            problem = null;
        }
        text.startRow();
        int end = findQuickly(text.bytes(), from);
        wasUnusual = end == UNUSUAL;
        return wasUnusual ? findByLibrary(from) : end;
    }

    /** A {@link Span} of UTF-8, or {@link #MISSING}. Each value in it is trimmed. */
    public final long cell(int slot) {
        return spans[slot];
    }

    /** Whether every slot holds one value as it stands: none is missing, and none has several that were joined. */
    public final boolean areReady() {
        return ready;
    }

    /** Why a record is refused if it is missing a column. */
    public String lacking(String column) {
        return "it lacks " + column;
    }

    /** Whether it is no record at all. */
    public final boolean isBlank() {
        return blank;
    }

    /** How many lines the record takes. */
    public final int lines() {
        return lines;
    }

    /** Why its cells cannot be told apart, if they cannot. */
    public final @Nullable String problem() {
        return problem;
    }
}
