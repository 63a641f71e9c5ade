package io.offhook.input.row;

import io.offhook.input.cell.Cells;
import io.offhook.model.call.Times;
import io.offhook.model.network.Network;
import io.offhook.text.Decimals;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Those of a call's times that the rows of a block give as so long after, or before, another. A time is known by its place in
 * {@link Column#CALL_TIMES}. Reused from block to block.
 */
public final class Durations {
    private static final int TIMES = Column.CALL_TIMES.size();
    private static final int ANSWERED = Column.CALL_TIMES.indexOf(Column.ANSWERED);
    private static final int RELEASED = Column.CALL_TIMES.indexOf(Column.RELEASED);

    /** How far a duration and the row's clock may differ, beyond one of the duration's units. */
    private static final long SLACK_MS = 2000;

    private final Network network;
    private final boolean instantIsUnanswered;
    private final long[] byClock = new long[TIMES];

    /** By row, a bit for each time that has a duration. */
    private final int[] given = new int[Cells.ROWS];

    /** By row and time. */
    private final long[] durationsMs = new long[Cells.ROWS * TIMES];

    private final int[] kindNumbers = new int[Cells.ROWS * TIMES];

    private Kind[] kinds = new Kind[0];

    private record Kind(int time, int base, long slackMs, boolean onlyChecks) {}

    /** @param instantIsUnanswered whether an answer at the very moment of the release stands for none */
    public Durations(Network network, boolean instantIsUnanswered) {
        this.network = network;
        this.instantIsUnanswered = instantIsUnanswered;
    }

    /**
     * Gives a number to one way of giving a time as a duration.
     *
     * @param onlyChecks whether the row's clock is billed where the two agree
     */
    public int addKind(Column time, Column base, long unitMs, boolean onlyChecks) {
        kinds = Arrays.copyOf(kinds, kinds.length + 1);
        kinds[kinds.length - 1] = new Kind(
                Column.CALL_TIMES.indexOf(time), Column.CALL_TIMES.indexOf(base), SLACK_MS + unitMs, onlyChecks);
        return kinds.length - 1;
    }

    void clear(int rows) {
        Arrays.fill(given, 0, kinds.length == 0 ? 0 : rows, 0);
    }

    /** Whether a row has a duration already for the time that a kind gives. */
    public boolean has(int row, int kind) {
        return (given[row] >>> kinds[kind].time & 1) == 1;
    }

    /** @param durationMs negative if the time lies before its base */
    public void set(int row, int kind, long durationMs) {
        int time = kinds[kind].time;
        given[row] |= 1 << time;
        durationsMs[row * TIMES + time] = durationMs;
        kindNumbers[row * TIMES + time] = kind;
    }

    /** Completes the times that a row's clock gives, and says what is wrong with them, if anything. */
    @Nullable
    String complete(int row, long[] times) {
        String wrong = given[row] == 0 ? null : apply(row, times);
        if (instantIsUnanswered && times[ANSWERED] == times[RELEASED]) {
            times[ANSWERED] = Times.NONE;
        }
        return wrong;
    }

    private @Nullable String apply(int row, long[] times) {
        for (int time = 0; time < TIMES; time++) {
            byClock[time] = times[time];
        }
        // One duration may hang on another that comes later in the call, and then needs a further pass.
        boolean again = true;
        for (int pass = Integer.bitCount(given[row]); pass > 0 && again; pass--) {
            again = false;
            for (int left = given[row]; left != 0; left &= left - 1) {
                int time = Integer.numberOfTrailingZeros(left);
                int base = kind(row, time).base;
                long timeMs = times[base] + durationsMs[row * TIMES + time];
                times[time] = times[base] != Times.NONE && Times.isPlausible(timeMs) ? timeMs : Times.NONE;
                again |= (left >>> base & 1) == 1;
            }
        }
        for (int left = given[row]; left != 0; left &= left - 1) {
            String wrong = check(row, Integer.numberOfTrailingZeros(left), times);
            if (wrong != null) {
                return wrong;
            }
        }
        return null;
    }

    /** Holds a time against the row's clock, and settles on one of the two. */
    private @Nullable String check(int row, int time, long[] times) {
        Kind kind = kind(row, time);
        long apartMs = Math.abs(times[time] - byClock[time]);
        long lengthMs = Math.abs(durationsMs[row * TIMES + time]);
        if (times[time] == Times.NONE && kind.onlyChecks && lengthMs > kind.slackMs) {
            return "it has a duration of " + Decimals.seconds(lengthMs) + " s, but " + Column.CALL_TIMES.get(kind.base)
                    + " is missing";
        }
        boolean differs = times[time] != Times.NONE && byClock[time] != Times.NONE && apartMs > kind.slackMs;
        if (differs && !isClockChange(byClock[time], apartMs)) {
            return "its duration puts " + Column.CALL_TIMES.get(time) + " " + Decimals.seconds(apartMs)
                    + " s from where its own times do";
        }
        if (times[time] == Times.NONE || (kind.onlyChecks && !differs)) {
            times[time] = byClock[time];
        }
        return null;
    }

    private Kind kind(int row, int time) {
        return kinds[kindNumbers[row * TIMES + time]];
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
