package io.offhook.input.capture;

import io.offhook.input.tap.HeardStretch;
import io.offhook.model.call.Times;
import java.util.List;

/**
 * One direction of a signalling link as one capture hears it. It ends a {@link HeardStretch} at each silence that may be a
 * gap, and leaves the verdict to the core, which may know the link from other captures too.
 */
final class TappedLink {
    /** Pauses are remembered over at least this many messages and this long. */
    private static final int WINDOW_MESSAGES = 64;

    private static final long WINDOW_MS = Times.MINUTE_MS;

    /** Time that goes back further than this means another capture, joined on. */
    private static final long FURTHEST_BACK_MS = 5 * Times.MINUTE_MS;

    final int id;
    final int port;

    private final TapWatch tap;
    private final RecentMessages recent;
    private int numberBits;
    private boolean carriesSignalling;
    private boolean unreported;
    private boolean dropped;

    private HeardStretch.Start start = HeardStretch.Start.CAPTURE;
    private long firstMs = Times.NONE;
    private long lastMs;
    private long firstNumber;
    private long lastNumber;

    private int steps;
    private int skips;
    private long widestSkip;
    private long windowStartMs;
    private int windowMessages;
    private long windowPauseMs;
    private long earlierPauseMs;
    private long longestPauseMs;

    TappedLink(TapWatch tap, int id, int port, int numberBits) {
        this.tap = tap;
        this.id = id;
        this.port = port;
        this.numberBits = numberBits;
        this.recent = new RecentMessages(tap, numberBits);
    }

    /** Only such links are reported. */
    void carrySignalling() {
        carriesSignalling = true;
    }

    void onDropped() {
        dropped = true;
    }

    /** Gives the time at which the message was first heard, so that a copy sent again is a duplicate like any other. */
    long hearMessage(long timeMs, long number, int sum) {
        long earlierMs = recent.add(timeMs, number, sum);
        if (earlierMs == Times.NONE) {
            hear(timeMs, number);
        }
        return earlierMs == Times.NONE ? timeMs : earlierMs;
    }

    void hear(long timeMs, long number) {
        if (!Times.isPlausible(timeMs)) {
            return;
        }
        if (firstMs == Times.NONE || timeMs < lastMs - FURTHEST_BACK_MS) {
            begin(HeardStretch.Start.CAPTURE, timeMs, number);
        } else {
            goOn(timeMs, number);
        }
        dropped = false;
        tap.lastNumber = number;
        if (!unreported) {
            unreported = true;
            tap.onNews(this);
        }
    }

    private void goOn(long timeMs, long number) {
        long pauseMs = Math.max(0, timeMs - lastMs);
        // A fill-in unit repeats the number of the last message.
        boolean repeats = number == lastNumber && numberBits < Integer.SIZE;
        long skipped = numberBits == 0 ? -1 : repeats ? 0 : HeardStretch.skipped(numberBits, lastNumber, number);
        if (skipped > 0 && number == tap.lastNumber + 1 && numberBits == Integer.SIZE) {
            // Some probes number all their packets in one series, which says nothing of any one link.
            numberBits = 0;
        }
        boolean suspect = pauseMs >= HeardStretch.SHORTEST_GAP_MS && skipped != 0 && mayBeGap(pauseMs, skipped);
        if (suspect) {
            begin(dropped ? HeardStretch.Start.DROPS : HeardStretch.Start.SILENCE, timeMs, number);
        }
        if (!repeats) {
            countStep(skipped, suspect);
        }
        // A suspect silence counts for little: enough that a link which has really slowed is soon known to have.
        countPause(timeMs, suspect ? pauseMs / 10 : pauseMs);
        lastMs = Math.max(lastMs, timeMs);
        // A message that was overtaken by a few others leaves the count where it is.
        lastNumber = skipped < -1 && skipped > -HeardStretch.FURTHEST_OVERTAKEN ? lastNumber : number;
    }

    private boolean mayBeGap(long pauseMs, long skipped) {
        HeardStretch.Habits habits = habits();
        return dropped || habits.isTooLong(pauseMs) || (numberBits > 0 && skipped > 1 && !habits.isFiltered());
    }

    private void begin(HeardStretch.Start how, long timeMs, long number) {
        if (firstMs != Times.NONE && carriesSignalling) {
            tap.onEnded(stretch());
        }
        start = how;
        firstMs = timeMs;
        lastMs = timeMs;
        firstNumber = number;
        lastNumber = number;
        windowStartMs = how == HeardStretch.Start.CAPTURE ? timeMs : windowStartMs;
    }

    private void countStep(long skipped, boolean suspect) {
        skips += skipped == 0 ? 0 : 1;
        widestSkip = suspect ? widestSkip : Math.max(widestSkip, skipped);
        if (++steps == HeardStretch.Habits.STEPS_REMEMBERED) {
            steps /= 2;
            skips /= 2;
            widestSkip = skips == 0 ? 0 : widestSkip;
        }
    }

    private void countPause(long timeMs, long pauseMs) {
        longestPauseMs = Math.max(longestPauseMs, pauseMs);
        windowPauseMs = Math.max(windowPauseMs, pauseMs);
        if (++windowMessages >= WINDOW_MESSAGES && timeMs - windowStartMs >= WINDOW_MS) {
            earlierPauseMs = Math.max(1, windowPauseMs);
            windowStartMs = timeMs;
            windowMessages = 0;
            windowPauseMs = 0;
        }
    }

    private HeardStretch.Habits habits() {
        return new HeardStretch.Habits(
                steps,
                skips,
                widestSkip,
                earlierPauseMs == 0 ? 0 : Math.max(earlierPauseMs, windowPauseMs),
                longestPauseMs);
    }

    private HeardStretch stretch() {
        return new HeardStretch(id, start, firstMs, lastMs, numberBits, firstNumber, lastNumber, habits());
    }

    /** The stretch that is going on, from its start. */
    void report(List<HeardStretch> into) {
        unreported = false;
        if (carriesSignalling) {
            into.add(stretch());
        }
    }
}
