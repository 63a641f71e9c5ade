package io.offhook.cli.generate;

import io.offhook.model.call.Routing;
import io.offhook.model.call.Signaling;
import io.offhook.model.call.Times;
import io.offhook.model.network.TrunkGroup;
import io.offhook.model.tariff.Ss7Start;

/**
 * A made-up call. Times that did not occur are {@link Times#NONE}; numbers that are missing are 0.
 *
 * @param billedOn the same trunk group, as the end office that the call belongs to has it
 * @param carrier {@link Carrier#NONE} for a local or wireless call
 * @param backwardMs the wink on MF trunks, else the ACM
 * @param exitMs the EXM, on an originating SS7 call through a tandem
 */
public record MadeUpCall(
        long id,
        TrunkGroup group,
        TrunkGroup billedOn,
        int circuit,
        boolean originating,
        int carrier,
        long calling,
        long called,
        long seizedMs,
        long exitMs,
        long backwardMs,
        long answeredMs,
        long releasedMs,
        boolean releasedByOffice,
        Loss loss) {

    /** Which of its events never reach Offhook. A call record is never lost. */
    public enum Loss {
        NONE,
        OPENING,
        RELEASE
    }

    boolean isMf() {
        return group.signaling() == Signaling.MF;
    }

    /** What the tariff takes for the carrier's acknowledgement of an originating call. */
    long acknowledgedMs(Ss7Start start) {
        if (isMf() || start == Ss7Start.ACM) {
            return backwardMs;
        }
        if (start == Ss7Start.ANSWER) {
            return answeredMs;
        }
        return group.routing() == Routing.DIRECT ? seizedMs : exitMs == Times.NONE ? backwardMs : exitMs;
    }
}
