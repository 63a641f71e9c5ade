package io.offhook.input.time;

/**
 * A time as it was written, in one long. With an offset it is an instant. Without one it is only a clock's reading, counted
 * as if in UTC, until a zone is chosen for it.
 */
public final class Stamp {
    /** The text is in no form that was tried. */
    public static final long UNREAD = Long.MIN_VALUE;

    /** The text is a way of saying that there is no time. */
    public static final long NEVER = UNREAD + 1;

    /** There is no text, or a mapping's format has made it blank. */
    public static final long BLANK = UNREAD + 2;

    private Stamp() {}

    public static long of(long ms, boolean local) {
        return ms << 1 | (local ? 1 : 0);
    }

    public static boolean isTime(long stamp) {
        return stamp > BLANK;
    }

    public static long ms(long stamp) {
        return stamp >> 1;
    }

    public static boolean isLocal(long stamp) {
        return (stamp & 1) == 1;
    }

    static long plus(long stamp, long ms) {
        return stamp + (ms << 1);
    }
}
