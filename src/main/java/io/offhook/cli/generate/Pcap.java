package io.offhook.cli.generate;

import io.offhook.model.network.Endpoint;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.Map;

/** Wraps SS7 messages in M3UA, SCTP and IPv4, between addresses set aside for documentation. Checksums are left at zero. */
public final class Pcap {
    private static final int LINK_RAW_IP = 101;
    private static final int PACKET_HEADER_BYTES = 16;
    private static final int M3UA_PORT = 2905;
    private static final int M2UA_PORT = 2904;

    private final Map<Integer, Integer> sequences = new HashMap<>();

    public static byte[] header() {
        return ByteBuffer.allocate(24)
                .putInt(0xA1B2C3D4)
                .putShort((short) 2)
                .putShort((short) 4)
                .putLong(0)
                .putInt(0x40000)
                .putInt(LINK_RAW_IP)
                .array();
    }

    /**
     * @param link names one direction of an association, which numbers its own messages
     * @param m3ua whether the bytes are M3UA protocol data; if not they are an MTP3 message, which goes in M2UA
     */
    public byte[] packet(long timeMs, int link, boolean m3ua, byte[] bytes, int from, int to) {
        int sigtranLength = 8 + 4 + ((to - from + 3) & ~3);
        int ipLength = 20 + 12 + 16 + sigtranLength;
        short port = (short) (m3ua ? M3UA_PORT : M2UA_PORT);
        ByteBuffer out = ByteBuffer.allocate(PACKET_HEADER_BYTES + ipLength);
        out.putInt((int) (timeMs / 1000))
                .putInt((int) (timeMs % 1000) * 1000)
                .putInt(ipLength)
                .putInt(ipLength);
        out.putShort((short) 0x4500)
                .putShort((short) ipLength)
                .putInt(0x4000)
                .putInt(0x40840000)
                .putInt(0xC0000201)
                .putInt(0xC0000202);
        out.putShort(port).putShort(port).putInt(link).putInt(0);
        int sequence = sequences.merge(link, link, (last, first) -> last + 1);
        out.putShort((short) 3)
                .putShort((short) (16 + sigtranLength))
                .putInt(sequence)
                .putInt(0x10000)
                .putInt(m3ua ? 3 : 2);
        out.putInt(m3ua ? 0x01000101 : 0x01000601).putInt(sigtranLength);
        return out.putShort((short) (m3ua ? 0x0210 : 0x0300))
                .putShort((short) (4 + to - from))
                .put(bytes, from, to - from)
                .array();
    }

    /** A UDP datagram, in IPv4 if both its ends have such addresses. */
    public static byte[] datagram(long timeMs, Endpoint sender, Endpoint receiver, byte[] bytes, int from, int to) {
        boolean ipv4 = sender.isIpv4() && receiver.isIpv4();
        int udpLength = 8 + to - from;
        int ipLength = (ipv4 ? 20 : 40) + udpLength;
        ByteBuffer out = ByteBuffer.allocate(PACKET_HEADER_BYTES + ipLength);
        out.putInt((int) (timeMs / 1000))
                .putInt((int) (timeMs % 1000) * 1000)
                .putInt(ipLength)
                .putInt(ipLength);
        if (ipv4) {
            out.putShort((short) 0x4500)
                    .putShort((short) ipLength)
                    .putInt(0x4000)
                    .putInt(0x40110000)
                    .put(sender.address())
                    .put(receiver.address());
        } else {
            out.putInt(0x60000000)
                    .putShort((short) udpLength)
                    .putShort((short) 0x1140)
                    .putLong(sender.high())
                    .putLong(sender.low())
                    .putLong(receiver.high())
                    .putLong(receiver.low());
        }
        return out.putShort((short) sender.port())
                .putShort((short) receiver.port())
                .putShort((short) udpLength)
                .putShort((short) 0)
                .put(bytes, from, to - from)
                .array();
    }
}
