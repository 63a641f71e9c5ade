package io.offhook.input.capture;

import io.offhook.input.chunk.CapturedMessage;
import io.offhook.input.frame.Octets;
import io.offhook.model.call.Hashing;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/**
 * The short way for the commonest SS7 packet: one ISUP message, in M3UA, in one whole SCTP chunk, in IPv4 with no options.
 * Such a packet has its fields at fixed places. Any other is left to the layers, which would give the same result for these
 * too.
 *
 * <pre>
 *  0  IPv4: version and length, 6 fragment, 9 protocol, 12 addresses
 * 20  SCTP: ports, 24 verification tag
 * 32  its chunk: type, flags and length, 36 sequence number, 44 payload protocol
 * 48  M3UA: version and message type, 52 length
 * 56  its parameters: any network appearance and routing context, then the protocol data
 * </pre>
 */
final class PlainSigtran {
    private static final VarHandle INT = MethodHandles.byteArrayViewVarHandle(int[].class, ByteOrder.BIG_ENDIAN);

    private static final int FRAGMENT = 4;
    private static final int PROTOCOL = 9;
    private static final int ADDRESSES = 12;
    private static final int SCTP = 20;
    private static final int CHUNK = 32;
    private static final int SEQUENCE_NUMBER = 36;
    private static final int PAYLOAD_PROTOCOL = 44;
    private static final int M3UA = 48;
    private static final int M3UA_LENGTH = 52;
    private static final int PARAMETERS = 56;

    private static final int IPV4_WITHOUT_OPTIONS = 0x45;
    private static final int WHOLE_DATA_CHUNK = 0x0003_0000;
    private static final int PAYLOAD_M3UA = 3;
    private static final int M3UA_DATA = 0x0100_0101;
    private static final int NETWORK_APPEARANCE = 0x0200_0008;
    private static final int ROUTING_CONTEXT = 0x0006_0008;

    /** Leaves room to read both optional parameters, and the start of the protocol data. */
    private static final int SHORTEST = PARAMETERS + 20;

    private final Packet packet;
    private final SctpLayer sctp;

    PlainSigtran(Packet packet, SctpLayer sctp) {
        this.packet = packet;
        this.sctp = sctp;
    }

    /** Keeps the message of the IP packet at an offset, or does nothing and gives false. */
    boolean read(int ip) {
        byte[] bytes = packet.in.array();
        int end = packet.in.end();
        if (end - ip < SHORTEST || !hasPlainHeaders(bytes, ip, end - ip)) {
            return false;
        }
        int data = ip + PARAMETERS;
        data += i32(bytes, data) == NETWORK_APPEARANCE ? 8 : 0;
        data += i32(bytes, data) == ROUTING_CONTEXT ? 8 : 0;
        int length = i32(bytes, data) & 0xFFFF;
        if (i32(bytes, data) >>> 16 != Ss7Layers.PROTOCOL_DATA
                || data + Octets.padded(length) != end
                || !Ss7Layers.holdsIsup(packet.in, data, length)) {
            return false;
        }
        TappedLink link = sctp.link(ip + SCTP, Hashing.word(bytes, ip + ADDRESSES));
        long sentMs = link.hearMessage(packet.timeMs, Integer.toUnsignedLong(i32(bytes, ip + SEQUENCE_NUMBER)), (int)
                Hashing.high(bytes, ip + M3UA, end));
        link.carrySignalling();
        packet.keep(CapturedMessage.M3UA, link, sentMs, data + 4, data + length);
        return true;
    }

    private static boolean hasPlainHeaders(byte[] bytes, int ip, int length) {
        return bytes[ip + PROTOCOL] == (byte) IpLayers.SCTP
                && bytes[ip] == IPV4_WITHOUT_OPTIONS
                && (i32(bytes, ip) & 0xFFFF) == length
                && (i32(bytes, ip + FRAGMENT) & 0x3FFF) == 0
                && i32(bytes, ip + CHUNK) == (WHOLE_DATA_CHUNK | (length - CHUNK))
                && i32(bytes, ip + PAYLOAD_PROTOCOL) == PAYLOAD_M3UA
                && i32(bytes, ip + M3UA) == M3UA_DATA
                && i32(bytes, ip + M3UA_LENGTH) == length - M3UA;
    }

    private static int i32(byte[] bytes, int at) {
        return (int) INT.get(bytes, at);
    }
}
