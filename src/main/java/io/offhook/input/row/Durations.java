package io.offhook.input.row;

import static java.util.Comparator.comparingInt;

import io.offhook.input.cell.Cells;
import io.offhook.model.call.Times;
import io.offhook.model.network.Network;
import io.offhook.text.Decimals;
import java.time.Instant;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Those of a call's times that the rows of a block give as so long after, or before, another. A time is known by its place in
 * {@link Column#CALL_TIMES}. Reused from block to block.
 */
public final class Durations {
    public static final long NONE = Long.MIN_VALUE;

    private static final int TIMES = Column.CALL_TIMES.size();
    private static final int ANSWERED = Column.CALL_TIMES.indexOf(Column.ANSWERED);
    private static final int RELEASED = Column.CALL_TIMES.indexOf(Column.RELEASED);

    /** How far a duration and the row's clock may differ, beyond one of the duration's units. */
    private static final long SLACK_MS = 2000;

    private final Network network;
    private final boolean instantIsUnanswered;
    private final long[] byDuration = new long[TIMES];

    /** In the order of their times. */
    private Kind[] kinds = new Kind[0];

    /** A duration that hangs on one that comes later in the call needs a further pass. */
    private int passes = 1;

    private record Kind(int time, int base, long slackMs, boolean onlyChecks, long[] durationsMs) {}

    /** @param instantIsUnanswered whether an answer at the very moment of the release stands for none */
    public Durations(Network network, boolean instantIsUnanswered) {
        this.network = network;
        this.instantIsUnanswered = instantIsUnanswered;
    }

    /**
     * Adds a way of giving a time as a duration, and gives the array for its milliseconds, by row. They are negative for a
     * time before its base, and {@link #NONE} where this way gives none. Only one way may give a row's time.
     *
     * @param onlyChecks whether the row's clock is billed where the two agree
     */
    public long[] addKind(Column time, Column base, long unitMs, boolean onlyChecks) {
        Kind added = new Kind(
                Column.CALL_TIMES.indexOf(time),
                Column.CALL_TIMES.indexOf(base),
                SLACK_MS + unitMs,
                onlyChecks,
                new long[Cells.ROWS]);
        kinds = Stream.concat(Stream.of(kinds), Stream.of(added))
                .sorted(comparingInt(Kind::time))
                .toArray(Kind[]::new);
        passes = Stream.of(kinds).anyMatch(kind -> kind.base >= kind.time) ? TIMES : 1;
        return added.durationsMs;
    }

    /** Completes the times that a row's clock gives, and says what is wrong with them, if anything. */
    @Nullable
    String complete(int row, long[] times) {
        String wrong = kinds.length == 0 ? null : apply(row, times);
        if (instantIsUnanswered && times[ANSWERED] == times[RELEASED]) {
            times[ANSWERED] = Times.NONE;
        }
        return wrong;
    }

    private @Nullable String apply(int row, long[] times) {
        System.arraycopy(times, 0, byDuration, 0, TIMES);
        int given = 1;
        for (int pass = 0; pass < Math.min(passes, given); pass++) {
            given = workOut(row);
        }
        for (Kind kind : kinds) {
            String wrong = kind.durationsMs[row] == NONE ? null : settle(kind, row, times);
            if (wrong != null) {
                return wrong;
            }
        }
        return null;
    }

    /** Says how many of the row's times have a duration. */
    private int workOut(int row) {
        int given = 0;
        for (Kind kind : kinds) {
            if (kind.durationsMs[row] != NONE) {
                long baseMs = byDuration[kind.base];
                long timeMs = baseMs + kind.durationsMs[row];
                byDuration[kind.time] = baseMs != Times.NONE && Times.isPlausible(timeMs) ? timeMs : Times.NONE;
                given++;
            }
        }
        return given;
    }

    /** Holds a time against the row's clock, and takes one of the two. */
    private @Nullable String settle(Kind kind, int row, long[] times) {
        long timeMs = byDuration[kind.time];
        long clockMs = times[kind.time];
        if (timeMs == Times.NONE) {
            long lengthMs = Math.abs(kind.durationsMs[row]);
            return kind.onlyChecks && lengthMs > kind.slackMs ? lacksBase(kind, lengthMs) : null;
        }
        boolean differs = clockMs != Times.NONE && Math.abs(timeMs - clockMs) > kind.slackMs;
        times[kind.time] = kind.onlyChecks && !differs ? clockMs : timeMs;
        return differs ? contradiction(kind, clockMs, Math.abs(timeMs - clockMs)) : null;
    }

    private static String lacksBase(Kind kind, long lengthMs) {
        return "it has a duration of " + Decimals.seconds(lengthMs) + " s, but " + Column.CALL_TIMES.get(kind.base)
                + " is missing";
    }

    private @Nullable String contradiction(Kind kind, long clockMs, long apartMs) {
        return isClockChange(clockMs, apartMs)
                ? null
                : "its duration puts " + Column.CALL_TIMES.get(kind.time) + " " + Decimals.seconds(apartMs)
                        + " s from where its own times do";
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
