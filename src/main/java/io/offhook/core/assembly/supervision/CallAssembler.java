package io.offhook.core.assembly.supervision;

import io.offhook.core.assembly.circuit.CircuitRows;
import io.offhook.core.assembly.circuit.Circuits;
import io.offhook.core.assembly.circuit.IdleReset;
import io.offhook.core.assembly.circuit.KnownTrunks;
import io.offhook.core.assembly.circuit.LastCall;
import io.offhook.core.assembly.held.CallBounds;
import io.offhook.core.assembly.held.PendingRecords;
import io.offhook.core.tap.LinkLog;
import io.offhook.core.tap.OfficeLog;
import io.offhook.input.frame.BillingScope;
import io.offhook.input.record.Outcome;
import io.offhook.input.record.PackedEvent;
import io.offhook.input.record.Refusal;
import io.offhook.input.record.Side;
import io.offhook.input.record.Signal;
import io.offhook.input.record.SupervisionEvent;
import io.offhook.input.record.Verdict;
import io.offhook.input.sip.SipDecoder;
import io.offhook.model.call.Times;

/**
 * The rules by which events become calls. It works on one circuit at a time: the one that the cursor of {@link
 * CircuitRows} is on.
 */
final class CallAssembler {

    private final CircuitRows circuit;
    private final PendingRecords records;

    private final OpenCall call;
    private final ReorderWindow window;
    private final TapChecks tap;
    private final CallFates fates;
    private final LegAssembler legs;
    private final Switchboard.Limits limits;

    CallAssembler(
            Circuits circuits,
            KnownTrunks trunks,
            LinkLog links,
            OfficeLog heard,
            BillingScope scope,
            Switchboard.Limits limits,
            CallListener listener) {
        this.circuit = circuits.rows;
        this.records = circuits.records;

        this.call = new OpenCall(circuit, records);
        this.window = new ReorderWindow(circuit, call);
        this.tap = new TapChecks(circuit, records, call, links, heard, limits.acceptsGaps());
        this.fates = new CallFates(circuit, records, trunks, call, tap, listener, limits.mostOpenCalls());
        Legs sorted = new Legs(circuit, records, trunks, new SipDecoder(scope));
        this.legs = new LegAssembler(circuit, sorted, new Retries(circuits, trunks, sorted, scope.areaCodes()), fates);
        this.limits = limits;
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

    void onEarlyEvent(long event, long held, long othersFromMs) {
        if (PackedEvent.timeMs(event) < circuit.appliedMs()) {
            onLate(event, held);
        } else {
            circuit.addWaiting(event, held);
            applyBefore(Math.min(PackedEvent.timeMs(event), othersFromMs) - limits.windowMs());
        }
    }

    private void onLate(long event, long held) {
        if (isSip(held) && circuit.callSize() == 0 && Legs.repliesToBye(event)) {
            fates.settle(event, held, Verdict.IGNORED, CallBounds.NONE);
            return;
        }
        if (circuit.callSize() > 0 && call.needed(event)) {
            circuit.set(CircuitRows.INCOMPLETE, true);
        }
        boolean opens = PackedEvent.signal(event).opens() && !isSip(held);
        fates.settle(
                event,
                held,
                CallFates.LATE,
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
        Verdict verdict = fates.verdictOnEnding(release);
        if (verdict.refusal() != null) {
            end(release, circuit.held(end), verdict);
            circuit.setAppliedMs(PackedEvent.timeMs(release));
            return false;
        }
        long complete = circuit.event(end + 1);
        circuit.extendCall();
        circuit.extendCall();
        fates.close(verdict, CallBounds.NONE);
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
        if (isSip(circuit.held(circuit.callSize()))) {
            legs.applyNext();
            return;
        }
        if (circuit.callSize() == 0 || !onBusy(event)) {
            onIdle(event);
        }
        circuit.setAppliedMs(timeMs);
    }

    private boolean isSip(long held) {
        return SupervisionEvent.isDialog(circuit.circuit()) && PendingRecords.isTapped(held);
    }

    /** Gives up whatever is open on the circuit. No duration is invented for it. */
    void abandon(String why, CallBounds bounds) {
        if (circuit.callSize() > 0 && isSip(circuit.held(circuit.callSize() - 1))) {
            legs.giveUpAll(why, bounds);
        } else {
            fates.abandon(why, bounds);
        }
    }

    /**
     * Applies an event to a circuit with an open call. False if the event only showed that the call was over, and must
     * still be applied to the idle circuit.
     */
    private boolean onBusy(long event) {
        Signal signal = PackedEvent.signal(event);
        long held = circuit.held(circuit.callSize());
        if (signal.opens()) {
            return onSecondOpening(event, held);
        } else if (call.isContradictedBy(event)) {
            abandon(
                    "a message that cannot be its own (" + signal + ") shows that its release was missed",
                    new CallBounds(PackedEvent.timeMs(event), Times.NONE));
            return false;
        } else if (call.isClearedBefore(event)) {
            joinLastCall(event);
        } else if (signal.ends()) {
            end(event, held, fates.verdictOnEnding(event));
        } else if (signal == Signal.CRM) {
            fates.settleAt(circuit.callSize(), Verdict.IGNORED, CallBounds.NONE);
        } else if (call.isRepeatedBy(event, held)) {
            fates.settleAt(circuit.callSize(), Verdict.DUPLICATE, CallBounds.NONE);
        } else {
            progress(event);
        }
        return true;
    }

    private boolean onSecondOpening(long event, long held) {
        boolean unbroken = !tap.missed(held, call.openedMs(), PackedEvent.timeMs(event));
        if (unbroken && call.isRepeatedBy(event, held)) {
            fates.settleAt(circuit.callSize(), Verdict.DUPLICATE, CallBounds.NONE);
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
            fates.open(event);
        } else if (signal == Signal.CRM) {
            fates.settleAt(0, Verdict.IGNORED, CallBounds.NONE);
            circuit.setLastCall(LastCall.reservedBy(event), null);
        } else if (LastCall.claims(last, event)
                && !tap.missed(circuit.held(0), LastCall.endedMs(last), PackedEvent.timeMs(event))) {
            joinLastCall(event);
        } else {
            onStray(event, signal);
        }
    }

    private void onStray(long event, Signal signal) {
        boolean maintenance =
                signal == Signal.RSC || signal == Signal.UCIC || signal == Signal.COT || signal == Signal.CCR;
        Verdict verdict = maintenance ? Verdict.IGNORED : CallFates.NO_SETUP;
        if (maintenance && signal != Signal.CCR) {
            circuit.setIdleReset(IdleReset.of(PackedEvent.timeMs(event), circuit.appliedMs()));
        }
        fates.settleAt(0, verdict, records.bounds(circuit.held(0)));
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
        fates.settleAt(circuit.callSize(), verdict, records.bounds(circuit.held(circuit.callSize())));
        circuit.setLastCall(LastCall.after(last, event), refusal);
    }

    /**
     * Adds an event to the open call. In glare both sides have opened one. A reply is sent by the side that gave way,
     * so the opening that this side sent is dropped.
     */
    private void progress(long event) {
        Side sender = PackedEvent.sender(event);
        if (call.isInGlare() && !call.hasBackwardMessage() && sender != Side.UNKNOWN) {
            fates.settleAt(call.caller() == sender ? 0 : 1, Verdict.IGNORED, CallBounds.NONE);
        }
        int surplus = PackedEvent.signal(event).suspendsOrResumes() ? call.surplus() : OpenCall.NONE;
        if (surplus != OpenCall.NONE) {
            fates.settleAt(surplus, Verdict.IGNORED, CallBounds.NONE);
        }
        circuit.extendCall();
    }

    private void end(long event, long held, Verdict verdict) {
        long timeMs = PackedEvent.timeMs(event);
        circuit.extendCall();
        boolean recorded = held != PendingRecords.NONE && PackedEvent.role(event) != SupervisionEvent.Role.COVERED;
        fates.close(
                verdict,
                verdict.refusal() == null ? CallBounds.NONE : new CallBounds(timeMs, recorded ? Times.NONE : timeMs));
        remember(event, verdict);
    }

    private void remember(long end, Verdict verdict) {
        long last = LastCall.endedBy(end, verdict.outcome());
        circuit.setLastCall(last, LastCall.outcome(last) == Outcome.SUSPENDED ? verdict.refusal() : null);
    }
}
