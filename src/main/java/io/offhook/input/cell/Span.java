package io.offhook.input.cell;

/** A range of a {@link RowText} in one long: its length above the offset of its first byte. */
public final class Span {
    public static final long EMPTY = 0;

    private Span() {}

    public static long of(int from, int to) {
        return (long) (to - from) << Integer.SIZE | from;
    }

    public static int from(long span) {
        return (int) span;
    }

    public static int to(long span) {
        return from(span) + length(span);
    }

    public static int length(long span) {
        return (int) (span >>> Integer.SIZE);
    }

    public static boolean isEmpty(long span) {
        return length(span) == 0;
    }
}
