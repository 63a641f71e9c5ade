package io.offhook.format.isup;

import io.offhook.call.Times;
import io.offhook.format.frame.Decoder;
import io.offhook.format.frame.Scope;
import io.offhook.network.PointCode;
import io.offhook.network.TrunkGroup;
import io.offhook.record.Chunk;
import io.offhook.record.Envelope;
import io.offhook.record.Origin;
import io.offhook.record.Reason;
import io.offhook.record.RecordSink;
import io.offhook.record.Refusal;
import io.offhook.record.Setup;
import io.offhook.record.Side;
import io.offhook.record.Signal;
import io.offhook.record.SupervisionEvent;
import java.nio.ByteBuffer;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Makes events of ISUP messages. A message does not say whether it is ANSI or ITU; the configured point codes do. */
public final class IsupDecoder implements Decoder {
    private static final int IAM = 0x01;
    private static final int ACM = 0x06;
    private static final int CON = 0x07;
    private static final int ANM = 0x09;
    private static final int REL = 0x0C;
    private static final int RLC = 0x10;
    private static final int RSC = 0x12;
    private static final int GRS = 0x17;
    private static final int CGB = 0x18;
    private static final int EXM = 0xED;
    private static final int HARDWARE_FAILURE = 1;

    private final Scope scope;
    private final Octets in = new Octets();
    private final IamReader iams = new IamReader(in);
    private final Label ansi = new Label(true);
    private final Label itu = new Label(false);

    /** A message's routing label, read as one variant. */
    private final class Label {
        final boolean isAnsi;
        int origin;
        int destination;
        int circuitAt;
        /** The trunk groups it could be on, if an office sent it and if one received it. */
        List<TrunkGroup> outgoing = List.of();

        List<TrunkGroup> incoming = List.of();

        Label(boolean isAnsi) {
            this.isAnsi = isAnsi;
        }

        void read(int at, boolean m3ua) {
            int bits = in.littleEndian(at + 1, 4);
            origin = m3ua ? in.i32(at) : isAnsi ? in.littleEndian(at + 4, 3) : bits >>> 14 & 0x3FFF;
            destination = m3ua ? in.i32(at + 4) : bits & (isAnsi ? 0xFFFFFF : 0x3FFF);
            origin = isAnsi ? PointCode.ansi(origin) : origin & 0xFFFFFF;
            destination = isAnsi ? PointCode.ansi(destination) : destination & 0xFFFFFF;
            circuitAt = at + (m3ua ? 12 : isAnsi ? 8 : 5);
            outgoing = scope.network().trunkGroups(origin, destination);
            incoming = scope.network().trunkGroups(destination, origin);
        }

        int circuit() {
            return in.littleEndian(circuitAt, 2) & (isAnsi ? 0x3FFF : 0x0FFF);
        }

        boolean isRouted() {
            return !outgoing.isEmpty() || !incoming.isEmpty();
        }

        boolean touchesAnOffice() {
            return scope.network().hasPointCode(origin) || scope.network().hasPointCode(destination);
        }
    }

    public IsupDecoder(Scope scope) {
        this.scope = scope;
    }

    @Override
    public void decode(Chunk chunk, RecordSink sink) {
        ByteBuffer bytes = ByteBuffer.wrap(chunk.bytes());
        for (int at = 0; at < chunk.length(); at = Envelope.end(bytes, at)) {
            int end = Envelope.end(bytes, at);
            int content = at + Envelope.HEADER_BYTES;
            sink.at(Envelope.position(bytes, at), at, end);
            in.wrap(chunk.bytes(), end);
            decode(
                    bytes.getLong(content),
                    bytes.get(content + Long.BYTES) == Packets.M3UA,
                    content + Origin.ISUP_PREFIX_BYTES,
                    sink);
        }
    }

    private void decode(long timeMs, boolean m3ua, int at, RecordSink sink) {
        ansi.read(at, m3ua);
        Label label = ansi;
        if (!ansi.isRouted()) {
            itu.read(at, m3ua);
            label = itu.isRouted() ? itu : likelier(m3ua);
        }
        int type = in.u8(label.circuitAt + 2);
        Signal signal = signal(type, label.circuitAt + 3);
        int moreCircuits = type == GRS ? range(label.circuitAt + 3) : type == CGB ? range(label.circuitAt + 4) : 0;
        if (in.isCutShort() || !Times.isPlausible(timeMs)) {
            sink.onRefused(Refusal.of(
                    Reason.BAD_RECORD,
                    in.isCutShort() ? "the ISUP message is cut short" : "its capture time is impossible"));
        } else if (!label.isRouted()) {
            sink.onRefused(unrouted(label));
        } else if (signal == null) {
            sink.onIgnored("an ISUP message with no effect on time");
        } else {
            route(label, type, signal, moreCircuits, timeMs, sink);
        }
    }

    private void route(Label label, int type, Signal signal, int moreCircuits, long timeMs, RecordSink sink) {
        int first = label.circuit();
        for (int circuit = first; circuit <= first + moreCircuits; circuit++) {
            TrunkGroup outgoing = holding(label.outgoing, circuit);
            TrunkGroup incoming = holding(label.incoming, circuit);
            boolean sentByOffice = outgoing != null && (incoming == null || outgoing.access());
            TrunkGroup group = sentByOffice ? outgoing : incoming;
            if (group != null) {
                Side sender = sentByOffice ? Side.OFFICE : Side.CARRIER;
                Setup setup = type == IAM ? iams.read(label.circuitAt + 3, label.isAnsi, sentByOffice) : null;
                if (in.isCutShort()) {
                    sink.onRefused(
                            Refusal.on(group, Reason.BAD_RECORD, "the IAM is cut short, or is of the other variant"));
                } else if (!scope.ignores(group, sink)) {
                    sink.onEvent(
                            group,
                            new SupervisionEvent(
                                    circuit, signal, sender, timeMs, timeMs, setup, first + moreCircuits - circuit));
                }
                return;
            }
        }
        sink.onRefused(unrouted(label));
    }

    private @Nullable Signal signal(int type, int body) {
        return switch (type) {
            case IAM -> Signal.IAM;
            case EXM -> Signal.EXM;
            case ACM -> Signal.ACM;
            case ANM, CON -> Signal.ANM;
            case REL -> Signal.REL;
            case RLC -> Signal.RLC;
            case RSC, GRS -> Signal.RSC;
            case CGB -> (in.u8(body) & 3) == HARDWARE_FAILURE ? Signal.RSC : null;
            default -> null;
        };
    }

    /** The circuits after the first that a range covers. */
    private int range(int pointer) {
        return in.u8(pointer + in.u8(pointer) + 1);
    }

    private static @Nullable TrunkGroup holding(List<TrunkGroup> groups, int circuit) {
        for (int i = 0; i < groups.size(); i++) {
            if (groups.get(i).hasCircuit(circuit)) {
                return groups.get(i);
            }
        }
        return null;
    }

    /** For a message on no configured route: the reading that makes the more helpful refusal. */
    private Label likelier(boolean m3ua) {
        if (ansi.touchesAnOffice() || itu.touchesAnOffice()) {
            return ansi.touchesAnOffice() ? ansi : itu;
        }
        if (m3ua) {
            return itu.origin > 0x3FFF || itu.destination > 0x3FFF ? ansi : itu;
        }
        boolean fitsAnsi = ansi.circuitAt + 3 <= in.end()
                && in.u8(ansi.circuitAt + 1) < 0x40
                && isCommon(in.u8(ansi.circuitAt + 2));
        return fitsAnsi || !isCommon(in.u8(itu.circuitAt + 2)) ? ansi : itu;
    }

    private static boolean isCommon(int type) {
        return type == IAM
                || type == ACM
                || type == ANM
                || type == REL
                || type == RLC
                || type == EXM
                || type == 0x2C
                || type == 0x2F;
    }

    private Refusal unrouted(Label label) {
        boolean inbound =
                !scope.network().hasPointCode(label.origin) && scope.network().hasPointCode(label.destination);
        int near = inbound ? label.destination : label.origin;
        String far = PointCode.format(inbound ? label.origin : label.destination);
        return scope.network().offices().stream()
                .filter(office -> office.pointCode() == near)
                .findFirst()
                .map(office -> Refusal.unknownTrunkGroup(
                        "circuit " + label.circuit() + " to point code " + far,
                        new Refusal.Missing(office.name(), "", "", PointCode.format(near), far)))
                .orElseGet(() -> Refusal.unknownOffice(
                        "point code " + PointCode.format(near) + " or " + far,
                        new Refusal.Missing("", "", "", PointCode.format(near), far)));
    }
}
