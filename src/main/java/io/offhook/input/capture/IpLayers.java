package io.offhook.input.capture;

import io.offhook.input.frame.Octets;
import io.offhook.input.sip.SipMessage;
import io.offhook.input.tap.PassedOver;
import io.offhook.model.call.Hashing;
import io.offhook.model.network.Endpoint;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Ethernet, IP and the tunnels that mirror ports use, in any nesting. Each method takes the number of layers above it. */
final class IpLayers {
    /** Each Ethernet header, IP header and stack of MPLS labels counts as one. */
    static final int DEEPEST = 16;

    private static final int TYPE_IPV4 = 0x0800;
    private static final int TYPE_IPV6 = 0x86DD;
    private static final int TYPE_MPLS = 0x8847;
    private static final int TYPE_MPLS_MULTICAST = 0x8848;
    private static final int TYPE_PPPOE_SESSION = 0x8864;
    private static final int TYPE_BRIDGED = 0x6558;
    private static final int TYPE_ERSPAN = 0x88BE;
    private static final int TYPE_ERSPAN_3 = 0x22EB;

    private static final int HOP_BY_HOP = 0;
    private static final int IPV4 = 4;
    private static final int TCP = 6;
    private static final int UDP = 17;
    private static final int IPV6 = 41;
    private static final int ROUTING = 43;
    private static final int FRAGMENT = 44;
    private static final int GRE = 47;
    private static final int ESP = 50;
    private static final int AH = 51;
    private static final int DESTINATION = 60;
    static final int SCTP = 132;
    private static final int MPLS = 137;

    private static final int PPP_IPV4 = 0x21;
    private static final int PPP_IPV6 = 0x57;

    private static final int PORT_VXLAN = 4789;
    private static final int PORT_VXLAN_LINUX = 8472;
    private static final int PORT_MPLS = 6635;
    private static final int PORT_SCTP = 9899;

    private static final int GRE_CHECKSUM_KEY_SEQUENCE = 0xB000;
    private static final int GRE_SEQUENCE = 0x1000;

    private final Packet packet;
    private final Octets in;
    private final Fragments fragments;
    private final SctpLayer sctp;
    private final PlainSigtran plainSigtran;
    private final SipLayer sip;
    private final HepLayer hep;
    private final TcpStreams tcp;

    /** A hash of the innermost source and destination so far. */
    private long path;

    /** The innermost header's addresses, the source's first. */
    private byte[] header = new byte[0];

    private int addressesAt;
    private int addressBytes;

    IpLayers(Packet packet, Fragments fragments, SctpLayer sctp, Ss7Layers ss7) {
        this.sip = new SipLayer(packet, null);
        this.hep = new HepLayer(packet, sip, ss7, () -> packet.timeMs);
        this.tcp = new TcpStreams(packet, sip, hep);

        this.packet = packet;
        this.in = packet.in;
        this.fragments = fragments;
        this.sctp = sctp;
        this.plainSigtran = new PlainSigtran(packet, sctp);
    }

    void ethernet(int at, int depth) {
        if (mayGoDeeper(depth)) {
            etherType(in.u16(at + 12), at + 14, depth + 1);
        }
    }

    private boolean mayGoDeeper(int depth) {
        if (depth >= DEEPEST) {
            packet.refuse("it is wrapped in more than " + DEEPEST + " layers");
        }
        return depth < DEEPEST;
    }

    void etherType(int outerType, int payload, int depth) {
        int type = outerType;
        int at = payload;
        for (; type == 0x8100 || type == 0x88A8 || type == 0x9100; at += 4) {
            type = in.u16(at + 2);
        }
        switch (type) {
            case TYPE_IPV4, TYPE_IPV6 -> ip(at, depth);
            case TYPE_MPLS, TYPE_MPLS_MULTICAST -> mpls(at, depth);
            case TYPE_BRIDGED -> ethernet(at, depth);
            case TYPE_PPPOE_SESSION -> pppoe(at, depth);
            default -> packet.pass(PassedOver.NOT_IP);
        }
    }

    /** Six bytes, then PPP's protocol, whose leading zero may be left out. */
    void pppoe(int start, int depth) {
        int protocol = start + (in.u8(start + 6) == 0 ? 7 : 6);
        if (in.u8(protocol) == PPP_IPV4 || in.u8(protocol) == PPP_IPV6) {
            ip(protocol + 1, depth);
        } else {
            packet.pass(PassedOver.NOT_IP);
        }
    }

    /** Nothing says what lies under the labels, and a pseudowire's Ethernet may or may not follow a control word. */
    private void mpls(int start, int depth) {
        int at = start + 4;
        while (at < in.end() && (in.u8(at - 2) & 1) == 0) {
            at += 4;
        }
        if (isIp(at)) {
            ip(at, depth + 1);
        } else {
            ethernet(in.u8(at) >> 4 == 0 && !isEtherType(in.u16(at + 12)) ? at + 4 : at, depth + 1);
        }
    }

    private boolean isIp(int at) {
        int version = in.u8(at) >> 4;
        int length = version == 4 ? in.u16(at + 2) : 40 + in.u16(at + 4);
        return (version == 4 || version == 6) && (at + length <= in.end() || !isEtherType(in.u16(at + 12)));
    }

    private static boolean isEtherType(int type) {
        return type == TYPE_IPV4 || type == TYPE_IPV6 || type == 0x8100 || type == 0x88A8;
    }

    void ip(int at, int depth) {
        if (!mayGoDeeper(depth) || plainSigtran.read(at)) {
            return;
        }
        int version = in.u8(at) >> 4;
        if (version == 4 && (in.u8(at) & 0xF) >= 5 && at + 20 <= in.end()) {
            ipv4(at, depth + 1);
        } else if (version == 6 && at + 40 <= in.end()) {
            path = Hashing.high(in.array(), at + 8, at + 40);
            noteAddresses(at + 8, 16);
            in.endAt(at + 40 + in.u16(at + 4));
            payload(in.u8(at + 6), at + 40, depth + 1);
        } else {
            packet.pass(PassedOver.NOT_IP);
        }
    }

    private void ipv4(int at, int depth) {
        int protocol = in.u8(at + 9);
        int flags = in.u16(at + 6);
        int id = in.u16(at + 4);
        int body = at + (in.u8(at) & 0xF) * 4;
        path = Hashing.word(in.array(), at + 12);
        noteAddresses(at + 12, 4);
        // A network card that cuts up packets itself leaves the length at 0.
        in.endAt(in.u16(at + 2) == 0 ? in.end() : at + in.u16(at + 2));
        if ((flags & 0x3FFF) == 0) {
            payload(protocol, body, depth);
        } else {
            fragment(protocol, id, (flags & 0x1FFF) * 8, (flags & 0x2000) == 0, body, depth);
        }
    }

    private void payload(int first, int start, int depth) {
        int protocol = first;
        int at = start;
        while (at < in.end()
                && (protocol == HOP_BY_HOP || protocol == ROUTING || protocol == DESTINATION || protocol == AH)) {
            int length = protocol == AH ? (in.u8(at + 1) + 2) * 4 : (in.u8(at + 1) + 1) * 8;
            protocol = in.u8(at);
            at += length;
        }
        switch (protocol) {
            case SCTP -> sctp.read(at, path);
            case UDP -> udp(at, depth);
            case GRE -> gre(at, depth);
            case IPV4, IPV6 -> ip(at, depth);
            case MPLS -> mpls(at, depth);
            case FRAGMENT ->
                fragment(
                        in.u8(at),
                        in.i32(at + 4),
                        in.u16(at + 2) & 0xFFF8,
                        (in.u16(at + 2) & 1) == 0,
                        at + 8,
                        depth + 1);
            case TCP -> tcp.read(ends(at), at);
            case ESP -> packet.pass(PassedOver.ENCRYPTED);
            default -> packet.pass(PassedOver.OTHER_IP);
        }
    }

    private void fragment(int protocol, int id, int offset, boolean last, int body, int depth) {
        if (body >= in.end()) {
            packet.pass(PassedOver.LONE_FRAGMENT);
        } else if (mayGoDeeper(depth - 1)) {
            byte[] bytes = Arrays.copyOfRange(in.array(), body, in.end());
            byte[] whole = fragments.add(
                    new Fragments.Key(path, (long) id << Byte.SIZE | protocol, protocol == SCTP),
                    new Fragments.Piece(
                            offset,
                            offset + bytes.length,
                            offset == 0,
                            last,
                            bytes,
                            packet.number,
                            salvage(protocol, offset, body, bytes)));
            if (whole != null) {
                in.wrap(whole, whole.length);
                packet.resume();
                payload(protocol, 0, depth);
            }
        }
    }

    private void udp(int at, int depth) {
        int port = in.u16(at + 2);
        if (port == PORT_VXLAN || port == PORT_VXLAN_LINUX) {
            ethernet(at + 16, depth);
        } else if (port == PORT_SCTP || in.u16(at) == PORT_SCTP) {
            sctp.read(at + 8, path);
        } else if (port == PORT_MPLS) {
            mpls(at + 8, depth);
        } else {
            packet.pass(PassedOver.UDP);
            datagram(at, at + 8);
        }
    }

    private void datagram(int portsAt, int data) {
        int frame = HepLayer.length(in.array(), data, in.end());
        if (frame > in.end() - data) {
            packet.refuse("a HEP frame is cut short; capture with a larger snapshot length");
        } else if (frame > 0) {
            hep.read(in.array(), data, data + frame);
        } else if (isSip(data)) {
            sip.readDatagram(ends(portsAt), in.array(), data, in.end());
        }
    }

    private boolean isSip(int data) {
        return SipMessage.startsAt(in.array(), SipLayer.afterBlankLines(in.array(), data, in.end()), in.end());
    }

    /** A filter on ports keeps only a datagram's first fragment, since the others have no ports. */
    private Fragments.@Nullable Salvage salvage(int protocol, int offset, int body, byte[] bytes) {
        if (protocol != UDP || offset > 0 || !isSip(body + 8)) {
            return null;
        }
        SipLayer.Path ends = ends(body);
        return new Fragments.Salvage(
                sip.isEnough(bytes, 8, bytes.length), () -> sip.readDatagram(ends, bytes, 8, bytes.length));
    }

    private SipLayer.Path ends(int portsAt) {
        return new SipLayer.Path(endpoint(0, portsAt), endpoint(1, portsAt));
    }

    private void noteAddresses(int at, int bytes) {
        header = in.array();
        addressesAt = at;
        addressBytes = bytes;
    }

    /** @param which 0 for the source, 1 for the destination */
    private Endpoint endpoint(int which, int portsAt) {
        return Endpoint.of(header, addressesAt + which * addressBytes, addressBytes, in.u16(portsAt + 2 * which));
    }

    /** Comes before each packet, so that what has waited too long is passed on ahead of it. */
    void giveUpOld() {
        fragments.salvageOld();
        tcp.giveUpOld();
        hep.giveUpOld();
    }

    void finish() {
        tcp.finish();
        hep.finish();
    }

    /** ERSPAN type I has no header of its own, and is told from type II by having no sequence number. */
    private void gre(int start, int depth) {
        int flags = in.u16(start);
        int type = in.u16(start + 2);
        int at = start + 4 + 4 * Integer.bitCount(flags & GRE_CHECKSUM_KEY_SEQUENCE);
        if (type == TYPE_ERSPAN) {
            ethernet((flags & GRE_SEQUENCE) == 0 ? at : at + 8, depth);
        } else if (type == TYPE_ERSPAN_3) {
            int frame = at + ((in.u8(at + 11) & 1) == 0 ? 12 : 20);
            boolean bareIp = (in.u8(at + 10) >> 2 & 0x1F) == 2;
            etherType(bareIp ? TYPE_IPV4 : TYPE_BRIDGED, frame, depth);
        } else {
            etherType(type, at, depth);
        }
    }
}
