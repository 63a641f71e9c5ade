package io.offhook.cli.generate;

import io.offhook.model.call.Carrier;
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
 * @param redirecting the customer who forwarded an originating call
 * @param lrn the routing number of a customer who was ported in. Its first six digits are the JIP
 * @param releasedMs the first disconnect
 * @param suspended whether that is a SUS, where SS7 carries the call, and the REL comes later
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
        long redirecting,
        long lrn,
        long seizedMs,
        long exitMs,
        long backwardMs,
        long answeredMs,
        long releasedMs,
        boolean releasedByOffice,
        boolean suspended,
        Loss loss) {

    /** Which of its events never reach Offhook. A call record is never lost. */
    public enum Loss {
        NONE,
        OPENING,
        RELEASE
    }

    /** Only an originating call has one. */
    public long jip() {
        return originating ? lrn / 10_000 : 0;
    }

    public long calledLrn() {
        return originating ? 0 : lrn;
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
