package io.offhook.core.assembly.supervision;

import io.offhook.core.assembly.circuit.CircuitRows;
import io.offhook.core.assembly.circuit.LastCall;
import io.offhook.core.assembly.held.CallBounds;
import io.offhook.input.record.Outcome;
import io.offhook.input.record.PackedEvent;
import io.offhook.input.record.Reason;
import io.offhook.input.record.Refusal;
import io.offhook.input.record.Side;
import io.offhook.input.record.Signal;
import io.offhook.input.record.Verdict;
import io.offhook.model.call.Times;
import java.util.function.Supplier;

/**
 * The rules by which SIP messages become calls. A call is a leg: one Call-ID and From tag, in one direction, on one trunk
 * group, for one carrier. It may have several INVITEs and several answered dialogs, and ends with the last of them.
 */
final class LegAssembler {
    private static final int MOST_EVENTS = 128;

    /** An INVITE that comes this long after another is no parallel fork: the other's address has had time to reply. */
    private static final long FAILOVER_MS = 400;

    private static final Verdict BYE_MISSED =
            Verdict.suspended(Reason.NO_RELEASE, "the reply to a BYE was heard, but not the BYE");

    private final CircuitRows circuit;
    private final Legs legs;
    private final Retries retries;
    private final CallFates fates;

    LegAssembler(CircuitRows circuit, Legs legs, Retries retries, CallFates fates) {
        this.retries = retries;
        this.circuit = circuit;
        this.legs = legs;
        this.fates = fates;
    }

    /** Applies the first message that waits. If it only shows that a leg was over, it goes on waiting, for the next call here. */
    void applyNext() {
        if (circuit.callSize() >= MOST_EVENTS) {
            giveUpAll("its Call-ID has more than " + MOST_EVENTS + " messages open at once", CallBounds.NONE);
        }
        int next = circuit.callSize();
        bringRequestForward(next);
        long timeMs = circuit.timeMs(next);
        legs.sort();
        switch (legs.signal(next)) {
            case IAM -> onInvite(next);
            case REL -> onBye(next);
            case RLC, UCIC -> onReplyToBye(next);
            default -> onResponse(next);
        }
        circuit.setAppliedMs(timeMs);
    }

    /** A proxy's workers race, so a reply can be stamped just before its request. */
    private void bringRequestForward(int next) {
        if (!legs.isInvite(next) && !legs.is(next, Signal.REL) && legs.requestOf(next, 0, next) == Legs.NONE) {
            int request = legs.requestOf(next, next + 1, circuit.size());
            if (request != Legs.NONE && circuit.timeMs(request) - circuit.timeMs(next) <= LastCall.LINK_SKEW_MS) {
                circuit.bringForward(request, next);
            }
        }
    }

    private void onInvite(int next) {
        long event = circuit.event(next);
        if (legs.requestOf(next, 0, next) != Legs.NONE || legs.hasEnded(next)) {
            fates.settleAt(next, Verdict.DUPLICATE, CallBounds.NONE);
            return;
        }
        if (mayHaveComeBefore(next) && legs.isRefusedAsMerged(next)) {
            ignoreMerged(next);
            return;
        }
        int leg = legs.find(next);
        if (next == 0) {
            fates.open(event);
        } else if (leg == Legs.NONE) {
            legs.extend(next);
        } else if (isTooLateToJoin(leg, next)) {
            giveUp(
                    leg,
                    "a new call took its Call-ID before any release was seen",
                    new CallBounds(circuit.timeMs(next), Times.NONE));
        } else {
            circuit.setEvent(next, PackedEvent.as(event, Signal.BRANCH));
            legs.extend(leg);
        }
    }

    /** A carrier's first INVITE may have come on another trunk group. The office's only one has met a loop, and is an attempt. */
    private boolean mayHaveComeBefore(int invite) {
        return invite > 0 || circuit.lastCall() != LastCall.NONE || legs.sender(invite) == Side.CARRIER;
    }

    /** It is remembered as ended, so that its refusal and its copies have no effect either. */
    private void ignoreMerged(int invite) {
        EndedRequests.add(circuit, legs.sender(invite), legs.transaction(invite));
        if (invite == 0 && circuit.lastCall() == LastCall.NONE) {
            circuit.setLastCall(LastCall.endedBy(circuit.event(invite), Outcome.IGNORED), null);
        }
        ignore(invite);
    }

    private boolean isTooLateToJoin(int leg, int invite) {
        int answer = legs.answer(leg);
        return answer == Legs.NONE
                ? circuit.timeMs(invite) - circuit.timeMs(legs.last(leg, any -> true)) > OpenCall.SETUP_MS
                : circuit.timeMs(invite) - circuit.timeMs(answer) > LastCall.CROSSING_MS;
    }

    /** A response to an INVITE, or a CANCEL. */
    private void onResponse(int next) {
        int leg = legs.find(next);
        Signal signal = legs.signal(next);
        if (leg == Legs.NONE) {
            onStray(next);
        } else if (signal == Signal.ANM && legs.hasInDialog(leg, Signal.ANM, next)) {
            fates.settleAt(next, Verdict.DUPLICATE, CallBounds.NONE);
        } else if (signal != Signal.ANM
                && (legs.answer(leg) != Legs.NONE || legs.hasInTransaction(leg, signal, next))) {
            // It comes from a fork that has lost, or adds nothing to the one before.
            ignore(next);
        } else {
            legs.extend(leg);
            if (signal == Signal.REFUSAL
                    && isRefused(leg, legs.sender(next) == legs.sender(leg))
                    && !goesOn(leg, next)) {
                endUnanswered(leg, next);
            }
        }
    }

    /**
     * Whether none of a leg's INVITEs can still be answered. One that has had no response is given up once another has been
     * tried in its place.
     *
     * @param surely whether even one that was sent at the same moment as the next is given up, as when the caller cancels
     */
    private boolean isRefused(int leg, boolean surely) {
        int latest = legs.last(leg, legs::isInvite);
        return !legs.has(
                leg,
                invite -> legs.isInvite(invite)
                        && !legs.hasInTransaction(leg, Signal.REFUSAL, invite)
                        && (invite == latest
                                || legs.hasInTransaction(leg, Signal.ACM, invite)
                                || (!surely && circuit.timeMs(latest) - circuit.timeMs(invite) < FAILOVER_MS)));
    }

    /** Whether a retry, a 2xx that crossed a CANCEL, or ringing at a slow address follows a refusal at once. */
    private boolean goesOn(int leg, int refusal) {
        for (int i = refusal + 1;
                i < circuit.size() && circuit.timeMs(i) - circuit.timeMs(refusal) <= LastCall.CROSSING_MS;
                i++) {
            boolean isRetry = legs.is(i, Signal.IAM) && legs.requestOf(i, 0, refusal) == Legs.NONE && !legs.hasEnded(i);
            if ((isRetry || legs.is(i, Signal.ANM) || (legs.is(i, Signal.ACM) && isAwaited(leg, i)))
                    && legs.find(i) == leg) {
                return true;
            }
        }
        return false;
    }

    private boolean isAwaited(int leg, int response) {
        return !legs.hasInTransaction(leg, Signal.REFUSAL, response);
    }

    /** A caller may give up with a BYE in place of a CANCEL. The refusal that follows shows that no answer was missed. */
    private void endUnanswered(int leg, int refusal) {
        int latest = legs.last(leg, legs::isInvite);
        int bye = legs.first(
                leg,
                i -> i > latest
                        && i < refusal
                        && legs.is(i, Signal.REL)
                        && circuit.timeMs(refusal) - circuit.timeMs(i) <= EndedRequests.RESENDING_MS);
        bill(
                leg,
                refusal,
                circuit.timeMs(bye == Legs.NONE ? refusal : bye),
                retries.isTriedAgain(leg, circuit.timeMs(refusal)));
    }

    private void onBye(int next) {
        int leg = legs.hasEnded(next) ? Legs.NONE : legs.find(next);
        if (leg == Legs.NONE) {
            onStray(next);
        } else if (legs.requestOf(next, 0, next) != Legs.NONE) {
            ignore(next);
        } else {
            legs.extend(leg);
            if (legs.hasInDialog(leg, Signal.ANM, next)
                    && !legs.has(leg, i -> legs.is(i, Signal.ANM) && !legs.hasInDialog(leg, Signal.REL, i))) {
                bill(leg, next, circuit.timeMs(next), false);
            }
        }
    }

    private void onReplyToBye(int next) {
        int bye = legs.requestOf(next, 0, next);
        int leg = bye != Legs.NONE ? legs.legOf(bye) : legs.hasEnded(next) ? Legs.NONE : legs.withTagsOf(next);
        int answer = leg == Legs.NONE ? Legs.NONE : legs.answer(leg);
        if (answer == Legs.NONE) {
            ignore(next);
        } else if (bye == Legs.NONE
                && (legs.hasInDialog(leg, Signal.ANM, next) || (legs.is(next, Signal.RLC) && legs.isFirstAndOnly()))) {
            legs.extend(leg);
            close(leg, next, () -> BYE_MISSED, CallBounds.NONE);
        } else if (bye > answer
                && legs.is(next, Signal.RLC)
                && isOwn(leg, bye)
                && !legs.hasInDialog(leg, Signal.ANM, bye)) {
            // The BYE had another To tag than the answer, and the other side has taken it all the same.
            legs.extend(leg);
            bill(leg, bye, circuit.timeMs(bye), false);
            // Should the answer's own BYE come after all, the call was billed short. That BYE must then be suspended.
            circuit.setLastCall(LastCall.withoutClearing(circuit.lastCall()), circuit.lastRefusal());
        } else {
            ignore(next);
        }
    }

    /** Where the Call-ID has had other legs, a BYE with a To tag that this leg never heard is more likely theirs. */
    private boolean isOwn(int leg, int bye) {
        return legs.isFirstAndOnly() || legs.hasInDialog(leg, Signal.ACM, bye);
    }

    /** A message of no open leg. It may belong to a re-INVITE, or to the leg that ended last, whose fate it then shares. */
    private void onStray(int next) {
        long last = circuit.lastCall();
        boolean hungUp = LastCall.isCleared(last);
        boolean isExpected = switch (legs.signal(next)) {
            case ANM ->
                answersReinvite(next)
                        || (hungUp
                                && (legs.hasEnded(next)
                                        || circuit.timeMs(next) - LastCall.endedMs(last)
                                                <= EndedRequests.RESENDING_MS));
            case REL ->
                hungUp
                        || legs.hasEnded(next)
                        || (last != LastCall.NONE
                                && circuit.timeMs(next) - LastCall.endedMs(last) <= LastCall.CROSSING_MS);
            default -> next > 0 || last != LastCall.NONE;
        };
        Refusal refusal = next == 0 ? circuit.lastRefusal() : null;
        fates.settleAt(
                next,
                !isExpected ? CallFates.NO_SETUP : refusal == null ? Verdict.IGNORED : Verdict.suspended(refusal),
                CallBounds.NONE);
    }

    private boolean answersReinvite(int next) {
        int leg = legs.withTagsOf(next);
        return leg != Legs.NONE && legs.answer(leg) != Legs.NONE;
    }

    private void ignore(int next) {
        fates.settleAt(next, Verdict.IGNORED, CallBounds.NONE);
    }

    void giveUpAll(String why, CallBounds bounds) {
        while (circuit.callSize() > 0) {
            legs.sort();
            giveUp(0, why, bounds);
        }
        circuit.setLastCall(LastCall.NONE, null);
    }

    /** Nothing more will come for a leg. It is still billed if it was only waiting for an address that never replied. */
    private void giveUp(int leg, String why, CallBounds bounds) {
        boolean unanswered = legs.answer(leg) == Legs.NONE;
        if (unanswered && isRefused(leg, true)) {
            endUnanswered(leg, legs.last(leg, i -> legs.is(i, Signal.REFUSAL)));
        } else {
            Verdict verdict = unanswered && legs.has(leg, i -> legs.is(i, Signal.REL))
                    ? CallFates.ANSWER_MISSED
                    : Verdict.suspended(Reason.NO_RELEASE, why);
            close(leg, legs.last(leg, any -> true), () -> verdict, bounds);
        }
    }

    private void bill(int leg, int end, long releasedMs, boolean triedAgain) {
        long release = PackedEvent.at(circuit.event(end), releasedMs);
        close(leg, end, () -> fates.verdictOnEnding(release, triedAgain), CallBounds.NONE);
    }

    /** Gives a leg its verdict, for which it must lie as any call does, and then puts the other legs back. */
    private void close(int leg, int end, Supplier<Verdict> judge, CallBounds bounds) {
        dropWaitingCopies(leg);
        long ending = circuit.event(end);
        Side caller = legs.sender(leg);
        boolean incomplete = circuit.has(CircuitRows.INCOMPLETE);
        int open = circuit.callSize();
        int own = layOutAlone(leg, end);
        circuit.setCallSize(own - 1);
        Verdict verdict = judge.get();
        circuit.extendCall();
        fates.close(verdict, bounds);
        boolean hungUp = PackedEvent.is(ending, Signal.REL) || Legs.repliesToBye(ending);
        circuit.setLastCall(
                LastCall.asLegOf(
                        caller,
                        LastCall.of(verdict.outcome(), PackedEvent.timeMs(ending), PackedEvent.sender(ending), hungUp)),
                verdict.refusal());
        int others = open - own;
        for (int i = 0; i < others; i++) {
            circuit.bringForward(circuit.size() - others + i, i);
        }
        circuit.setCallSize(others);
        if (others > 0) {
            circuit.set(CircuitRows.INCOMPLETE, incomplete);
            fates.trunk().onOpened(circuit.timeMs(0), circuit.heardMs());
        }
    }

    /** Only a few requests are remembered once their leg has ended, so copies of its INVITEs that wait are settled now. */
    private void dropWaitingCopies(int leg) {
        for (int i = circuit.size() - 1; i >= circuit.callSize(); i--) {
            int original = legs.is(i, Signal.IAM) ? legs.requestOf(i, 0, circuit.callSize()) : Legs.NONE;
            if (original != Legs.NONE && legs.legOf(original) == leg) {
                fates.settleAt(i, Verdict.DUPLICATE, CallBounds.NONE);
            }
        }
    }

    /** Puts a leg's messages first and its end last among them, then those that wait, then the other legs'. Gives how many it has. */
    private int layOutAlone(int leg, int end) {
        int open = circuit.callSize();
        int own = 0;
        int endAt = 0;
        for (int i = leg; i < open; i++) {
            if (legs.legOf(i) == leg) {
                if (legs.isInvite(i) || legs.is(i, Signal.REL)) {
                    EndedRequests.add(circuit, legs.sender(i), legs.transaction(i));
                }
                endAt = i == end ? own : endAt;
                circuit.bringForward(i, own++);
            }
        }
        for (int i = endAt + 1; i < own; i++) {
            circuit.bringForward(i, i - 1);
        }
        for (int i = open; i < circuit.size(); i++) {
            circuit.bringForward(i, own + i - open);
        }
        return own;
    }
}
