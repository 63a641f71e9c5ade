package io.offhook.report.compare;

import io.offhook.model.call.Times;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Pairs the calls of two sets that have the same direction and numbers. Each is paired once, with the nearest in time. Seizures are
 * tried first, and then answers and releases.
 */
public final class Matching {
    public static final long USUAL_TOLERANCE_MS = 5000;

    /** A carrier's record may start at the answer, which can be this long after the seizure. */
    private static final long LONGEST_SET_UP_MS = 3 * Times.MINUTE_MS;

    /** Takes a pair, or a call that is on one side only. */
    interface Visitor {
        void accept(@Nullable Call ours, @Nullable Call theirs);
    }

    private final long toleranceMs;
    private final long offsetMs;
    private final Visitor visitor;
    private final PairingWindow bySeizure;
    private final PairingWindow byLaterTimes;

    /** @param offsetMs how far their clock is ahead of ours */
    Matching(long toleranceMs, long offsetMs, Visitor visitor) {
        this.toleranceMs = toleranceMs;
        this.offsetMs = offsetMs;
        this.visitor = visitor;
        this.byLaterTimes = new PairingWindow(
                new PairingWindow.Rule(
                        List.of(Call::answeredMs, Call::releasedMs),
                        toleranceMs,
                        toleranceMs + LONGEST_SET_UP_MS,
                        offsetMs),
                visitor,
                (call, isOurs) -> visitor.accept(isOurs ? call : null, isOurs ? null : call));
        this.bySeizure = new PairingWindow(
                new PairingWindow.Rule(List.of(Call::seizedMs), toleranceMs, toleranceMs, offsetMs),
                visitor,
                byLaterTimes::add);
    }

    /** Whether two records with the same direction and numbers would be matched, with equal durations, under the usual tolerance. */
    public static boolean isSameCall(long seizedMs, long ms, long otherSeizedMs, long otherMs) {
        return Math.abs(seizedMs - otherSeizedMs) <= USUAL_TOLERANCE_MS && Math.abs(ms - otherMs) <= USUAL_TOLERANCE_MS;
    }

    void match(SortedCalls ours, SortedCalls theirs) {
        for (Call name = SortedCalls.firstName(ours, theirs);
                name != null;
                name = SortedCalls.firstName(ours, theirs)) {
            matchNamesakes(name, ours, theirs);
        }
    }

    private void matchNamesakes(Call name, SortedCalls ours, SortedCalls theirs) {
        Call our = ours.take(name);
        Call their = theirs.take(name);
        boolean areAlone = !ours.isAt(name) && !theirs.isAt(name);
        if (our == null || their == null || (areAlone && areNear(our, their) && our.mayPairWith(their))) {
            visitor.accept(our, their);
            return;
        }
        // While the sides are near they take turns, so that a crowd of calls at one time does not fill the window from
        // one side.
        for (boolean wasOurs = false; our != null || their != null; ) {
            if (our != null && (their == null || (areNear(our, their) ? !wasOurs : leadMs(our, their) > 0))) {
                bySeizure.add(our, true);
                our = ours.take(name);
                wasOurs = true;
            } else if (their != null) {
                bySeizure.add(their, false);
                their = theirs.take(name);
                wasOurs = false;
            }
        }
        bySeizure.finish();
        byLaterTimes.finish();
    }

    private boolean areNear(Call ours, Call theirs) {
        return Math.abs(leadMs(ours, theirs)) <= toleranceMs;
    }

    /** How long before theirs ours was seized. */
    private long leadMs(Call ours, Call theirs) {
        return theirs.seizedMs() - offsetMs - ours.seizedMs();
    }
}
