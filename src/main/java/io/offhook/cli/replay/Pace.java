package io.offhook.cli.replay;

import io.offhook.model.call.Times;

/** When each record is due, in nanoseconds from the start. */
public interface Pace {
    Pace FLAT_OUT = (index, timeMs) -> 0;

    /**
     * @param timeMs the record's own time, if {@link #needsTimes}
     */
    long dueNanos(long index, long timeMs);

    default boolean needsTimes() {
        return false;
    }

    static Pace rate(double recordsPerSecond) {
        return (index, timeMs) -> (long) (index * 1e9 / recordsPerSecond);
    }

    /** As recorded, or a multiple of that. A record that is out of order is due at once. */
    static Pace recorded(double speed) {
        return new Pace() {
            private long firstMs = Times.NONE;
            private long latestMs = Times.NONE;

            @Override
            public long dueNanos(long index, long timeMs) {
                firstMs = firstMs == Times.NONE ? timeMs : firstMs;
                latestMs = Math.max(latestMs, timeMs);
                return (long) ((latestMs - firstMs) * 1e6 / speed);
            }

            @Override
            public boolean needsTimes() {
                return true;
            }
        };
    }
}
