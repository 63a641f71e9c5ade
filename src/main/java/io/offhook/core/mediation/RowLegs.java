package io.offhook.core.mediation;

import io.offhook.core.circuit.LastCall;
import io.offhook.model.call.Times;
import io.offhook.model.network.Network;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/**
 * Finds which of the calls that share an id a further row belongs to. A switch may retry, redirect or forward under one id, and
 * each leg is a call of its own.
 */
final class RowLegs {
    /** A retry follows its refusal within this, as in a capture. */
    private static final long RETRY_MS = LastCall.CROSSING_MS;

    /** When both sides hang up, the second is reported within this. */
    private static final long SECOND_HANG_UP_MS = 5 * Times.MINUTE_MS;

    private RowLegs() {}

    /**
     * Those among the known that are one call with a row.
     *
     * @param usualCarrier that of the row's trunk group
     */
    static List<JoinedCall> of(JoinedCall row, List<JoinedCall> known, int usualCarrier) {
        if (!row.isStarted()) {
            return known.stream().filter(call -> mayEnd(row, call)).max(likeliestToBeEndedBy(row)).stream()
                    .toList();
        }
        List<JoinedCall> same = new ArrayList<>(known.stream()
                .filter(call -> call.isStarted()
                        && isOneSeizure(call, row)
                        && !isRetriedElsewhere(call, row, usualCarrier)
                        && !isRetriedElsewhere(row, call, usualCarrier))
                .toList());
        JoinedCall started = same.stream().reduce(row, (one, other) -> one.join(other, true));
        List<JoinedCall> hangUps = known.stream()
                .filter(call -> !call.isStarted() && mayEnd(call, started))
                .toList();
        long firstMs =
                hangUps.stream().mapToLong(call -> call.call().releasedMs).min().orElse(0);
        hangUps.stream()
                .filter(call -> call.knowsSetUp() || call.call().releasedMs - firstMs <= SECOND_HANG_UP_MS)
                .forEach(same::add);
        return same;
    }

    private static boolean mayEnd(JoinedCall hangUp, JoinedCall call) {
        long sinceMs = hangUp.call().releasedMs - call.call().seizedMs;
        // A retry has a set-up of its own, which lies between the call's first and its answer.
        long setUpMs = hangUp.call().seizedMs;
        boolean isOfItsSetUp = setUpMs >= call.call().seizedMs - JoinedCall.TOUCHING_MS
                && setUpMs <= call.call().answeredMs + JoinedCall.TOUCHING_MS;
        return call.isStarted()
                && call.isAnswered()
                && sinceMs >= -JoinedCall.TOUCHING_MS
                && sinceMs <= Times.LONGEST_CALL_MS
                && (!hangUp.isPlaced() || isOnOneTrunk(hangUp, call))
                && (!hangUp.knowsSetUp() || !call.knowsSetUp() || isOfItsSetUp);
    }

    /** A hang-up that does not say where it was goes to a call that seems to be there, then to one that lacks its end, then to the latest. */
    private static Comparator<JoinedCall> likeliestToBeEndedBy(JoinedCall hangUp) {
        return Comparator.comparing((JoinedCall call) -> !call.isEnded() && isOnOneTrunk(hangUp, call))
                .thenComparing(call -> !call.isEnded())
                .thenComparingLong(call -> call.call().seizedMs);
    }

    private static boolean isOneSeizure(JoinedCall one, JoinedCall other) {
        JoinedCall earlier = one.call().seizedMs <= other.call().seizedMs ? one : other;
        JoinedCall later = earlier.equals(one) ? other : one;
        long apartMs = later.call().seizedMs - earlier.call().seizedMs;
        long sinceEndMs = later.call().seizedMs - earlier.call().releasedMs;
        if (!isOnOneTrunk(one, other) || apartMs > Times.LONGEST_CALL_MS) {

            return false;
        } else if (apartMs <= JoinedCall.TOUCHING_MS) {
            return true;
        } else if (!earlier.isEnded() && !later.knowsSetUp()) {
            // An answer or an interim report, of a call that is still going on.
            return true;
        } else if (!earlier.isAnswered()) {
            return sinceEndMs <= RETRY_MS;
        } else if (later.knowsSetUp() && later.isAnswered() && (!earlier.isEnded() || earlier.hasHangUpRow())) {
            // Each reports an answer of its own, so only set-ups that came before the first answer can be forks of one
            // call.
            return later.call().seizedMs <= earlier.call().answeredMs;
        }
        return sinceEndMs <= JoinedCall.TOUCHING_MS;
    }

    /** Whether a refused attempt was followed by one for another carrier, as after a redirect. */
    private static boolean isRetriedElsewhere(JoinedCall refused, JoinedCall next, int usualCarrier) {
        return refused.isEnded()
                && !refused.isAnswered()
                && (next.isAnswered() || next.call().seizedMs != refused.call().seizedMs)
                && carrier(refused, usualCarrier) != carrier(next, usualCarrier);
    }

    private static int carrier(JoinedCall call, int usualCarrier) {
        return call.call().setup.carrier > 0 ? call.call().setup.carrier : usualCarrier;
    }

    private static boolean isOnOneTrunk(JoinedCall one, JoinedCall other) {
        return one.call().setup.direction == other.call().setup.direction
                && Network.canonical(one.trunkGroup()).equals(Network.canonical(other.trunkGroup()));
    }
}
