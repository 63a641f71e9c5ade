package io.offhook.core.assembly.supervision.twin;

import io.offhook.input.record.Side;
import io.offhook.input.record.Signal;
import io.offhook.model.call.Times;
import java.util.ArrayList;
import java.util.List;
import java.util.function.ToLongFunction;

/** The events of a call that has not ended, in order. The first opens it; a second opening means glare. */
final class PlainOpenCall {
    static final long LINK_SKEW_MS = 1000;
    private static final long SETUP_MS = 60_000;
    private static final int MOST_EVENTS = 32;

    final List<PlainEvent> events = new ArrayList<>();
    boolean incomplete;

    PlainEvent opening() {
        return events.get(0);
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

    /** The first SUS after the answer that no RES follows. */
    PlainEvent hangUp() {
        return events.stream()
                .dropWhile(held -> !held.signal().answers())
                .filter(held -> held.signal() == Signal.SUS
                        && events.stream().skip(events.indexOf(held)).noneMatch(later -> later.signal() == Signal.RES))
                .findFirst()
                .orElse(null);
    }

    boolean isContradictedBy(PlainEvent held) {
        Signal signal = held.signal();
        if (!signal.replies()) {
            return (signal == Signal.CRM && held.timeMs() - opening().timeMs() > PlainLastCall.CROSSING_MS)
                    || signal == Signal.CCR
                    || (signal == Signal.COT && isAnswered());
        }
        boolean fromCaller = signal != Signal.EXM && held.sender() == opening().sender() && !isInGlare();
        return fromCaller
                || events.stream()
                        .filter(earlier -> earlier.signal() == signal || earlier.signal() == Signal.ANM)
                        .anyMatch(earlier -> held.timeMs() - earlier.timeMs() > PlainLastCall.CROSSING_MS);
    }

    boolean needed(PlainEvent late) {
        long sinceMs = late.timeMs() - opening().timeMs();
        return late.signal().opens()
                ? sinceMs > LINK_SKEW_MS
                : sinceMs >= 0
                        && (late.signal().ends()
                                || late.signal().suspendsOrResumes()
                                || (late.signal().answers() && !isAnswered()));
    }

    boolean isRepeatedBy(PlainEvent held) {
        if (held.signal().suspendsOrResumes()) {
            return events.stream()
                    .filter(earlier -> earlier.signal().suspendsOrResumes())
                    .reduce((earlier, later) -> later)
                    .filter(last -> last.signal() == held.signal() && held.timeMs() - last.timeMs() <= LINK_SKEW_MS)
                    .isPresent();
        }
        if (held.signal() == Signal.WINK) {
            return events.size() >= MOST_EVENTS;
        }
        if (!held.signal().opens()) {
            return events.stream()
                    .anyMatch(earlier -> earlier.signal() == held.signal() && earlier.sender() == held.sender());
        }
        return events.stream()
                .filter(earlier -> earlier.signal().opens()
                        && earlier.sender() == held.sender()
                        && earlier.called() == held.called())
                .anyMatch(earlier ->
                        held.timeMs() - earlier.timeMs() <= (hasBackwardMessage() ? LINK_SKEW_MS : SETUP_MS));
    }

    boolean collidesWith(PlainEvent rival) {
        return events.size() == 1
                && rival.sender() != opening().sender()
                && rival.timeMs() - opening().timeMs() <= SETUP_MS;
    }

    /** A backward message goes to the call that stands, so the call its sender opened has lost. */
    PlainEvent yieldTo(Side backwardSender) {
        return events.remove(opening().sender() == backwardSender ? 0 : 1);
    }

    PlainSignalledCall endedBy(PlainEvent end) {
        boolean multifrequency = opening().signal() == Signal.SEIZE;
        PlainEvent answer = first(multifrequency ? Signal.ANSWER : Signal.ANM);
        boolean later = takesLaterTimes(end);
        ToLongFunction<PlainEvent> time = mark -> mark == null ? Times.NONE : later ? mark.laterMs() : mark.timeMs();
        return new PlainSignalledCall(
                opening().id(),
                multifrequency,
                time.applyAsLong(opening()),
                time.applyAsLong(first(Signal.WINK)),
                time.applyAsLong(first(Signal.EXM)),
                time.applyAsLong(first(Signal.ACM)),
                time.applyAsLong(answer != null ? answer : first(multifrequency ? Signal.ANM : Signal.ANSWER)),
                hangUp() == null ? end.timeMs() : time.applyAsLong(hangUp()));
    }

    private boolean takesLaterTimes(PlainEvent end) {
        return opening().timeMs() != opening().laterMs()
                && end.timeMs() == end.laterMs()
                && events.stream()
                        .allMatch(held -> held.laterMs() <= end.timeMs()
                                && held.laterMs() >= opening().laterMs());
    }

    /** A wink counts only from the carrier. */
    private PlainEvent first(Signal signal) {
        return events.stream()
                .filter(held -> held.signal() == signal && (signal != Signal.WINK || held.sender() != Side.OFFICE))
                .findFirst()
                .orElse(null);
    }
}
