package io.offhook.supervision;

import io.offhook.call.Times;
import io.offhook.record.Side;
import io.offhook.record.Signal;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The events of a call that has not ended, in order. The first opens it; a second opening means glare. */
final class OpenCall {
    /** Signalling gives up on an unacknowledged call well within this, so a later opening is a new call. */
    private static final long SETUP_MS = 60_000;
    /** Two links' copies of one message are this close at most. */
    private static final long LINK_SKEW_MS = 1000;

    private static final int MOST_EVENTS = 32;

    final List<Held> events;

    OpenCall(List<Held> events) {
        this.events = events;
    }

    Held opening() {
        return events.get(0);
    }

    /** The time after which no event can belong to it. */
    long limitMs() {
        return Math.min(
                opening().event().laterMs() + Times.LONGEST_CALL_MS,
                opening().fence().notAfterMs());
    }

    boolean isInGlare() {
        return events.size() > 1 && events.get(1).signal().opens();
    }

    boolean hasBackwardMessage() {
        return !events.get(events.size() - 1).signal().opens();
    }

    boolean isAnswered() {
        return first(Signal.ANSWER) != null || first(Signal.ANM) != null;
    }

    boolean isRepeatedBy(Held held) {
        if (!held.signal().opens()) {
            // Feature Group D winks more than once.
            return held.signal() == Signal.WINK ? events.size() >= MOST_EVENTS : sent(held);
        }
        for (Held earlier : events) {
            if (earlier.signal().opens()
                    && earlier.setup().hasSameNumbersAs(held.setup())
                    && held.timeMs() - earlier.timeMs() <= (hasBackwardMessage() ? LINK_SKEW_MS : SETUP_MS)) {
                return true;
            }
        }
        return false;
    }

    boolean collidesWith(Held rival) {
        return events.size() == 1
                && rival.setup().direction != opening().setup().direction
                && rival.timeMs() - opening().timeMs() <= SETUP_MS;
    }

    /** A backward message goes to the call that stands, so the call its sender opened has lost. */
    Held yieldTo(Side backwardSender) {
        return events.remove(opening().event().sender() == backwardSender ? 0 : 1);
    }

    SignalledCall endedBy(Held end) {
        Held answer =
                first(opening().signal() == Signal.SEIZE || first(Signal.ANM) == null ? Signal.ANSWER : Signal.ANM);
        @Nullable
        Held[] marks = {
            opening(),
            first(Signal.WINK),
            first(Signal.EXM),
            first(Signal.ACM),
            answer == null ? first(Signal.ANM) : answer,
            end
        };
        long[] times = new long[marks.length];
        boolean later = takesLaterReadings(end);
        for (int i = 0; i < marks.length; i++) {
            Held mark = marks[i];
            times[i] = mark == null ? Times.NONE : later ? mark.event().laterMs() : mark.timeMs();
        }
        Held start = later
                ? new Held(
                        opening().event().atLaterReading(),
                        opening().arrival(),
                        opening().fence())
                : opening();
        return new SignalledCall(start, times[1], times[2], times[3], times[4], times[5]);
    }

    /** A call that opens in the hour that repeats is shortest at its second reading, if that keeps its end last. */
    private boolean takesLaterReadings(Held end) {
        return opening().timeMs() != opening().event().laterMs()
                && end.timeMs() == end.event().laterMs()
                && events.stream()
                        .allMatch(held -> held.event().laterMs() <= end.timeMs()
                                && held.event().laterMs() >= opening().event().laterMs());
    }

    private boolean sent(Held held) {
        for (Held earlier : events) {
            if (earlier.signal() == held.signal()
                    && earlier.event().sender() == held.event().sender()) {
                return true;
            }
        }
        return false;
    }

    /** A wink counts only from the carrier. */
    private @Nullable Held first(Signal signal) {
        for (Held held : events) {
            if (held.signal() == signal
                    && (signal != Signal.WINK || held.event().sender() != Side.OFFICE)) {
                return held;
            }
        }
        return null;
    }
}
