package io.offhook.format.isup;

import io.offhook.format.frame.BinaryFramer;
import io.offhook.record.Origin;
import org.jspecify.annotations.Nullable;

/**
 * Peels a packet down to its ISUP messages. Other traffic is no record and is dropped. Each message is kept as:
 *
 * <pre>
 *  0  capture time in epoch milliseconds, 8 bytes
 *  8  {@link #MTP3} if a service information octet and routing label follow, {@link #M3UA} if protocol data does
 *  9  the message
 * </pre>
 */
final class Packets {
    static final byte MTP3 = 0;
    static final byte M3UA = 1;

    private static final int LINK_ETHERNET = 1;
    private static final int LINK_COOKED = 113;
    private static final int LINK_COOKED_2 = 276;
    private static final int LINK_MTP2_PSEUDO_HEADER = 139;
    private static final int LINK_MTP2 = 140;
    private static final int LINK_MTP3 = 141;
    private static final int LINK_LOOPBACK = 0;
    private static final int LINK_RAW_IP = 101;
    private static final int LINK_IPV4 = 228;
    private static final int LINK_IPV6 = 229;
    private static final int SCTP = 132;
    private static final int IPV6_FRAGMENT = 44;
    private static final int IPV6_AUTHENTICATION = 51;
    private static final int WHOLE_MESSAGE = 3;
    private static final int M3UA_DATA = 0x0101;
    private static final int M2PA_DATA = 0x0B01;
    private static final int M2UA_DATA = 0x0601;
    private static final int SERVICE_ISUP = 5;

    private final BinaryFramer framer;
    private final Octets in = new Octets();
    private long packet;
    private long timeMs;
    private @Nullable String problem;

    Packets(BinaryFramer framer) {
        this.framer = framer;
    }

    static boolean reads(int linkType) {
        return switch (linkType) {
            case LINK_ETHERNET,
                    LINK_COOKED,
                    LINK_COOKED_2,
                    LINK_MTP2_PSEUDO_HEADER,
                    LINK_MTP2,
                    LINK_MTP3,
                    LINK_LOOPBACK,
                    LINK_RAW_IP,
                    LINK_IPV4,
                    LINK_IPV6 -> true;
            default -> false;
        };
    }

    static String unknown(int linkType) {
        return "link type " + linkType + " is not read; capture Ethernet, Linux cooked, raw IP, MTP2 or MTP3";
    }

    static int padded(int length) {
        return (length + 3) & ~3;
    }

    void read(long number, long capturedMs, int linkType, byte[] bytes, int from, int to) {
        packet = number;
        timeMs = capturedMs;
        problem = null;
        in.wrap(bytes, to);
        switch (linkType) {
            case LINK_ETHERNET -> etherType(in.u16(from + 12), from + 14);
            case LINK_COOKED -> etherType(in.u16(from + 14), from + 16);
            case LINK_COOKED_2 -> etherType(in.u16(from), from + 20);
            case LINK_LOOPBACK -> ip(from + 4);
            case LINK_RAW_IP, LINK_IPV4, LINK_IPV6 -> ip(from);
            case LINK_MTP2_PSEUDO_HEADER -> mtp2(from + 4, in.u8(from + 1) == 1);
            case LINK_MTP2 -> mtp2(from, false);
            case LINK_MTP3 -> mtp3(from, to);
            default -> problem = unknown(linkType);
        }
        if (problem != null) {
            framer.damaged(number, problem, bytes, from, to);
        }
    }

    private void etherType(int outerType, int payload) {
        int type = outerType;
        int at = payload;
        for (; type == 0x8100 || type == 0x88A8 || type == 0x9100; at += 4) {
            type = in.u16(at + 2);
        }
        if (type == 0x0800 || type == 0x86DD) {
            ip(at);
        }
    }

    private void ip(int at) {
        int version = in.u8(at) >> 4;
        if (version == 4 && in.u8(at + 9) == SCTP) {
            int length = in.u16(at + 2);
            sctp(at + (in.u8(at) & 0xF) * 4, length == 0 ? in.end() : at + length, (in.u16(at + 6) & 0x3FFF) != 0);
        } else if (version == 6) {
            ipv6(at);
        }
    }

    private void ipv6(int start) {
        int next = in.u8(start + 6);
        int at = start + 40;
        boolean fragment = false;
        while (at < in.end()
                && (next == 0 || next == 43 || next == 60 || next == IPV6_FRAGMENT || next == IPV6_AUTHENTICATION)) {
            fragment |= next == IPV6_FRAGMENT && (in.u16(at + 2) & 0xFFF9) != 0;
            int length = next == IPV6_AUTHENTICATION ? (in.u8(at + 1) + 2) * 4 : (in.u8(at + 1) + 1) * 8;
            next = in.u8(at);
            at += length;
        }
        if (next == SCTP) {
            sctp(at, start + 40 + in.u16(start + 4), fragment);
        }
    }

    private void sctp(int start, int claimedEnd, boolean fragment) {
        if (fragment) {
            problem = "it is an IP fragment, and fragments are not reassembled";
            return;
        }
        int end = Math.min(claimedEnd, in.end());
        for (int at = start + 12; at + 4 <= end; ) {
            int length = in.u16(at + 2);
            if (in.u8(at) == 0 && (length < 16 || at + length > end)) {
                problem = "an SCTP chunk is cut short; capture with a larger snapshot length";
            } else if (in.u8(at) == 0 && isSigtran(in.i32(at + 12))) {
                sctpData(at, at + length);
            }
            at += length < 4 ? end - at : padded(length);
        }
    }

    /** Many stacks leave the payload protocol at 0, so the message's own class decides. */
    private static boolean isSigtran(int payloadProtocol) {
        int protocol = (payloadProtocol & 0xFFFFFF) == 0 ? payloadProtocol >>> 24 : payloadProtocol;
        return protocol == 0 || protocol == 2 || protocol == 3 || protocol == 5;
    }

    private void sctpData(int chunk, int chunkEnd) {
        if ((in.u8(chunk + 1) & WHOLE_MESSAGE) != WHOLE_MESSAGE) {
            problem = "it holds part of a fragmented SCTP message, and fragments are not reassembled";
            return;
        }
        int at = chunk + 16;
        if (chunkEnd - at < 8 || in.u8(at) != 1) {
            return;
        }
        int end = (int) Math.min(chunkEnd, at + Integer.toUnsignedLong(in.i32(at + 4)));
        int kind = in.u16(at + 2);
        if (kind == M2PA_DATA) {
            mtp3(at + 17, end);
        } else if (kind == M3UA_DATA || kind == M2UA_DATA) {
            parameters(at + 8, end);
        }
    }

    private void parameters(int start, int end) {
        for (int at = start; at + 4 <= end; ) {
            int length = in.u16(at + 2);
            if (length < 4 || at + length > end) {
                problem = "an M3UA or M2UA parameter has an impossible length";
                return;
            }
            switch (in.u16(at)) {
                case 0x0210 -> keep(M3UA, length > 12 && in.u8(at + 12) == SERVICE_ISUP, at + 4, at + length);
                case 0x0002, 0x0300 -> mtp3(at + 4, at + length);
                case 0x0301 -> mtp3(at + 5, at + length);
                default -> {}
            }
            at += padded(length);
        }
    }

    /** Fill-in and link status units have a length indicator below 3. */
    private void mtp2(int at, boolean annexA) {
        if ((annexA ? in.littleEndian(at + 4, 2) & 0x1FF : in.u8(at + 2) & 0x3F) > 2) {
            mtp3(at + (annexA ? 6 : 3), in.end());
        }
    }

    private void mtp3(int at, int end) {
        keep(MTP3, at < end && (in.u8(at) & 0xF) == SERVICE_ISUP, at, end);
    }

    private void keep(byte framing, boolean isIsup, int from, int to) {
        if (isIsup && to - from > 0xFFFF) {
            problem = "it is too long to be an ISUP message";
        } else if (isIsup) {
            framer.open(packet, Origin.ISUP_PREFIX_BYTES + to - from)
                    .putLong(timeMs)
                    .put(framing)
                    .put(in.array(), from, to - from);
        }
    }
}
