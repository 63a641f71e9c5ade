package io.offhook.core.assembly.supervision;

import io.offhook.core.assembly.circuit.CircuitRows;
import io.offhook.core.assembly.circuit.LastCall;
import io.offhook.input.record.PackedEvent;
import io.offhook.input.record.Side;
import io.offhook.input.record.Signal;
import io.offhook.input.record.SupervisionEvent;
import io.offhook.model.call.Times;
import org.jspecify.annotations.Nullable;

/** Chooses which of the events that wait on the circuit at the cursor is applied next. */
final class ReorderWindow {
    private final CircuitRows circuit;
    private final OpenCall call;

    ReorderWindow(CircuitRows circuit, OpenCall call) {
        this.circuit = circuit;
        this.call = call;
    }

    /**
     * When clocks go back, a local time in the repeated hour has two meanings. This takes the later one if the earlier
     * would run backwards on the circuit.
     */
    long inLikelyHour(long event, long windowMs) {
        if (!PackedEvent.hasLaterTime(event)) {
            return event;
        }
        long latestMs = circuit.size() == circuit.callSize() ? circuit.appliedMs() : circuit.timeMs(circuit.size() - 1);
        return PackedEvent.timeMs(event) + Math.min(windowMs, Times.MINUTE_MS) < latestMs
                ? PackedEvent.at(event, PackedEvent.laterMs(event))
                : event;
    }

    /** Moves the next event to the front of those that wait. */
    void chooseNext() {
        int front = circuit.callSize();
        if (circuit.timeMs(front) < circuit.appliedMs()) {
            // The message that it replies to had a later time and has been applied, so it takes that time too.
            circuit.setEvent(front, PackedEvent.at(circuit.event(front), circuit.appliedMs()));
        } else if (front + 1 < circuit.size()
                && circuit.timeMs(front + 1) - circuit.timeMs(front) <= LastCall.LINK_SKEW_MS) {
            chooseAmongClose(front);
        }
    }

    private void chooseAmongClose(int front) {
        int next = front;
        for (int i = front + 1; i < circuit.size() && circuit.timeMs(i) == circuit.timeMs(front); i++) {
            next = rank(circuit.event(i)) < rank(circuit.event(next)) ? i : next;
        }
        circuit.bringForward(next, front);
        long event = circuit.event(front);
        Signal cause = missingCause(event);
        if (cause != null) {
            bringCauseForward(front, cause);
        }
    }

    /** Orders events of the same instant as signalling would: a call progresses, ends and clears before the next. */
    private int rank(long event) {
        Signal signal = PackedEvent.signal(event);
        long last = circuit.lastCall();
        int stage;
        if (signal == Signal.RES && call.hangUp() != OpenCall.NONE) {
            stage = 0;
        } else if (circuit.callSize() > 0) {
            stage = signal.ends() ? 1 : signal.opens() ? 2 : call.isAnswered() ? 3 : 0;
        } else if (!LastCall.isCleared(last)
                && signal.ends()
                && LastCall.claims(last, event)
                && !LastCall.isRepeatedBy(last, event)) {
            stage = 0;
        } else {
            stage = signal.opens() ? 1 : signal.ends() ? 3 : 2;
        }
        return (stage * 32 + signal.ordinal()) * 4 + PackedEvent.sender(event).ordinal();
    }

    /** The message that an event replies to, if that has not been applied. */
    private @Nullable Signal missingCause(long event) {
        Signal signal = PackedEvent.signal(event);
        long last = circuit.lastCall();
        if (circuit.callSize() > 0) {
            // A SIP reply names its request, so LegAssembler has no need to guess.
            return signal == Signal.RLC && !call.isClearedBefore(event) && !SupervisionEvent.isDialog(circuit.circuit())
                    ? Signal.REL
                    : null;
        }
        return (signal.replies() || signal == Signal.REL || signal == Signal.REFUSAL) && !LastCall.claims(last, event)
                ? Signal.IAM
                : null;
    }

    /** Where each direction has a clock of its own, a reply can be stamped just before its cause. */
    private void bringCauseForward(int front, Signal cause) {
        long timeMs = circuit.timeMs(front);
        Side sender = PackedEvent.sender(circuit.event(front));
        for (int i = front + 1; i < circuit.size() && circuit.timeMs(i) - timeMs <= LastCall.LINK_SKEW_MS; i++) {
            long event = circuit.event(i);
            if (PackedEvent.is(event, Signal.RLC)) {
                return;
            }
            if (PackedEvent.is(event, cause) && sender != Side.UNKNOWN && PackedEvent.sender(event) == sender.other()) {
                // A release just before an IAM may as well belong to the previous call. It is taken for the new call's
                // only if a release complete directly follows that IAM.
                if (PackedEvent.is(circuit.event(front), Signal.REL)
                        && !(i + 1 < circuit.size() && PackedEvent.is(circuit.event(i + 1), Signal.RLC))) {
                    return;
                }
                // The first sign of a release ends the call.
                circuit.setEvent(i, cause == Signal.REL ? PackedEvent.at(event, timeMs) : event);
                circuit.bringForward(i, front);
                return;
            }
        }
    }
}
