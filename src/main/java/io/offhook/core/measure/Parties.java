package io.offhook.core.measure;

import static java.util.Objects.requireNonNull;

import io.offhook.config.Configuration;
import io.offhook.input.record.Setup;
import io.offhook.model.call.Direction;
import io.offhook.model.call.NonAccess;
import io.offhook.model.call.PhoneNumber;
import io.offhook.model.network.EndOffice;
import io.offhook.model.network.Network;
import io.offhook.model.network.Numbering;
import io.offhook.model.network.TrunkGroup;
import io.offhook.model.tariff.NumberField;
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

    /** Which of a call's numbers stands for the Company's own customer. */
    public static NumberField localField(Setup setup) {
        if (setup.direction == Direction.ORIGINATING) {
            return PhoneNumber.exchange(setup.chargeNumber) == 0 ? NumberField.CALLING : NumberField.CHARGE_NUMBER;
        }
        return PhoneNumber.exchange(setup.lrn) == 0 ? NumberField.CALLED : NumberField.LRN;
    }

    /** As {@link #localField} chooses, but quick for the usual call, which has neither a charge number nor an LRN. */
    static long localNumber(Setup setup) {
        if ((setup.chargeNumber | setup.lrn) != PhoneNumber.BLANK) {
            return setup.number(localField(setup));
        }
        return setup.direction == Direction.ORIGINATING ? setup.calling : setup.called;
    }

    /** The trunk group that recorded a call, as the end office that the call belongs to has it. */
    public TrunkGroup billedOn(TrunkGroup recorded, Setup setup) {
        EndOffice recorder = recorded.office();
        EndOffice serving = shared[recorder.index()] ? network.officeServing(localNumber(setup)) : null;
        boolean hosted = serving != null
                && serving.isHosted()
                && network.switchOf(serving).index()
                        == network.switchOf(recorder).index();
        return hosted ? network.sameAt(requireNonNull(serving), recorded) : recorded;
    }

    /** Null for an access call. */
    @Nullable
    NonAccess kindOf(TrunkGroup group, Setup setup) {
        if (!group.access()) {
            return NonAccess.OTHER;
        }
        if (PhoneNumber.isN11(setup.dialed == PhoneNumber.BLANK ? setup.called : setup.dialed)
                && setup.direction == Direction.ORIGINATING) {
            return NonAccess.N11;
        }
        return group.mixed() && setup.carrier <= 0 ? kindOnMixedGroup(setup) : null;
    }

    private @Nullable NonAccess kindOnMixedGroup(Setup setup) {
        Numbering.Entry caller = numbering.of(caller(setup));
        Numbering.Entry callee = numbering.of(callee(setup));
        boolean wireless = setup.direction == Direction.ORIGINATING
                ? callee.wireless()
                : caller.wireless()
                        || (setup.lineInformation >= FIRST_WIRELESS_LINE
                                && setup.lineInformation <= LAST_WIRELESS_LINE);
        if (wireless) {
            return NonAccess.WIRELESS;
        }
        return isWithinOneExchange(setup) || caller.sharesAreaWith(callee) ? NonAccess.LOCAL : null;
    }

    static boolean isWithinOneExchange(Setup setup) {
        int exchange = PhoneNumber.exchange(callee(setup));
        return exchange == PhoneNumber.exchangeOfNumberOrJip(caller(setup)) && exchange != 0;
    }

    /** As {@link Numbering#ocn} takes it. */
    int farOcn(Setup setup) {
        return numbering
                .of(setup.direction == Direction.ORIGINATING ? callee(setup) : caller(setup))
                .ocn();
    }

    /** A number that has been ported no longer shows who serves it. The JIP and the LRN do, though a JIP has no thousands digit. */
    private static long caller(Setup setup) {
        int served = setup.jip == PhoneNumber.BLANK ? 0 : PhoneNumber.exchangeOfNumberOrJip(setup.jip);
        return served == 0 || served == PhoneNumber.exchange(setup.calling) ? setup.calling : setup.jip;
    }

    private static long callee(Setup setup) {
        return setup.lrn == PhoneNumber.BLANK || PhoneNumber.exchange(setup.lrn) == 0 ? setup.called : setup.lrn;
    }
}
