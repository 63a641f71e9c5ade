package io.offhook.input.row;

import io.offhook.model.call.Times;
import io.offhook.model.network.Network;
import io.offhook.text.Decimals;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * Those of a call's times that its row gives as so long after, or before, another. A time is known by its place in
 * {@link Column#CALL_TIMES}. Reused from row to row.
 */
public final class Durations {
    private static final int TIMES = Column.CALL_TIMES.size();
    private static final int ANSWERED = Column.CALL_TIMES.indexOf(Column.ANSWERED);
    private static final int RELEASED = Column.CALL_TIMES.indexOf(Column.RELEASED);

    /** How far a duration and the row's clock may differ, beyond one of the duration's units. */
    private static final long SLACK_MS = 2000;

    private final Network network;
    private final boolean instantIsUnanswered;
    private final int[] bases = new int[TIMES];
    private final long[] durationsMs = new long[TIMES];
    private final long[] slacksMs = new long[TIMES];
    private final boolean[] onlyChecks = new boolean[TIMES];
    private final long[] byClock = new long[TIMES];

    /** A bit for each time that has a duration. */
    private int given;

    /** @param instantIsUnanswered whether an answer at the very moment of the release stands for none */
    public Durations(Network network, boolean instantIsUnanswered) {
        this.network = network;
        this.instantIsUnanswered = instantIsUnanswered;
    }

    public void clear() {
        given = 0;
    }

    public boolean has(int time) {
        return (given >>> time & 1) == 1;
    }

    /**
     * @param durationMs negative if the time lies before its base
     * @param isOnlyCheck whether the row's clock is billed where the two agree
     */
    public void set(int time, int base, long durationMs, long unitMs, boolean isOnlyCheck) {
        given |= 1 << time;
        bases[time] = base;
        durationsMs[time] = durationMs;
        slacksMs[time] = SLACK_MS + unitMs;
        onlyChecks[time] = isOnlyCheck;
    }

    /** Completes the times that the row's clock gives, and says what is wrong with them, if anything. */
    @Nullable
    String complete(long[] times) {
        String wrong = given == 0 ? null : apply(times);
        if (instantIsUnanswered && times[ANSWERED] == times[RELEASED]) {
            times[ANSWERED] = Times.NONE;
        }
        return wrong;
    }

    private @Nullable String apply(long[] times) {
        System.arraycopy(times, 0, byClock, 0, TIMES);
        // One duration may hang on another, in either order.
        for (int pass = Integer.bitCount(given); pass > 0; pass--) {
            for (int left = given; left != 0; left &= left - 1) {
                int time = Integer.numberOfTrailingZeros(left);
                long baseMs = times[bases[time]];
                boolean known = baseMs != Times.NONE && Times.isPlausible(baseMs + durationsMs[time]);
                times[time] = known ? baseMs + durationsMs[time] : Times.NONE;
            }
        }
        for (int left = given; left != 0; left &= left - 1) {
            int time = Integer.numberOfTrailingZeros(left);
            long apartMs = Math.abs(times[time] - byClock[time]);
            if (times[time] == Times.NONE && onlyChecks[time] && Math.abs(durationsMs[time]) > slacksMs[time]) {
                return lacksBase(time);
            }
            boolean differs = times[time] != Times.NONE && byClock[time] != Times.NONE && apartMs > slacksMs[time];
            if (differs && !isClockChange(byClock[time], apartMs)) {
                return "its duration puts " + Column.CALL_TIMES.get(time) + " " + Decimals.seconds(apartMs)
                        + " s from where its own times do";
            }
            if (times[time] == Times.NONE || (onlyChecks[time] && !differs)) {
                times[time] = byClock[time];
            }
        }
        return null;
    }

    private String lacksBase(int time) {
        return "it has a duration of " + Decimals.seconds(Math.abs(durationsMs[time])) + " s, but "
                + Column.CALL_TIMES.get(bases[time]) + " is missing";
    }

    /** In the night that clocks go back, a local time may have been read an hour out. Only the duration is sure then. */
    private boolean isClockChange(long timeMs, long apartMs) {
        return Math.abs(apartMs - Times.HOUR_MS) <= 3000
                && network.offices().stream()
                        .map(office -> office.zone().getRules())
                        .anyMatch(rules -> !rules.getOffset(Instant.ofEpochMilli(timeMs - Times.DAY_MS))
                                .equals(rules.getOffset(Instant.ofEpochMilli(timeMs + Times.DAY_MS))));
    }
}
