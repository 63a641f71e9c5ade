package io.offhook.input.sip;

import io.offhook.input.frame.Octets;
import io.offhook.input.isup.IamReader;
import io.offhook.input.record.Setup;
import io.offhook.input.record.SupervisionEvent;
import io.offhook.model.call.AttachedNumber;
import io.offhook.model.call.Direction;
import io.offhook.model.call.PhoneNumber;
import io.offhook.model.network.AreaCodes;
import java.util.List;

/** Reads the numbers, the carrier and the trunk group of an INVITE. */
final class InviteReader {
    private static final int IAM = 1;
    private static final int ANSI_POINTER_TO_SERVICE = 3;

    /** In the order in which they are trusted. */
    private static final List<SipMessage.Header> CALLERS =
            List.of(SipMessage.Header.ASSERTED, SipMessage.Header.REMOTE_PARTY, SipMessage.Header.FROM);

    private final AreaCodes areaCodes;
    private final Octets in = new Octets();
    private final IamReader iams = new IamReader(in);

    InviteReader(AreaCodes areaCodes) {
        this.areaCodes = areaCodes;
    }

    /**
     * The headers give what an IAM in the body leaves out. The number called is always the Request-URI's (RFC 3398 7.2.1.1).
     *
     * @return false if it has an IAM that cannot be read
     */
    boolean read(SipMessage invite, byte[] bytes, int end, boolean originating, SupervisionEvent into) {
        Setup setup = into.setup;
        setup.clear();
        in.wrap(bytes, end);
        if (invite.body() < end && in.u8(invite.body()) == IAM) {
            boolean ansi = IsupBody.isAnsi(invite.value(SipMessage.Header.CONTENT_TYPE))
                    .orElse(in.u8(invite.body() + 5) == ANSI_POINTER_TO_SERVICE);
            iams.read(invite.body() + 1, ansi, originating, into);
        }
        setup.direction = originating ? Direction.ORIGINATING : Direction.TERMINATING;
        String target = invite.requestUri();
        AttachedNumber called = SipAddress.uri(target);
        setup.called = called.number();
        setup.takeParameters(called, false);
        Forwarding.latest(invite, setup.called).ifPresent(forwarder -> takeForwarder(forwarder, setup));
        // On a forwarded call, To is what the first caller dialed, and not what the forwarder did.
        if (!Setup.mayForward(setup.redirecting)) {
            takeDialed(invite.value(SipMessage.Header.TO), target, setup);
        }
        for (SipMessage.Header header : CALLERS) {
            for (String line : invite.values(header)) {
                SipAddress.list(line).forEach(caller -> takeCaller(caller, setup));
            }
        }
        for (String line : invite.values(SipMessage.Header.BILLING)) {
            setup.takeParameters(AttachedNumber.parse(";" + line.replaceAll("[<>]", "")), true);
        }
        for (String line : invite.values(SipMessage.Header.CHARGE)) {
            setup.chargeNumber = setup.chargeNumber == PhoneNumber.BLANK
                    ? SipAddress.list(line).get(0).number()
                    : setup.chargeNumber;
        }
        return !in.isCutShort();
    }

    /** Where it is the local party, its routing number counts before the caller's. */
    private static void takeForwarder(AttachedNumber forwarder, Setup setup) {
        setup.redirecting = setup.redirecting == PhoneNumber.BLANK ? forwarder.number() : setup.redirecting;
        if (setup.direction == Direction.ORIGINATING) {
            setup.takeParameters(forwarder, true);
        }
    }

    /** To keeps what the caller dialed, once the switch has translated a toll-free number or taken off an access code. */
    private static void takeDialed(String to, String target, Setup setup) {
        int userEnd = target.indexOf('@') + 1;
        // The usual To repeats the Request-URI's number, and need not be taken apart.
        if (to.isEmpty() || (userEnd > 0 && to.contains(target.substring(0, userEnd)))) {
            return;
        }
        AttachedNumber dialed = SipAddress.list(to).get(0);
        setup.takeCarrier(dialed.accessCode());
        if (setup.dialed == PhoneNumber.BLANK
                && dialed.number() != setup.called
                && AreaCodes.isTollFree(PhoneNumber.areaCode(dialed.number()))) {
            setup.dialed = dialed.number();
        }
    }

    /** The first number that has a place stands, or else the first that is a number at all. */
    private void takeCaller(AttachedNumber caller, Setup setup) {
        if (!caller.parameters().getOrDefault("party", "").equalsIgnoreCase("called")) {
            setup.calling = worth(caller.number()) > worth(setup.calling) ? caller.number() : setup.calling;
            setup.takeParameters(caller, true);
        }
    }

    private int worth(long number) {
        if (areaCodes.placeOfNumber(number) != AreaCodes.NOWHERE) {
            return 4;
        }
        return number == PhoneNumber.BLANK
                ? 0
                : PhoneNumber.isUnreadable(number) ? 1 : number == PhoneNumber.WITHHELD ? 2 : 3;
    }

    /** RFC 4904 section 6: the Request-URI names the group that a call is to leave by, and Contact the one that it came by. */
    static List<String> trunkGroups(SipMessage invite, Direction direction) {
        List<AttachedNumber> addresses = direction == Direction.ORIGINATING
                ? List.of(SipAddress.uri(invite.requestUri()))
                : SipAddress.list(invite.value(SipMessage.Header.CONTACT));
        return addresses.stream()
                .map(address -> address.parameters().getOrDefault("tgrp", ""))
                .toList();
    }
}
