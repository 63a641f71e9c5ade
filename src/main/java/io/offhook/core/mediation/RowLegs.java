package io.offhook.core.mediation;

import io.offhook.core.assembly.circuit.LastCall;
import io.offhook.input.record.CallRecord;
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
                .filter(call -> call.isStarted() && isOneSeizure(call, row) && !areKnownApart(call, row, usualCarrier))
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
        boolean isOfItsSetUp = (!call.knowsSetUp() || setUpMs >= call.call().seizedMs - JoinedCall.TOUCHING_MS)
                && setUpMs
                        <= (call.wasRetried() ? call.call().answeredMs : call.call().seizedMs) + JoinedCall.TOUCHING_MS;
        return call.isStarted()
                && call.isAnswered()
                && sinceMs >= -JoinedCall.TOUCHING_MS
                && sinceMs <= Times.LONGEST_CALL_MS
                && (!hangUp.isPlaced() || isOnOneTrunk(hangUp, call))
                && (!hangUp.knowsSetUp() || isOfItsSetUp);
    }

    /** A hang-up goes to the call of its own set-up, then to one that seems to be there, then to one that lacks its end, then to the latest. */
    private static Comparator<JoinedCall> likeliestToBeEndedBy(JoinedCall hangUp) {
        return Comparator.comparing(
                        (JoinedCall call) -> hangUp.knowsSetUp() && hangUp.call().seizedMs == call.call().seizedMs)
                .thenComparing(call -> !call.isEnded() && isOnOneTrunk(hangUp, call))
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

    /** Rows of one leg agree on their circuit. They agree on their carrier too, unless one is an interim report that names none. */
    private static boolean areKnownApart(JoinedCall one, JoinedCall other, int usualCarrier) {
        long circuit = one.call().circuit;
        long otherCircuit = other.call().circuit;
        boolean bothNameOne = one.call().setup.carrier > 0 && other.call().setup.carrier > 0;
        return (circuit != otherCircuit && circuit != CallRecord.NO_CIRCUIT && otherCircuit != CallRecord.NO_CIRCUIT)
                || (carrier(one, usualCarrier) != carrier(other, usualCarrier)
                        && (bothNameOne || isRefused(one) || isRefused(other) || areAnsweredApart(one, other)));
    }

    private static boolean isRefused(JoinedCall call) {
        return call.isEnded() && !call.isAnswered();
    }

    private static boolean areAnsweredApart(JoinedCall one, JoinedCall other) {
        return one.knowsSetUp()
                && other.knowsSetUp()
                && one.isAnswered()
                && other.isAnswered()
                && one.call().answeredMs != other.call().answeredMs;
    }

    private static int carrier(JoinedCall call, int usualCarrier) {
        return call.call().setup.carrier > 0 ? call.call().setup.carrier : usualCarrier;
    }

    private static boolean isOnOneTrunk(JoinedCall one, JoinedCall other) {
        return one.call().setup.direction == other.call().setup.direction
                && Network.canonical(one.trunkGroup()).equals(Network.canonical(other.trunkGroup()));
    }
}
