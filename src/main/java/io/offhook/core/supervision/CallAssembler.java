package io.offhook.core.supervision;

import io.offhook.core.circuit.CircuitRows;
import io.offhook.core.circuit.IdleReset;
import io.offhook.core.circuit.KnownTrunks;
import io.offhook.core.circuit.LastCall;
import io.offhook.core.circuit.OfficeCalls;
import io.offhook.core.circuit.TrunkState;
import io.offhook.core.held.CallBounds;
import io.offhook.core.held.PendingRecords;
import io.offhook.core.tap.LinkLog;
import io.offhook.input.record.Outcome;
import io.offhook.input.record.PackedEvent;
import io.offhook.input.record.Reason;
import io.offhook.input.record.Refusal;
import io.offhook.input.record.Setup;
import io.offhook.input.record.Side;
import io.offhook.input.record.Signal;
import io.offhook.input.record.SupervisionEvent;
import io.offhook.input.record.Verdict;
import io.offhook.model.call.Carrier;
import io.offhook.model.call.Times;

/**
 * The rules by which events become calls. It works on one circuit at a time: the one that the cursor of {@link
 * CircuitRows} is on.
 */
final class CallAssembler {
    private static final Verdict NO_SETUP = Verdict.suspended(Reason.NO_SETUP, "no opening was seen for this call");
    private static final Verdict GLARE =
            Verdict.suspended(Reason.GLARE, "both sides seized the circuit, and nothing shows which call stood");
    private static final Verdict LATE =
            Verdict.suspended(Reason.LATE_EVENT, "a later event on its circuit had already been applied");
    private static final Verdict INCOMPLETE = Verdict.suspended(
            Reason.LATE_EVENT, "another event from the time of this call came too late to be applied");
    private static final Verdict TOO_MANY =
            Verdict.suspended(Reason.TOO_MANY_OPEN_CALLS, "its end office already has max_open_calls calls open");

    private static final Verdict ANSWER_MISSED =
            Verdict.suspended(Reason.ONE_SIDED, "a BYE ended it, but the 200 that answered it was not heard");

    private final CircuitRows circuit;
    private final PendingRecords records;
    private final KnownTrunks trunks;
    private final OpenCall call;
    private final ReorderWindow window;
    private final TapChecks tap;
    private final Dialog dialog;
    private final CallListener listener;
    private final Switchboard.Limits limits;

    CallAssembler(
            CircuitRows circuit,
            PendingRecords records,
            KnownTrunks trunks,
            LinkLog links,
            Switchboard.Limits limits,
            CallListener listener) {
        this.circuit = circuit;
        this.records = records;
        this.trunks = trunks;
        this.call = new OpenCall(circuit, records);
        this.window = new ReorderWindow(circuit, call);
        this.tap = new TapChecks(circuit, records, call, links, limits.acceptsGaps());
        this.dialog = new Dialog(circuit, records, call);
        this.limits = limits;
        this.listener = listener;
    }

    /**
     * @param futureMs times beyond this cannot have happened yet
     */
    void onEvent(long arrived, long held, long futureMs) {
        long event = window.inLikelyHour(arrived, limits.windowMs());
        long timeMs = PackedEvent.timeMs(event);
        if (circuit.appliedMs() > futureMs && timeMs <= futureMs) {
            // One misdated event must not make every true one after it late.
            abandon("it is dated in the future", CallBounds.NONE);
            circuit.setAppliedMs(Times.NONE);
            circuit.setLastCall(LastCall.NONE, null);
        }
        if (timeMs < circuit.appliedMs()) {
            onLate(event, held);
            return;
        }
        circuit.addWaiting(event, held);
        boolean full = circuit.size() - circuit.callSize() > limits.mostWaiting();
        applyBefore(full ? circuit.timeMs(circuit.callSize()) + 1 : timeMs - limits.windowMs());
    }

    private void onLate(long event, long held) {
        boolean doubts = PackedEvent.rules(event).doubtsCallsWithLateEvents();
        if (doubts && circuit.callSize() > 0 && call.needed(event)) {
            circuit.set(CircuitRows.INCOMPLETE, true);
        }
        boolean opens = doubts && PackedEvent.signal(event).opens();
        settle(
                event,
                held,
                LATE,
                new CallBounds(
                        Long.MAX_VALUE,
                        opens ? IdleReset.after(circuit.idleReset(), PackedEvent.timeMs(event)) : Times.NONE));
    }

    void applyBefore(long timeMs) {
        while (circuit.isDue(timeMs)) {
            window.chooseNext();
            applyNext();
        }
    }

    /**
     * Ends a call whose events are in the ordinary order, if its REL is the first that waits and its RLC is due too. This
     * is what {@link #applyBefore} would do with those two, in fewer steps.
     *
     * @return false if the full rules must go on from here
     */
    boolean endOrdinaryCall(long dueBeforeMs) {
        int end = circuit.callSize();
        long release = circuit.event(end);
        if (!PackedEvent.is(release, Signal.REL)
                || end + 2 >= circuit.size()
                || circuit.timeMs(end + 1) >= dueBeforeMs
                || circuit.timeMs(end) > call.limitMs()
                || tap.mayHaveMissed(PackedEvent.timeMs(release))) {
            return false;
        }
        Verdict verdict = verdictOnEnding(release);
        if (verdict.refusal() != null) {
            end(release, circuit.held(end), verdict);
            circuit.setAppliedMs(PackedEvent.timeMs(release));
            return false;
        }
        long complete = circuit.event(end + 1);
        circuit.extendCall();
        circuit.extendCall();
        close(verdict, CallBounds.NONE);
        circuit.setLastCall(LastCall.after(LastCall.endedBy(release, verdict.outcome()), complete), null);
        circuit.setAppliedMs(PackedEvent.timeMs(complete));
        return true;
    }

    private void applyNext() {
        long event = circuit.event(circuit.callSize());
        long timeMs = PackedEvent.timeMs(event);
        if (circuit.callSize() > 0 && timeMs > call.limitMs()) {
            abandon("no release was seen in time", call.bounds());
        }
        if (dialog.isAtCursor()) {
            onDialog(event);
        } else if (circuit.callSize() == 0 || !onBusy(event)) {
            onIdle(event);
        }
        circuit.setAppliedMs(timeMs);
    }

    private void onDialog(long event) {
        int next = circuit.callSize();
        if (next == 0) {
            if (Dialog.follows(circuit.lastCall(), event)) {
                Refusal refusal = circuit.lastRefusal();
                settleAt(0, refusal == null ? Verdict.IGNORED : Verdict.suspended(refusal), CallBounds.NONE);
            } else if (PackedEvent.is(event, Signal.IAM)) {
                open(event);
            } else {
                settleAt(0, NO_SETUP, CallBounds.NONE);
            }
            return;
        }
        switch (dialog.next()) {
            case REPEAT -> settleAt(next, Verdict.DUPLICATE, CallBounds.NONE);
            case NO_EFFECT -> settleAt(next, Verdict.IGNORED, CallBounds.NONE);
            case PROGRESS -> circuit.extendCall();
            case BRANCH -> {
                circuit.setEvent(next, PackedEvent.as(event, Signal.BRANCH));
                circuit.extendCall();
            }
            case LOOP -> {
                abandon("its Call-ID came back on the same trunk group", CallBounds.NONE);
                open(event);
            }
            case END -> endDialog(event, verdictOnEnding(event));
            case END_IN_DOUBT -> endDialog(event, ANSWER_MISSED);
        }
    }

    private void endDialog(long event, Verdict verdict) {
        for (int i = circuit.size() - 1; i > circuit.callSize(); i--) {
            if (dialog.repeatsInvite(i)) {
                settleAt(i, Verdict.DUPLICATE, CallBounds.NONE);
            }
        }
        circuit.extendCall();
        close(verdict, CallBounds.NONE);
        circuit.setLastCall(
                LastCall.of(
                        verdict.outcome(),
                        PackedEvent.timeMs(event),
                        PackedEvent.sender(event),
                        PackedEvent.is(event, Signal.REL)),
                verdict.refusal());
    }

    /**
     * Applies an event to a circuit with an open call. False if the event only showed that the call was over, and must
     * still be applied to the idle circuit.
     */
    private boolean onBusy(long event) {
        Signal signal = PackedEvent.signal(event);
        long held = circuit.held(circuit.callSize());
        boolean tellsApart = PackedEvent.rules(event).tellsCallsApartByTheirMessages();
        if (signal.opens()) {
            return onSecondOpening(event, held);
        } else if (tellsApart && call.isContradictedBy(event)) {
            abandon(
                    "a message that cannot be its own (" + signal + ") shows that its release was missed",
                    new CallBounds(PackedEvent.timeMs(event), Times.NONE));
            return false;
        } else if (tellsApart && call.isClearedBefore(event)) {
            joinLastCall(event);
        } else if (signal.ends()) {
            end(event, held, verdictOnEnding(event));
        } else if (call.isRepeatedBy(event, held)) {
            settleAt(circuit.callSize(), Verdict.DUPLICATE, CallBounds.NONE);
        } else {
            progress(event);
        }
        return true;
    }

    private boolean onSecondOpening(long event, long held) {
        boolean unbroken = !tap.missed(held, call.openedMs(), PackedEvent.timeMs(event));
        if (unbroken && call.isRepeatedBy(event, held)) {
            settleAt(circuit.callSize(), Verdict.DUPLICATE, CallBounds.NONE);
        } else if (unbroken && call.collidesWith(event)) {
            circuit.extendCall();
        } else {
            abandon(
                    "a new call took its circuit before any release was seen",
                    new CallBounds(PackedEvent.timeMs(event), Times.NONE));
            return false;
        }
        return true;
    }

    private void onIdle(long event) {
        Signal signal = PackedEvent.signal(event);
        long last = circuit.lastCall();
        if (signal.opens()) {
            open(event);
        } else if (LastCall.claims(last, event)
                && !tap.missed(circuit.held(0), LastCall.endedMs(last), PackedEvent.timeMs(event))) {
            joinLastCall(event);
        } else {
            onStray(event, signal);
        }
    }

    private void open(long event) {
        OfficeCalls office = trunk().office;
        if (office.open >= limits.mostOpenCalls()) {
            circuit.setLastCall(LastCall.NONE, null);
            settleAt(0, TOO_MANY, records.bounds(circuit.held(0)));
            return;
        }
        office.onOpened(PackedEvent.timeMs(event), circuit.heardMs());
        circuit.extendCall();
    }

    private void onStray(long event, Signal signal) {
        boolean maintenance =
                signal == Signal.RSC || signal == Signal.UCIC || signal == Signal.COT || signal == Signal.CCR;
        Verdict verdict = maintenance ? Verdict.IGNORED : NO_SETUP;
        if (maintenance && signal != Signal.CCR) {
            circuit.setIdleReset(IdleReset.of(PackedEvent.timeMs(event), circuit.appliedMs()));
        }
        settleAt(0, verdict, records.bounds(circuit.held(0)));
        if (maintenance || signal.ends()) {
            remember(event, verdict);
        } else {
            circuit.setLastCall(LastCall.NONE, null);
        }
    }

    private void joinLastCall(long event) {
        long last = circuit.lastCall();
        Refusal refusal = circuit.lastRefusal();
        Verdict verdict = LastCall.isRepeatedBy(last, event)
                ? Verdict.DUPLICATE
                : refusal == null ? Verdict.of(LastCall.outcome(last)) : Verdict.suspended(refusal);
        settleAt(circuit.callSize(), verdict, records.bounds(circuit.held(circuit.callSize())));
        circuit.setLastCall(LastCall.after(last, event), refusal);
    }

    /**
     * Adds an event to the open call. In glare both sides have opened one. A reply is sent by the side that gave way,
     * so the opening that this side sent is dropped.
     */
    private void progress(long event) {
        Side sender = PackedEvent.sender(event);
        if (call.isInGlare() && !call.hasBackwardMessage() && sender != Side.UNKNOWN) {
            settleAt(call.caller() == sender ? 0 : 1, Verdict.IGNORED, CallBounds.NONE);
        }
        circuit.extendCall();
    }

    private void end(long event, long held, Verdict verdict) {
        long timeMs = PackedEvent.timeMs(event);
        circuit.extendCall();
        boolean recorded = held != PendingRecords.NONE && PackedEvent.role(event) != SupervisionEvent.Role.COVERED;
        close(
                verdict,
                verdict.refusal() == null ? CallBounds.NONE : new CallBounds(timeMs, recorded ? Times.NONE : timeMs));
        remember(event, verdict);
    }

    private Verdict verdictOnEnding(long end) {
        if (call.isInGlare()) {
            return GLARE;
        } else if (circuit.has(CircuitRows.INCOMPLETE)) {
            return INCOMPLETE;
        } else if (call.isTestCall()) {
            return Verdict.IGNORED;
        }
        Verdict doubt = tap.doubt(trunk());
        return doubt == null ? listener.onCall(trunk(), call.endedBy(end)) : doubt;
    }

    private void remember(long end, Verdict verdict) {
        long last = LastCall.endedBy(end, verdict.outcome());
        circuit.setLastCall(last, LastCall.outcome(last) == Outcome.SUSPENDED ? verdict.refusal() : null);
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

    private void close(Verdict verdict, CallBounds bounds) {
        for (int i = 0; i < circuit.callSize(); i++) {
            settle(circuit.event(i), circuit.held(i), verdict, bounds);
        }
        circuit.removeCall();
        circuit.set(CircuitRows.INCOMPLETE, false);
        OfficeCalls office = trunk().office;
        office.open--;
        office.changed = true;
    }

    private void settleAt(int index, Verdict verdict, CallBounds bounds) {
        settle(circuit.event(index), circuit.held(index), verdict, bounds);
        circuit.remove(index);
    }

    private void settle(long event, long held, Verdict verdict, CallBounds bounds) {
        if (held == PendingRecords.NONE) {
            return;
        }
        Refusal refusal = verdict.refusal();
        if (refusal == null) {
            listener.onSettled(event, verdict.outcome(), records.stream(held).loadDay());
        } else if (PackedEvent.role(event) != SupervisionEvent.Role.COVERED || verdict.equals(LATE)) {
            // A group reset that ended a call on a further circuit is no record of its own. The call's suspended
            // events remember it in their CallBounds.
            suspend(event, held, refusal, bounds);
        }
        records.release(held);
    }

    private void suspend(long event, long held, Refusal refusal, CallBounds bounds) {
        int carrier = PendingRecords.hasSetup(held) ? records.setup(held, new Setup()).carrier : Carrier.NONE;
        CallBounds tighter = new CallBounds(
                Math.min(bounds.notAfterMs(), records.bounds(held).notAfterMs()), bounds.resetMs());
        listener.onSuspended(trunk(), event, carrier, records.arrival(held), refusal, tighter);
    }

    private TrunkState trunk() {
        return trunks.get(circuit.trunk());
    }
}
