package io.offhook.core.supervision;

import io.offhook.core.circuit.CircuitRows;
import io.offhook.core.circuit.LastCall;
import io.offhook.core.held.CallBounds;
import io.offhook.core.held.PendingRecords;
import io.offhook.input.chunk.CapturedMessage;
import io.offhook.input.record.PackedEvent;
import io.offhook.input.record.Refusal;
import io.offhook.input.record.Signal;
import io.offhook.input.record.Verdict;

/**
 * How the second edition assembled SIP: all that shares a Call-ID is one call, which ends with the last of its INVITEs and
 * answered dialogs. Only messages that it journaled come here, and all others go to {@link LegAssembler}.
 */
final class SecondEditionDialog {

    private static final int MOST_EVENTS = 64;

    private enum Step {
        REPEAT,
        NO_EFFECT,
        PROGRESS,
        BRANCH,
        END,
        /** It ends a call whose answer must have been missed. */
        END_IN_DOUBT,
        /** The call has come back on its own trunk group. */
        LOOP
    }

    private final CircuitRows circuit;
    private final PendingRecords records;
    private final OpenCall call;

    private final CallFates fates;

    SecondEditionDialog(CircuitRows circuit, PendingRecords records, OpenCall call, CallFates fates) {
        this.fates = fates;
        this.circuit = circuit;
        this.records = records;
        this.call = call;
    }

    void apply(long event) {
        int next = circuit.callSize();
        if (next == 0) {
            if (follows(circuit.lastCall(), event)) {
                Refusal refusal = circuit.lastRefusal();
                fates.settleAt(0, refusal == null ? Verdict.IGNORED : Verdict.suspended(refusal), CallBounds.NONE);
            } else if (PackedEvent.is(event, Signal.IAM)) {
                fates.open(event);
            } else {
                fates.settleAt(0, CallFates.NO_SETUP, CallBounds.NONE);
            }
            return;
        }
        switch (next()) {
            case REPEAT -> fates.settleAt(next, Verdict.DUPLICATE, CallBounds.NONE);
            case NO_EFFECT -> fates.settleAt(next, Verdict.IGNORED, CallBounds.NONE);
            case PROGRESS -> circuit.extendCall();
            case BRANCH -> {
                circuit.setEvent(next, PackedEvent.as(event, Signal.BRANCH));
                circuit.extendCall();
            }
            case LOOP -> {
                fates.abandon("its Call-ID came back on the same trunk group", CallBounds.NONE);
                fates.open(event);
            }
            case END -> endDialog(event, fates.verdictOnEnding(event));
            case END_IN_DOUBT -> endDialog(event, CallFates.ANSWER_MISSED);
        }
    }

    private void endDialog(long event, Verdict verdict) {
        for (int i = circuit.size() - 1; i > circuit.callSize(); i--) {
            if (repeatsInvite(i)) {
                fates.settleAt(i, Verdict.DUPLICATE, CallBounds.NONE);
            }
        }
        circuit.extendCall();
        fates.close(verdict, CallBounds.NONE);
        circuit.setLastCall(
                LastCall.of(
                        verdict.outcome(),
                        PackedEvent.timeMs(event),
                        PackedEvent.sender(event),
                        PackedEvent.is(event, Signal.REL)),
                verdict.refusal());
    }

    private Step next() {
        int next = circuit.callSize();
        Signal signal = signal(next);
        if (signal == Signal.REL) {
            return onBye(next);
        }
        if (signal == Signal.IAM && PackedEvent.sender(circuit.event(next)) != call.caller()) {
            return Step.LOOP;
        }
        boolean repeats = signal == Signal.IAM
                ? invited(transaction(next), next)
                : signal == Signal.ANM
                        ? has(Signal.ANM, next, CapturedMessage.DIALOG_OFFSET, dialog(next))
                                && invited(transaction(next), next)
                        : has(signal, next, CapturedMessage.TRANSACTION_OFFSET, transaction(next));
        if (repeats) {
            return signal == Signal.IAM || signal == Signal.ANM ? Step.REPEAT : Step.NO_EFFECT;
        }
        if (signal == Signal.IAM) {
            return next < MOST_EVENTS ? Step.BRANCH : Step.NO_EFFECT;
        }
        if (!invited(transaction(next), circuit.size()) || (signal != Signal.ANM && call.isAnswered())) {
            // It belongs to a re-INVITE, or to a fork that has lost.
            return Step.NO_EFFECT;
        }
        return signal == Signal.REFUSAL && isLastRefusal(next)
                ? Step.END
                : next < 2 * MOST_EVENTS ? Step.PROGRESS : Step.NO_EFFECT;
    }

    private Step onBye(int next) {
        if (!call.isAnswered()) {
            return Step.END_IN_DOUBT;
        }
        if (has(Signal.REL, next, CapturedMessage.DIALOG_OFFSET, dialog(next))
                || !has(Signal.ANM, next, CapturedMessage.DIALOG_OFFSET, dialog(next))) {
            return Step.NO_EFFECT;
        }
        for (int i = 1; i < next; i++) {
            if (signal(i) == Signal.ANM && !has(Signal.REL, next + 1, CapturedMessage.DIALOG_OFFSET, dialog(i))) {
                return Step.PROGRESS;
            }
        }
        return Step.END;
    }

    /** False while another INVITE is unsettled, or if a retry or a crossing 200 follows at once. */
    private boolean isLastRefusal(int next) {
        for (int i = 0; i < next; i++) {
            if (isInvite(i) && !has(Signal.REFUSAL, next + 1, CapturedMessage.TRANSACTION_OFFSET, transaction(i))) {
                return false;
            }
        }
        for (int i = next + 1;
                i < circuit.size() && circuit.timeMs(i) - circuit.timeMs(next) <= LastCall.CROSSING_MS;
                i++) {
            if (signal(i) == Signal.ANM || (signal(i) == Signal.IAM && !invited(transaction(i), next))) {
                return false;
            }
        }
        return true;
    }

    /** Whether an event that waits is one of the call's INVITEs again. */
    private boolean repeatsInvite(int index) {
        return signal(index) == Signal.IAM && invited(transaction(index), circuit.callSize());
    }

    /**
     * Whether an event on an idle circuit belongs to the call that ended there last. An answer to a call that was
     * refused does not.
     */
    private static boolean follows(long last, long event) {
        return last != LastCall.NONE
                && (LastCall.isCleared(last)
                        ? !PackedEvent.is(event, Signal.IAM)
                                || PackedEvent.timeMs(event) - LastCall.endedMs(last) <= LastCall.CROSSING_MS
                        : PackedEvent.is(event, Signal.REFUSAL) || PackedEvent.is(event, Signal.ACM));
    }

    private boolean invited(int transaction, int before) {
        for (int i = 0; i < before; i++) {
            if (isInvite(i) && transaction(i) == transaction) {
                return true;
            }
        }
        return false;
    }

    private boolean has(Signal signal, int before, int offset, int value) {
        for (int i = 1; i < before; i++) {
            if (signal(i) == signal && records.word(circuit.held(i), offset) == value) {
                return true;
            }
        }
        return false;
    }

    private boolean isInvite(int index) {
        return signal(index) == Signal.IAM || signal(index) == Signal.BRANCH;
    }

    private Signal signal(int index) {
        return PackedEvent.signal(circuit.event(index));
    }

    private int transaction(int index) {
        return records.word(circuit.held(index), CapturedMessage.TRANSACTION_OFFSET);
    }

    private int dialog(int index) {
        return records.word(circuit.held(index), CapturedMessage.DIALOG_OFFSET);
    }
}
