package io.offhook.input.capture;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.offhook.input.frame.Octets;
import io.offhook.input.tap.PassedOver;
import io.offhook.model.call.Hashing;
import java.util.Set;

/** The first layer of a packet, by its capture's link type. */
final class LinkLayers {
    private static final int LOOPBACK = 0;
    private static final int ETHERNET = 1;
    private static final int PPPOE = 51;
    private static final int RAW_IP = 101;
    private static final int COOKED = 113;
    private static final int MTP2_PSEUDO_HEADER = 139;
    private static final int MTP2 = 140;
    private static final int MTP3 = 141;
    private static final int ERF = 197;
    private static final int IPV4 = 228;
    private static final int IPV6 = 229;
    private static final int SCTP = 248;
    private static final int EXPORTED_PDU = 252;
    private static final int COOKED_2 = 276;
    private static final Set<Integer> READ = Set.of(
            LOOPBACK,
            ETHERNET,
            PPPOE,
            RAW_IP,
            COOKED,
            MTP2_PSEUDO_HEADER,
            MTP2,
            MTP3,
            ERF,
            IPV4,
            IPV6,
            SCTP,
            EXPORTED_PDU,
            COOKED_2);

    private static final int ERF_HEADER_BYTES = 16;
    private static final int ERF_RECEIVE_ERRORS = 0x30;
    private static final int ERF_CHANNEL_ERRORS = 0x3F;
    private static final int PDU_DISSECTOR = 12;
    private static final int PDU_DISSECTOR_TABLE = 14;
    private static final int PDU_FIRST_ADDRESS = 20;
    private static final int PDU_LAST_PORT = 26;

    private final Packet packet;
    private final Octets in;
    private final Fragments fragments;
    private final Ss7Layers ss7;
    private final SctpLayer sctp;
    private final IpLayers ip;

    LinkLayers(Packet packet) {
        this.packet = packet;
        this.in = packet.in;
        this.fragments = new Fragments(packet);
        this.ss7 = new Ss7Layers(packet);
        this.sctp = new SctpLayer(packet, fragments, ss7);
        this.ip = new IpLayers(packet, fragments, sctp, ss7);
    }

    static boolean reads(int linkType) {
        return READ.contains(linkType);
    }

    static String unknown(int linkType) {
        return "link type " + linkType
                + " is not read; capture Ethernet, Linux cooked, raw IP, MTP2, MTP3, ERF or exported PDUs";
    }

    /**
     * @param checkBytes the length of the check sequence that the capture says ends the frame
     */
    void read(int linkType, int checkBytes, byte[] bytes, int from, int to) {
        ip.giveUpOld();
        packet.start(bytes, to);
        if (checkBytes == 0 || passesCheck(linkType, checkBytes, from)) {
            peel(linkType, from);
        } else {
            packet.pass(PassedOver.BAD_CHECK_SEQUENCE);
        }
        packet.finish(bytes, from, to);
    }

    void finish() {
        fragments.giveUpAll();
        ip.finish();
    }

    private boolean passesCheck(int linkType, int checkBytes, int from) {
        int start = from + (linkType == MTP2_PSEUDO_HEADER ? 4 : 0);
        boolean checked = linkType == ETHERNET || linkType == MTP2 || linkType == MTP2_PSEUDO_HEADER;
        boolean passes = !checked || CheckSequence.passes(in.array(), start, in.end(), checkBytes);
        in.endAt(checked ? in.end() - checkBytes : in.end());
        return passes;
    }

    private void peel(int linkType, int at) {
        switch (linkType) {
            case ETHERNET -> ip.ethernet(at, 0);
            case COOKED -> ip.etherType(in.u16(at + 14), at + 16, 0);
            case COOKED_2 -> ip.etherType(in.u16(at), at + 20, 0);
            case PPPOE -> ip.pppoe(at, 0);
            case LOOPBACK -> ip.ip(at + 4, 0);
            case RAW_IP, IPV4, IPV6 -> ip.ip(at, 0);
            case SCTP -> sctp.read(at, 0);
            case MTP2_PSEUDO_HEADER -> {
                packet.channel = in.u16(at + 2) << 2 | (in.u8(at) == 0 ? 1 : 2);
                ss7.mtp2(at + 4, in.u8(at + 1) == 1);
            }
            case MTP2 -> ss7.mtp2(at, false);
            case MTP3 -> ss7.mtp3(unnumbered(0), packet.timeMs, at, in.end());
            case ERF -> erf(at);
            case EXPORTED_PDU -> exportedPdu(at);
            default -> packet.refuse(unknown(linkType));
        }
    }

    /** Time (8), type, flags, record length (2), loss counter (2), wire length (2), then any extension headers. */
    private void erf(int start) {
        int type = in.u8(start + 8) & 0x7F;
        int at = start + ERF_HEADER_BYTES;
        for (int more = in.u8(start + 8); more >= 0x80; at += 8) {
            more = in.u8(at);
        }
        // The coloured types use the loss counter for other things.
        if ((type == 1 || type == 2 || type == 5 || type == 22 || type == 23) && in.u16(start + 12) > 0) {
            packet.tap.onDropped(packet.port, in.u16(start + 12));
        }
        boolean multichannel = type == 5 || type == 17;
        if ((in.u8(start + 9) & ERF_RECEIVE_ERRORS) != 0 || (multichannel && (in.u8(at) & ERF_CHANNEL_ERRORS) != 0)) {
            packet.pass(PassedOver.BAD_CHECK_SEQUENCE);
            return;
        }
        switch (type) {
            case 2, 11, 16, 20 -> ip.ethernet(at + 2, 0);
            case 22, 23 -> ip.ip(at, 0);
            case 1, 5, 10, 15, 17, 19 -> {
                int frame = at + (multichannel ? 4 : 0);
                packet.channel = (multichannel ? in.u16(at + 2) & 0x3FF : 0) << 2 | (in.u8(start + 9) & 3);
                in.endAt(frame + in.u16(start + 14));
                ss7.mtp2(frame, false);
            }
            default -> packet.pass(PassedOver.OTHER_PROTOCOL);
        }
    }

    /** Tags and lengths of two bytes each, up to tag 0. One of them names the protocol that follows. */
    private void exportedPdu(int start) {
        String protocol = "";
        long path = 0;
        int at = start;
        for (int tag = -1; tag != 0 && at + 4 + in.u16(at + 2) <= in.end(); at += 4 + in.u16(at + 2)) {
            tag = in.u16(at);
            if (tag == PDU_DISSECTOR || tag == PDU_DISSECTOR_TABLE) {
                protocol = new String(in.array(), at + 4, in.u16(at + 2), US_ASCII).replace("\0", "");
            } else if (tag >= PDU_FIRST_ADDRESS && tag <= PDU_LAST_PORT) {
                path = Hashing.high(path, Hashing.high(in.array(), at, at + 4 + in.u16(at + 2)));
            }
        }
        switch (protocol) {
            case "m3ua", "m2pa", "m2ua", "sctp.ppi" -> ss7.sigtran(unnumbered(path), packet.timeMs, at, in.end());
            case "mtp3" -> ss7.mtp3(unnumbered(path), packet.timeMs, at, in.end());
            case "mtp2", "mtp2_with_crc" -> ss7.mtp2(at, false);
            case "sctp" -> sctp.read(at, path);
            case "ip", "ipv6" -> ip.ip(at, 0);
            case "eth", "eth_withoutfcs", "eth_withfcs", "eth_maybefcs" -> ip.ethernet(at, 0);
            case "isup" -> packet.refuse("it is ISUP without its point codes; export the M3UA or MTP3 layer");
            default -> packet.pass(PassedOver.OTHER_PROTOCOL);
        }
    }

    private TappedLink unnumbered(long path) {
        TappedLink link = packet.tap.link(
                Hashing.high(path, (long) packet.port << Integer.SIZE | packet.channel), packet.port, 0);
        link.hear(packet.timeMs, 0);
        return link;
    }
}
