package io.offhook.core.measure;

import io.offhook.config.Configuration;
import io.offhook.input.record.Setup;
import io.offhook.model.call.Direction;
import io.offhook.model.call.NonAccess;
import io.offhook.model.call.PhoneNumber;
import io.offhook.model.network.EndOffice;
import io.offhook.model.network.Network;
import io.offhook.model.network.Numbering;
import io.offhook.model.network.TrunkGroup;
import org.jspecify.annotations.Nullable;

/** The rules, all ours, that go by who a call's two parties are: which end office it belongs to, and whether it is access. */
public final class Parties {
    private static final int FIRST_WIRELESS_LINE = 61;
    private static final int LAST_WIRELESS_LINE = 63;

    private final Network network;
    private final Numbering numbering;

    /** By office: whether its switch serves more than one end office. */
    private final boolean[] shared;

    public Parties(Configuration configuration) {
        this.network = configuration.network();
        this.numbering = configuration.numbering();
        this.shared = new boolean[network.offices().size()];
        network.offices()
                .forEach(office -> shared[office.index()] =
                        !network.hosted(network.switchOf(office)).isEmpty());
    }

    /** The trunk group that recorded a call, as the end office that the call belongs to has it. */
    public TrunkGroup billedOn(TrunkGroup recorded, Setup setup) {
        EndOffice recorder = recorded.office();
        EndOffice serving = shared[recorder.index()] ? officeListing(nearEnd(recorder, setup), recorder) : null;
        return serving != null && serving.isHosted() ? network.sameAt(serving, recorded) : recorded;
    }

    /**
     * The number that shows where the local party is served. That is its own, unless none of the switch's offices lists it.
     * Then it was ported in, and the JIP or the LRN is asked.
     */
    long nearEnd(EndOffice office, Setup setup) {
        long party = setup.localParty();
        if ((setup.jip | setup.lrn) == PhoneNumber.BLANK || officeListing(party, office) != null) {
            return party;
        }
        if (setup.direction == Direction.TERMINATING) {
            return byLrn(party, setup.lrn);
        }
        return party != setup.calling && isFarCallersJip(office, setup) ? party : byJip(party, setup.jip);
    }

    /** Some switches pass the first caller's JIP on when they forward a call. It says nothing of the forwarder. */
    private boolean isFarCallersJip(EndOffice office, Setup setup) {
        return PhoneNumber.exchangeOfNumberOrJip(setup.jip) == PhoneNumber.exchange(setup.calling)
                && officeListing(setup.jip, office) == null;
    }

    /** Among the offices of one office's switch. */
    @Nullable
    EndOffice officeListing(long number, EndOffice atSwitch) {
        EndOffice listing = network.officeServing(number);
        return listing != null
                        && network.switchOf(listing).index()
                                == network.switchOf(atSwitch).index()
                ? listing
                : null;
    }

    /** Null for an access call. */
    @Nullable
    NonAccess kindOf(TrunkGroup group, Setup setup) {
        if (!group.access()) {
            return NonAccess.OTHER;
        }
        if (PhoneNumber.isN11(setup.dialedOrCalled()) && setup.direction == Direction.ORIGINATING) {
            return NonAccess.N11;
        }
        return group.mixed() && setup.carrier <= 0 ? kindOnMixedGroup(nearEnd(group.office(), setup), setup) : null;
    }

    private @Nullable NonAccess kindOnMixedGroup(long nearEnd, Setup setup) {
        Numbering.Entry far = numbering.of(farEnd(setup));
        if (far.wireless()
                || (setup.direction == Direction.TERMINATING
                        && setup.lineInformation >= FIRST_WIRELESS_LINE
                        && setup.lineInformation <= LAST_WIRELESS_LINE)) {
            return NonAccess.WIRELESS;
        }
        return isWithinOneExchange(nearEnd, setup) || numbering.of(nearEnd).sharesAreaWith(far)
                ? NonAccess.LOCAL
                : null;
    }

    static boolean isWithinOneExchange(long nearEnd, Setup setup) {
        int exchange = PhoneNumber.exchangeOfNumberOrJip(nearEnd);
        return exchange == PhoneNumber.exchangeOfNumberOrJip(farEnd(setup)) && exchange != 0;
    }

    /** As {@link Numbering#ocn} takes it. */
    int farOcn(Setup setup) {
        return numbering.of(farEnd(setup)).ocn();
    }

    /** A number that has been ported no longer shows who serves it. The JIP and the LRN do. */
    private static long farEnd(Setup setup) {
        return setup.direction == Direction.ORIGINATING
                ? byLrn(setup.inFull(setup.called), setup.lrn)
                : byJip(setup.calling, setup.jip);
    }

    /** A JIP has no thousands digit, so a number in the JIP's own exchange says more. */
    private static long byJip(long caller, long jip) {
        int served = jip == PhoneNumber.BLANK ? 0 : PhoneNumber.exchangeOfNumberOrJip(jip);
        return served == 0 || served == PhoneNumber.exchange(caller) ? caller : jip;
    }

    private static long byLrn(long called, long lrn) {
        return lrn == PhoneNumber.BLANK || PhoneNumber.exchange(lrn) == 0 ? called : lrn;
    }
}
