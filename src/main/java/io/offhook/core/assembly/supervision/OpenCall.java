package io.offhook.core.assembly.supervision;

import io.offhook.core.assembly.circuit.CircuitRows;
import io.offhook.core.assembly.circuit.LastCall;
import io.offhook.core.assembly.held.CallBounds;
import io.offhook.core.assembly.held.PendingRecords;
import io.offhook.input.record.CallRecord;
import io.offhook.input.record.PackedEvent;
import io.offhook.input.record.Setup;
import io.offhook.input.record.Side;
import io.offhook.input.record.Signal;
import io.offhook.model.call.Times;
import java.util.Arrays;

/** Reads the call that is open on the circuit at the cursor. Its first event opens it; a second opening means glare. */
final class OpenCall {
    /** Signalling gives up on an unacknowledged call well within this, so a later opening is a new call. */
    static final long SETUP_MS = 60_000;

    static final int NONE = -1;

    private static final int MOST_EVENTS = 32;

    private final CircuitRows circuit;
    private final PendingRecords records;
    private final SignalledCall ended;
    private final Setup one = new Setup();
    private final Setup other = new Setup();
    private final long[] firstMs = new long[Signal.values().length];

    OpenCall(CircuitRows circuit, PendingRecords records) {
        this.circuit = circuit;
        this.records = records;
        this.ended = new SignalledCall(() -> records.arrival(circuit.held(0)).origin());
    }

    long openedMs() {
        return circuit.timeMs(0);
    }

    Side caller() {
        return PackedEvent.sender(circuit.event(0));
    }

    CallBounds bounds() {
        return records.bounds(circuit.held(0));
    }

    /** The time after which no event can belong to it. */
    long limitMs() {
        return Math.min(PackedEvent.laterMs(circuit.event(0)) + Times.LONGEST_CALL_MS, bounds().notAfterMs());
    }

    boolean isTestCall() {
        return PackedEvent.isTestCall(circuit.event(0)) && !isInGlare();
    }

    boolean isInGlare() {
        return circuit.callSize() > 1 && PackedEvent.signal(circuit.event(1)).opens();
    }

    boolean hasBackwardMessage() {
        return !PackedEvent.signal(circuit.event(circuit.callSize() - 1)).opens();
    }

    boolean isAnswered() {
        for (int i = 1; i < circuit.callSize(); i++) {
            if (PackedEvent.signal(circuit.event(i)).answers()) {
                return true;
            }
        }
        return false;
    }

    /** The index of the SUS since which the called party has been on hook, or {@link #NONE}. */
    int hangUp() {
        int hangUp = NONE;
        boolean answered = false;
        for (int i = 1; i < circuit.callSize(); i++) {
            Signal signal = PackedEvent.signal(circuit.event(i));
            answered |= signal.answers();
            if (signal == Signal.RES) {
                hangUp = NONE;
            } else if (signal == Signal.SUS && answered && hangUp == NONE) {
                hangUp = i;
            }
        }
        return hangUp;
    }

    /** The index of its oldest SUS or RES, if it has so many events that one must make room; otherwise {@link #NONE}. */
    int surplus() {
        for (int i = 1; i < circuit.callSize() && circuit.callSize() >= MOST_EVENTS; i++) {
            if (PackedEvent.signal(circuit.event(i)).suspendsOrResumes()) {
                return i;
            }
        }
        return NONE;
    }

    /** Whether an event can only be of a later call or an idle circuit, so that this call's release was missed. */
    boolean isContradictedBy(long event) {
        Signal signal = PackedEvent.signal(event);
        if (!signal.replies()) {
            // A reservation may cross the other side's IAM.
            return signal == Signal.CCR
                    || (signal == Signal.COT && isAnswered())
                    || (signal == Signal.CRM && PackedEvent.timeMs(event) - openedMs() > LastCall.CROSSING_MS);
        }
        if (signal != Signal.EXM && PackedEvent.sender(event) == caller() && !isInGlare()) {
            return true;
        }
        for (int i = 1; i < circuit.callSize(); i++) {
            long earlier = circuit.event(i);
            if ((PackedEvent.is(earlier, signal) || PackedEvent.is(earlier, Signal.ANM))
                    && PackedEvent.timeMs(event) - PackedEvent.timeMs(earlier) > LastCall.CROSSING_MS) {
                return true;
            }
        }
        return false;
    }

    /** Whether an event is the last call's release complete, come just after this call's opening. */
    boolean isClearedBefore(long event) {
        return PackedEvent.is(event, Signal.RLC)
                && PackedEvent.timeMs(event) - openedMs() <= LastCall.CROSSING_MS
                && !LastCall.isReserved(circuit.lastCall())
                && LastCall.claims(circuit.lastCall(), event);
    }

    /** Whether an event that came too late to be applied could have changed the time of this call. */
    boolean needed(long late) {
        Signal signal = PackedEvent.signal(late);
        long sinceMs = PackedEvent.timeMs(late) - openedMs();
        return sinceMs >= 0
                && (signal.ends()
                        || signal.suspendsOrResumes()
                        || (signal.answers() && !isAnswered())
                        || (signal.opens() && sinceMs > LastCall.LINK_SKEW_MS));
    }

    boolean isRepeatedBy(long event, long held) {
        if (PackedEvent.signal(event).suspendsOrResumes()) {
            return repeatsSuspendOrResume(event);
        }
        if (!PackedEvent.signal(event).opens()) {
            // Feature Group D winks more than once.
            return PackedEvent.is(event, Signal.WINK) ? circuit.callSize() >= MOST_EVENTS : sent(event);
        }
        // A capture that starts between a message and its retransmission cannot know the copy by its number.
        long copyMs = PendingRecords.isTapped(held) ? LastCall.CROSSING_MS : LastCall.LINK_SKEW_MS;
        for (int i = 0; i < circuit.callSize(); i++) {
            if (PackedEvent.signal(circuit.event(i)).opens()
                    && PackedEvent.timeMs(event) - circuit.timeMs(i) <= (hasBackwardMessage() ? copyMs : SETUP_MS)
                    && records.setup(circuit.held(i), one).hasSameNumbersAs(records.setup(held, other))) {
                return true;
            }
        }
        return false;
    }

    /** Two that are further apart are both kept while there is room, since the one between them may yet come. */
    private boolean repeatsSuspendOrResume(long event) {
        for (int i = circuit.callSize() - 1; i > 0; i--) {
            Signal earlier = PackedEvent.signal(circuit.event(i));
            if (earlier.suspendsOrResumes()) {
                return PackedEvent.is(event, earlier)
                        && (PackedEvent.timeMs(event) - circuit.timeMs(i) <= LastCall.LINK_SKEW_MS
                                || circuit.callSize() >= MOST_EVENTS);
            }
        }
        return false;
    }

    private boolean sent(long event) {
        for (int i = 1; i < circuit.callSize(); i++) {
            long earlier = circuit.event(i);
            if (PackedEvent.signal(earlier) == PackedEvent.signal(event)
                    && PackedEvent.sender(earlier) == PackedEvent.sender(event)) {
                return true;
            }
        }
        return false;
    }

    boolean collidesWith(long rival) {
        return circuit.callSize() == 1
                && PackedEvent.sender(rival) != caller()
                && PackedEvent.timeMs(rival) - openedMs() <= SETUP_MS;
    }

    /** The result is valid until the next call here. */
    SignalledCall endedBy(long end, boolean triedAgain) {
        boolean later = PackedEvent.hasLaterTime(circuit.event(0)) && takesLaterTimes(end);
        Arrays.fill(firstMs, Times.NONE);
        // The events are read from last to first, so that the earliest of each kind is the one kept.
        for (int i = circuit.callSize() - 1; i > 0; i--) {
            long event = circuit.event(i);
            if (!PackedEvent.is(event, Signal.WINK) || PackedEvent.sender(event) != Side.OFFICE) {
                firstMs[PackedEvent.signalNumber(event)] =
                        later ? PackedEvent.laterMs(event) : PackedEvent.timeMs(event);
            }
        }
        long opening = circuit.event(0);
        long answerMs = firstMs[Signal.ANSWER.ordinal()];
        long anmMs = firstMs[Signal.ANM.ordinal()];
        ended.multifrequency = PackedEvent.is(opening, Signal.SEIZE);
        ended.winkMs = firstMs[Signal.WINK.ordinal()];
        ended.exitMs = firstMs[Signal.EXM.ordinal()];
        ended.addressCompleteMs = firstMs[Signal.ACM.ordinal()];
        ended.place = records.placeOf(circuit.held(0));
        CallRecord record = ended.record;
        records.setup(circuit.held(0), record.setup);
        record.forgetId();
        record.features = triedAgain ? CallRecord.TRIED_AGAIN : 0;
        record.circuit = circuit.circuit();
        record.seizedMs = later ? PackedEvent.laterMs(opening) : PackedEvent.timeMs(opening);
        record.answeredMs = anmMs == Times.NONE || (ended.multifrequency && answerMs != Times.NONE) ? answerMs : anmMs;
        int hangUp = firstMs[Signal.SUS.ordinal()] == Times.NONE ? NONE : hangUp();
        record.releasedMs = hangUp == NONE
                ? PackedEvent.timeMs(end)
                : later ? PackedEvent.laterMs(circuit.event(hangUp)) : circuit.timeMs(hangUp);
        return ended;
    }

    /**
     * When clocks go back, a local time in the repeated hour has two meanings. A call that opens then takes the later
     * one, which makes it shortest, if its end still comes last.
     */
    private boolean takesLaterTimes(long end) {
        for (int i = 0; i < circuit.callSize(); i++) {
            long laterMs = PackedEvent.laterMs(circuit.event(i));
            if (laterMs > PackedEvent.timeMs(end) || laterMs < PackedEvent.laterMs(circuit.event(0))) {
                return false;
            }
        }
        return !PackedEvent.hasLaterTime(end);
    }
}
