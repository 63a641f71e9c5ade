package io.offhook.input.sip;

import static java.util.stream.Collectors.joining;

import io.offhook.input.chunk.CapturedMessage;
import io.offhook.input.chunk.Envelope;
import io.offhook.input.chunk.Origin;
import io.offhook.input.frame.BillingScope;
import io.offhook.input.record.CallRecord;
import io.offhook.input.record.Reason;
import io.offhook.input.record.RecordSink;
import io.offhook.input.record.Refusal;
import io.offhook.input.record.Side;
import io.offhook.input.record.Signal;
import io.offhook.input.record.SupervisionEvent;
import io.offhook.model.call.Carrier;
import io.offhook.model.call.Direction;
import io.offhook.model.call.Times;
import io.offhook.model.network.EndOffice;
import io.offhook.model.network.Endpoint;
import io.offhook.model.network.Network;
import io.offhook.model.network.TrunkGroup;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Makes events of SIP messages, as RFC 3398 maps them. The Call-ID stands in for the circuit. Only an INVITE says which
 * of the groups that share an address it is on, so all their calls are assembled on the first, and billed by {@link #chosen}.
 */
public final class SipDecoder {
    private final BillingScope scope;
    private final SipRoutes routes;
    private final SipMessage message;
    private final InviteReader invites;
    private final SupervisionEvent event = new SupervisionEvent();

    public SipDecoder(BillingScope scope) {
        this.scope = scope;
        this.routes = new SipRoutes(scope.network());
        this.message = new SipMessage();
        this.invites = new InviteReader(scope.areaCodes());
    }

    /** Decodes the {@link CapturedMessage} at an offset. */
    public void decode(byte[] chunk, ByteBuffer bytes, int at, RecordSink sink) {
        int end = Envelope.end(bytes, at);
        message.read(chunk, at + CapturedMessage.SIP_TEXT_OFFSET, end);
        event.timeMs = CapturedMessage.timeMs(bytes, at);
        Endpoint from = CapturedMessage.sender(bytes, at);
        Endpoint to = CapturedMessage.receiver(bytes, at);
        SipRoutes.Route route = routes.between(from, to);
        boolean atSender = bills(route.outgoing());
        if (route.outgoing().isEmpty() && route.incoming().isEmpty()) {
            sink.onRefused(unrouted(from, to));
        } else if (!atSender && !bills(route.incoming())) {
            sink.onIgnored(BillingScope.NOT_BILLED);
        } else if (CapturedMessage.has(bytes, at, CapturedMessage.CUT_SHORT)
                || CapturedMessage.has(bytes, at, CapturedMessage.ISUP_CUT_SHORT)) {
            sink.onRefused(
                    Refusal.on(
                            (atSender ? route.outgoing() : route.incoming()).get(0),
                            Reason.BAD_RECORD,
                            "the SIP message is cut short; capture with a larger snapshot length, and a filter that keeps fragments"));
        } else if (!message.has(SipMessage.Header.CALL_ID)
                || !message.has(SipMessage.Header.CSEQ)
                || !Times.isPlausible(event.timeMs)) {
            sink.onRefused(Refusal.of(
                    Reason.BAD_RECORD, "the SIP message lacks its Call-ID or CSeq, or its capture time is impossible"));
        } else {
            event.transaction = bytes.getInt(at + CapturedMessage.TRANSACTION_OFFSET)
                    + bytes.getInt(at + CapturedMessage.DIALOG_OFFSET);
            report(route, atSender, chunk, end, sink);
        }
    }

    private boolean bills(List<TrunkGroup> groups) {
        for (TrunkGroup group : groups) {
            if (scope.bills(group)) {
                return true;
            }
        }
        return false;
    }

    private void report(SipRoutes.Route route, boolean atSender, byte[] chunk, int end, RecordSink sink) {
        List<TrunkGroup> groups = atSender ? route.outgoing() : route.incoming();
        if (!describe(atSender, SupervisionEvent.Role.OWN, chunk, end)) {
            sink.onRefused(Refusal.on(
                    groups.get(0),
                    Reason.BAD_RECORD,
                    "the IAM in the INVITE's body is cut short, or is of another variant than its version says"));
            return;
        }
        if (event.signal == Signal.IAM && choose(groups, event.setup.direction).isEmpty()) {
            sink.onRefused(Refusal.on(
                    groups.get(0),
                    Reason.UNKNOWN_TRUNK_GROUP,
                    "trunk groups " + groups.stream().map(TrunkGroup::name).collect(joining(", "))
                            + " share its addresses, and no tgrp in its " + (atSender ? "Request-URI" : "Contact")
                            + " names one of them"));
            return;
        }

        sink.onEvent(groups.get(0), event);
        if (atSender && bills(route.incoming()) && !route.incoming().equals(groups)) {
            describe(false, SupervisionEvent.Role.OTHER_OFFICE, chunk, end);
            sink.onFurtherEvent(route.incoming().get(0), event);
        }
    }

    /** False if it is an INVITE that cannot be read. */
    private boolean describe(boolean atSender, SupervisionEvent.Role role, byte[] chunk, int end) {
        event.signal = switch (message.kind()) {
            case INVITE -> Signal.IAM;
            case ANSWER -> Signal.ANM;
            case BYE -> Signal.REL;
            case BYE_ACCEPTED -> Signal.RLC;
            case BYE_REFUSED -> Signal.UCIC;
            case REFUSAL, CANCEL -> Signal.REFUSAL;
            case PROGRESS, IN_CALL, UPKEEP -> Signal.ACM;
        };
        event.laterMs = event.timeMs;
        event.tapped = true;
        event.circuit = SupervisionEvent.dialogCircuit(message.callId());
        event.sender = atSender ? Side.OFFICE : Side.CARRIER;
        event.role = role;
        event.eventIndex = role == SupervisionEvent.Role.OWN ? 0 : 1;
        event.testCall = false;
        return event.signal != Signal.IAM || invites.read(message, chunk, end, atSender, event);
    }

    /** The trunk group of the call that an INVITE opened. It is null if the configuration no longer gives one. */
    public @Nullable TrunkGroup chosen(Origin invite, Direction direction) {
        ByteBuffer bytes = ByteBuffer.wrap(invite.content());
        SipRoutes.Route route = routes.between(CapturedMessage.sender(bytes, 0), CapturedMessage.receiver(bytes, 0));
        List<TrunkGroup> groups = direction == Direction.ORIGINATING ? route.outgoing() : route.incoming();
        if (groups.size() > 1) {
            message.read(invite.content(), CapturedMessage.SIP_TEXT_OFFSET, invite.content().length);
        }
        return choose(groups, direction).orElse(null);
    }

    /** Gives a call the Call-ID of its INVITE as its id. */
    public void lendCallId(Origin invite, CallRecord call) {
        message.read(invite.content(), CapturedMessage.SIP_TEXT_OFFSET, invite.content().length);
        message.lendCallId(call);
    }

    /** Where there is a choice, the INVITE must have been read. */
    private Optional<TrunkGroup> choose(List<TrunkGroup> groups, Direction direction) {
        if (groups.size() <= 1) {
            return groups.isEmpty() ? Optional.empty() : Optional.of(groups.get(0));
        }
        return InviteReader.trunkGroups(message, direction).stream()
                .flatMap(name -> groups.stream()
                        .filter(group -> Network.canonical(group.name()).equals(Network.canonical(name))))
                .findFirst();
    }

    private Refusal unrouted(Endpoint from, Endpoint to) {
        Optional<EndOffice> sender = routes.officeAt(from);
        return sender.or(() -> routes.officeAt(to))
                .map(office -> Refusal.of(
                                Reason.UNKNOWN_TRUNK_GROUP,
                                "no far_address of " + office.name() + " in trunk-groups.csv has "
                                        + (sender.isPresent() ? to : from)
                                        + ": add a row, with access no if it is no carrier")
                        .at(office.name(), Carrier.NONE, Refusal.NO_DAY)
                        .lacking(
                                sender.isPresent()
                                        ? missing(office.name(), from, to)
                                        : missing(office.name(), to, from)))
                .orElseGet(() -> Refusal.of(
                                Reason.UNKNOWN_END_OFFICE, "no address in end-offices.csv has " + from + " or " + to)
                        .lacking(missing("", from, to)));
    }

    private static Refusal.Missing missing(String office, Endpoint near, Endpoint far) {
        return new Refusal.Missing(office, "", "", "", "", near.host(), far.host());
    }
}
