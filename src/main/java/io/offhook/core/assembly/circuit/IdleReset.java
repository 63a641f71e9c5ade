package io.offhook.core.assembly.circuit;

import io.offhook.model.call.Times;

/**
 * The last reset that came while a circuit was idle, packed in one long: its time in the high bits, and in the low
 * bits the seconds since the event before it. If a call that opened between those two events arrives late, this reset
 * is what ended it.
 */
public final class IdleReset {
    private static final int TIME_SHIFT = 20;
    private static final long MOST_SECONDS = (1 << TIME_SHIFT) - 1;

    private IdleReset() {}

    public static long of(long timeMs, long eventBeforeMs) {
        return timeMs << TIME_SHIFT
                | (eventBeforeMs == Times.NONE
                        ? MOST_SECONDS
                        : Math.min(MOST_SECONDS, (timeMs - eventBeforeMs) / 1000));
    }

    /**
     * The time of the reset, if it would have ended a call that opened at a given time; otherwise {@link Times#NONE}.
     */
    public static long after(long reset, long openedMs) {
        long timeMs = reset >>> TIME_SHIFT;
        return openedMs <= timeMs && openedMs >= timeMs - (reset & MOST_SECONDS) * 1000 ? timeMs : Times.NONE;
    }
}
