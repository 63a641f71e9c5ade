package io.offhook.core.assembly.supervision;

import io.offhook.core.assembly.circuit.CircuitRows;
import io.offhook.core.assembly.circuit.Circuits;
import io.offhook.core.assembly.circuit.KnownTrunks;
import io.offhook.core.assembly.circuit.LastCall;
import io.offhook.input.record.Setup;
import io.offhook.input.record.Side;
import io.offhook.input.record.Signal;
import io.offhook.model.call.Traffic;
import io.offhook.model.network.AreaCodes;
import java.util.stream.IntStream;

/**
 * Finds whether the switch has tried a refused toll-free SIP call again under its Call-ID. It looks the number up only once, so
 * only the last attempt pays a query.
 */
final class Retries {
    private final Circuits circuits;
    private final CircuitRows circuit;
    private final KnownTrunks trunks;
    private final Legs legs;
    private final AreaCodes areaCodes;
    private final Setup setup = new Setup();

    Retries(Circuits circuits, KnownTrunks trunks, Legs legs, AreaCodes areaCodes) {
        this.areaCodes = areaCodes;
        this.circuits = circuits;
        this.circuit = circuits.rows;
        this.trunks = trunks;
        this.legs = legs;
    }

    /** For a leg of the circuit at the cursor. */
    boolean isTriedAgain(int leg, long refusedMs) {
        if (legs.sender(leg) != Side.OFFICE || !isTollFree(leg)) {
            return false;
        }
        long callId = circuit.circuit();
        return IntStream.range(0, circuit.size()).anyMatch(i -> isAttempt(i, refusedMs) && isOfAnotherLeg(i, leg))
                || trunks.sipGroupsBesides(trunks.get(circuit.trunk()))
                        .anyMatch(other -> circuits.has(other, callId, () -> outlasts(refusedMs)));
    }

    private boolean isTollFree(int invite) {
        circuits.records.setup(circuit.held(invite), setup);
        return areaCodes.trafficTo(setup.dialedOrCalled(), setup.lineInformation) == Traffic.TOLL_FREE;
    }

    /** Whether a message is an INVITE that the office sent no later than just after a refusal. */
    private boolean isAttempt(int index, long refusedMs) {
        return legs.isInvite(index)
                && legs.sender(index) == Side.OFFICE
                && circuit.timeMs(index) - refusedMs <= LastCall.CROSSING_MS;
    }

    private boolean isOfAnotherLeg(int invite, int leg) {
        return invite < circuit.callSize()
                ? legs.legOf(invite) != leg
                : legs.requestOf(invite, 0, circuit.callSize()) == Legs.NONE
                        && !legs.hasEnded(invite)
                        && !legs.isRefusedAsMerged(invite);
    }

    /** Whether the circuit at the cursor has an originating leg that went on after a time, and may have ended since. */
    private boolean outlasts(long refusedMs) {
        long last = circuit.lastCall();
        return (LastCall.isOriginatingLeg(last) && LastCall.endedMs(last) > refusedMs)
                || IntStream.range(0, circuit.size())
                        .anyMatch(i -> isAttempt(i, refusedMs) && !legs.hasEnded(i) && !isRefusedBy(i, refusedMs));
    }

    private boolean isRefusedBy(int invite, long timeMs) {
        return IntStream.range(0, circuit.size())
                .anyMatch(i -> legs.is(i, Signal.REFUSAL)
                        && legs.transaction(i) == legs.transaction(invite)
                        && circuit.timeMs(i) <= timeMs);
    }
}
