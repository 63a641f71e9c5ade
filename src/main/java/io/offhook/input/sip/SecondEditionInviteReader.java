package io.offhook.input.sip;

import io.offhook.input.edition.EditionRules;
import io.offhook.input.frame.Octets;
import io.offhook.input.isup.IamReader;
import io.offhook.input.record.Setup;
import io.offhook.input.record.SupervisionEvent;
import io.offhook.model.call.AttachedNumber;
import io.offhook.model.call.Direction;
import io.offhook.model.call.PhoneNumber;
import java.util.List;
import java.util.stream.Stream;

/** How the second edition read an INVITE. Its events have their identities from these numbers. */
final class SecondEditionInviteReader {
    private static final int IAM = 1;
    private static final int ANSI_POINTER_TO_SERVICE = 3;

    private final Octets in = new Octets();
    private final IamReader iams = new IamReader(in);

    /** An IAM in the body gives what the headers leave out. The number called is always the Request-URI's (RFC 3398 7.2.1.1). */
    void read(
            SipMessage invite, byte[] bytes, int end, boolean originating, EditionRules rules, SupervisionEvent into) {
        Setup setup = into.setup;
        in.wrap(bytes, end);
        boolean isup = in.u8(invite.body()) == IAM;
        if (isup) {
            iams.read(invite.body() + 1, in.u8(invite.body() + 5) == ANSI_POINTER_TO_SERVICE, originating, rules, into);
        }
        if (!isup || in.isCutShort()) {
            setup.clear();
            into.testCall = false;
        }
        setup.direction = originating ? Direction.ORIGINATING : Direction.TERMINATING;
        AttachedNumber called = AttachedNumber.parse(invite.requestUri());
        setup.called = called.number();
        setup.takeParameters(called, false);
        for (SipMessage.Header header :
                List.of(SipMessage.Header.ASSERTED, SipMessage.Header.FROM, SipMessage.Header.BILLING)) {
            if (invite.has(header)) {
                AttachedNumber caller = header == SipMessage.Header.BILLING
                        ? AttachedNumber.parse(";" + invite.value(header).replaceAll("[<>]", ""))
                        : identity(invite.value(header));
                boolean unknown = setup.calling == PhoneNumber.BLANK || PhoneNumber.isUnreadable(setup.calling);
                setup.calling = unknown && caller.number() != PhoneNumber.BLANK ? caller.number() : setup.calling;
                setup.takeParameters(caller, true);
            }
        }
        if (invite.has(SipMessage.Header.CHARGE) && setup.chargeNumber == PhoneNumber.BLANK) {
            setup.chargeNumber =
                    AttachedNumber.parse(invite.value(SipMessage.Header.CHARGE)).number();
        }
    }

    /** A header may list an identity twice, as a SIP and a tel URI (RFC 3325 9.1). The SIP one need not be a number. */
    private static AttachedNumber identity(String identities) {
        int next = identities.indexOf(">,");
        AttachedNumber first = AttachedNumber.parse(next < 0 ? identities : identities.substring(0, next + 1));
        return next >= 0 && PhoneNumber.isUnreadable(first.number())
                ? AttachedNumber.parse(identities.substring(next + 2))
                : first;
    }

    /** RFC 4904: the Request-URI names the group that a call is to take, and Contact the one that it came by. */
    static List<String> trunkGroups(SipMessage invite) {
        return Stream.of(invite.requestUri(), invite.value(SipMessage.Header.CONTACT))
                .map(uri -> AttachedNumber.parse(uri).parameters().getOrDefault("tgrp", ""))
                .filter(name -> !name.isEmpty())
                .toList();
    }
}
