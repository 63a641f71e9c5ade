package io.offhook.input.isup;

import io.offhook.input.chunk.CapturedMessage;
import io.offhook.input.chunk.Envelope;
import io.offhook.input.frame.BillingScope;
import io.offhook.input.frame.Octets;
import io.offhook.input.record.Reason;
import io.offhook.input.record.RecordSink;
import io.offhook.input.record.Refusal;
import io.offhook.input.record.Side;
import io.offhook.input.record.Signal;
import io.offhook.input.record.SupervisionEvent;
import io.offhook.model.call.Times;
import io.offhook.model.network.TrunkGroup;
import java.nio.ByteBuffer;

/** Makes events of ISUP messages. A message does not say whether it is ANSI or ITU; the configured point codes do. */
public final class IsupDecoder {
    private static final int MOST_IN_A_RANGE = 256;

    private final BillingScope scope;
    private final Octets in = new Octets();
    private final IamReader iams = new IamReader(in);
    private final RoutingLabel ansi;
    private final RoutingLabel itu;
    private final SupervisionEvent event = new SupervisionEvent();
    private RoutingLabel label;

    /** Where a group message's range and status parameter starts, at its length; 0 for any other message. */
    private int range;

    private int lastCircuit;

    public IsupDecoder(BillingScope scope) {
        this.scope = scope;
        this.ansi = new RoutingLabel(true, scope.network(), in);
        this.itu = new RoutingLabel(false, scope.network(), in);
        this.label = ansi;
    }

    /** Decodes the {@link CapturedMessage} at an offset. */
    public void decode(byte[] chunk, ByteBuffer bytes, int at, RecordSink sink) {
        in.wrap(chunk, Envelope.end(bytes, at));
        event.timeMs = CapturedMessage.timeMs(bytes, at);
        event.laterMs = event.timeMs;
        event.tapped = CapturedMessage.has(bytes, at, CapturedMessage.HAS_LINK);
        event.link = CapturedMessage.link(bytes, at);
        decode(CapturedMessage.has(bytes, at, CapturedMessage.M3UA), CapturedMessage.body(bytes, at), sink);
    }

    /** A captured message in words, whether or not its trunk group is known. */
    public String describe(byte[] message) {
        decode(message, ByteBuffer.wrap(message), 0, new RecordSink() {});
        String words = MessageType.name(label.type()) + " " + label.describe();
        if (label.type() != MessageType.IAM) {
            return words;
        }
        iams.read(label.body(), label.isAnsi, true, event);
        return words + event.setup.describe();
    }

    private void decode(boolean m3ua, int at, RecordSink sink) {
        ansi.read(at, m3ua);
        label = ansi;
        if (!ansi.isRouted()) {
            itu.read(at, m3ua);
            label = itu.isRouted() ? itu : RoutingLabel.likelier(ansi, itu, m3ua);
        }
        int type = label.type();
        Signal signal = MessageType.signal(type, in, label.body());
        int pointer = label.body() + (type == MessageType.CGB ? 1 : 0);
        range = type == MessageType.GRS || type == MessageType.CGB ? pointer + in.u8(pointer) : 0;
        lastCircuit = label.circuit() + (range == 0 ? 0 : in.u8(range + 1));
        if (in.isCutShort() || !Times.isPlausible(event.timeMs)) {
            sink.onRefused(Refusal.of(
                    Reason.BAD_RECORD,
                    in.isCutShort() ? "the ISUP message is cut short" : "its capture time is impossible"));
        } else if (!label.isRouted()) {
            sink.onRefused(label.unrouted());
        } else if (signal == null) {
            sink.onIgnored("an ISUP message with no effect on time");
        } else {
            event.signal = signal;
            route(sink);
        }
    }

    /** The record is the event on the first circuit that is billed, at the office that sent it if that is ours. */
    private void route(RecordSink sink) {
        boolean known = false;
        for (int circuit = label.circuit(); circuit <= lastCircuit; circuit++) {
            TrunkGroup outgoing = label.group(true, circuit, event.timeMs);
            TrunkGroup incoming = label.group(false, circuit, event.timeMs);
            boolean atSender = outgoing != null && (incoming == null || outgoing.access());
            TrunkGroup group = atSender ? outgoing : incoming;
            if (group != null && scope.bills(group)) {
                report(group, atSender, circuit, sink);
                return;
            }
            known |= group != null;
        }
        if (known) {
            sink.onIgnored(BillingScope.NOT_BILLED);
        } else {
            sink.onRefused(label.unrouted());
        }
    }

    private void report(TrunkGroup group, boolean atSender, int circuit, RecordSink sink) {
        describe(atSender, circuit, SupervisionEvent.Role.OWN);
        if (in.isCutShort()) {
            sink.onRefused(Refusal.on(group, Reason.BAD_RECORD, "the IAM is cut short, or is of the other variant"));
            return;
        }
        sink.onEvent(group, event);
        reportFurther(atSender, circuit + 1, SupervisionEvent.Role.COVERED, sink);
        if (event.tapped && !label.isLoop()) {
            reportFurther(!atSender, circuit, SupervisionEvent.Role.OTHER_OFFICE, sink);
        }
    }

    private void reportFurther(boolean atSender, int firstCircuit, SupervisionEvent.Role firstRole, RecordSink sink) {
        SupervisionEvent.Role role = firstRole;
        for (int circuit = firstCircuit; circuit <= lastCircuit; circuit++) {
            TrunkGroup group = label.group(atSender, circuit, event.timeMs);
            if (group != null && scope.bills(group) && (role != SupervisionEvent.Role.COVERED || !spares(circuit))) {
                describe(atSender, circuit, role);
                sink.onFurtherEvent(group, event);
                role = SupervisionEvent.Role.COVERED;
            }
        }
    }

    private void describe(boolean atSender, int circuit, SupervisionEvent.Role role) {
        event.circuit = circuit;
        event.sender = atSender ? Side.OFFICE : Side.CARRIER;
        event.moreCircuits = lastCircuit - circuit;
        event.spared = range != 0 && spares(circuit);
        event.role = role;
        event.eventIndex = role == SupervisionEvent.Role.OWN
                ? 0
                : 1 + (atSender ? 0 : MOST_IN_A_RANGE) + circuit - label.circuit();
        event.testCall = false;
        if (event.signal == Signal.IAM) {
            iams.read(label.body(), label.isAnsi, atSender, event);
        }
    }

    /** A block has a status bit for each circuit, the lowest first. A bit that is not there is taken as set. */
    private boolean spares(int circuit) {
        int bit = circuit - label.circuit();
        int at = range + 2 + bit / Byte.SIZE;
        return label.type() == MessageType.CGB
                && at <= range + in.u8(range)
                && at < in.end()
                && (in.u8(at) >> bit % Byte.SIZE & 1) == 0;
    }
}
