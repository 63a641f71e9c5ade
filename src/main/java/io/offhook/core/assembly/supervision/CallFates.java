package io.offhook.core.assembly.supervision;

import io.offhook.core.assembly.circuit.CircuitRows;
import io.offhook.core.assembly.circuit.KnownTrunks;
import io.offhook.core.assembly.circuit.LastCall;
import io.offhook.core.assembly.circuit.OfficeCalls;
import io.offhook.core.assembly.circuit.TrunkState;
import io.offhook.core.assembly.held.CallBounds;
import io.offhook.core.assembly.held.PendingRecords;
import io.offhook.input.record.PackedEvent;
import io.offhook.input.record.Reason;
import io.offhook.input.record.Refusal;
import io.offhook.input.record.Setup;
import io.offhook.input.record.Signal;
import io.offhook.input.record.SupervisionEvent;
import io.offhook.input.record.Verdict;
import io.offhook.model.call.Carrier;

/** Opens and closes the call on the circuit at the cursor, and tells the listener what has become of each of its records. */
final class CallFates {
    static final Verdict NO_SETUP = Verdict.suspended(Reason.NO_SETUP, "no opening was seen for this call");
    static final Verdict LATE =
            Verdict.suspended(Reason.LATE_EVENT, "a later event on its circuit had already been applied");
    static final Verdict ANSWER_MISSED =
            Verdict.suspended(Reason.ONE_SIDED, "a BYE ended it, but the 200 that answered it was not heard");
    private static final Verdict GLARE =
            Verdict.suspended(Reason.GLARE, "both sides seized the circuit, and nothing shows which call stood");
    private static final Verdict INCOMPLETE = Verdict.suspended(
            Reason.LATE_EVENT, "another event from the time of this call came too late to be applied");
    private static final Verdict TOO_MANY =
            Verdict.suspended(Reason.TOO_MANY_OPEN_CALLS, "its end office already has max_open_calls calls open");

    private final CircuitRows circuit;
    private final PendingRecords records;
    private final KnownTrunks trunks;
    private final OpenCall call;
    private final TapChecks tap;
    private final CallListener listener;
    private final int mostOpenCalls;

    /** The opening of the call that the listener has just been given, until it is settled. */
    private long entered = PendingRecords.NONE;

    CallFates(
            CircuitRows circuit,
            PendingRecords records,
            KnownTrunks trunks,
            OpenCall call,
            TapChecks tap,
            CallListener listener,
            int mostOpenCalls) {
        this.circuit = circuit;
        this.records = records;
        this.trunks = trunks;
        this.call = call;
        this.tap = tap;
        this.listener = listener;
        this.mostOpenCalls = mostOpenCalls;
    }

    void open(long event) {
        OfficeCalls office = trunk().office;
        if (office.open >= mostOpenCalls) {
            circuit.setLastCall(LastCall.NONE, null);
            settleAt(0, TOO_MANY, records.bounds(circuit.held(0)));
            return;
        }
        trunk().onOpened(PackedEvent.timeMs(event), circuit.heardMs());
        circuit.extendCall();
    }

    /** After a failed continuity check, a switch repeats the attempt on another circuit by itself. */
    Verdict verdictOnEnding(long end) {
        return verdictOnEnding(end, PackedEvent.is(end, Signal.COT));
    }

    Verdict verdictOnEnding(long end, boolean triedAgain) {
        if (call.isInGlare()) {
            return GLARE;
        } else if (circuit.has(CircuitRows.INCOMPLETE)) {
            return INCOMPLETE;
        } else if (call.isTestCall()) {
            return Verdict.IGNORED;
        }
        Verdict doubt = tap.doubt(trunk());
        entered = doubt == null ? circuit.held(0) : PendingRecords.NONE;
        return doubt == null ? listener.onCall(trunk(), call.endedBy(end, triedAgain)) : doubt;
    }

    /** Suspends the open call, if there is one. No duration is invented for it. */
    void abandon(String why, CallBounds bounds) {
        if (circuit.callSize() > 0) {
            close(
                    call.isInGlare()
                            ? GLARE
                            : call.isTestCall() ? Verdict.IGNORED : Verdict.suspended(Reason.NO_RELEASE, why),
                    bounds);
            circuit.setLastCall(LastCall.NONE, null);
        }
    }

    void close(Verdict verdict, CallBounds bounds) {
        for (int i = 0; i < circuit.callSize(); i++) {
            settle(circuit.event(i), circuit.held(i), verdict, bounds);
        }
        circuit.removeCall();
        circuit.set(CircuitRows.INCOMPLETE, false);
        trunk().onClosed();
    }

    void settleAt(int index, Verdict verdict, CallBounds bounds) {
        settle(circuit.event(index), circuit.held(index), verdict, bounds);
        circuit.remove(index);
    }

    void settle(long event, long held, Verdict verdict, CallBounds bounds) {
        if (held == PendingRecords.NONE) {
            return;
        }
        Refusal refusal = verdict.refusal();
        if (refusal == null) {
            listener.onSettled(
                    trunk(), event, verdict.outcome(), records.stream(held).loadDay());
            if (PendingRecords.hasSetup(held) && held != entered) {
                listener.onSpareOpening(() -> records.arrival(held), verdict.outcome());
            }
        } else if (PackedEvent.role(event) != SupervisionEvent.Role.COVERED || verdict.equals(LATE)) {
            // A group reset that ended a call on a further circuit is no record of its own. The call's suspended
            // events remember it in their CallBounds.
            suspend(event, held, refusal, bounds);
        }
        entered = held == entered ? PendingRecords.NONE : entered;
        records.release(held);
    }

    private void suspend(long event, long held, Refusal refusal, CallBounds bounds) {
        int carrier = PendingRecords.hasSetup(held) ? records.setup(held, new Setup()).carrier : Carrier.NONE;
        CallBounds tighter = new CallBounds(
                Math.min(bounds.notAfterMs(), records.bounds(held).notAfterMs()), bounds.resetMs());
        listener.onSuspended(trunk(), event, carrier, records.arrival(held), refusal, tighter);
    }

    TrunkState trunk() {
        return trunks.get(circuit.trunk());
    }
}
