package io.offhook.input.capture;

import io.offhook.input.chunk.CapturedMessage;
import io.offhook.input.frame.Octets;
import io.offhook.input.tap.PassedOver;
import io.offhook.model.call.Hashing;
import java.util.BitSet;

/** M3UA, M2PA, M2UA, MTP2 and MTP3, down to the ISUP message. */
final class Ss7Layers {
    static final int PROTOCOL_DATA = 0x0210;

    private static final int M3UA_DATA = 0x0101;
    private static final int M2PA_DATA = 0x0B01;
    private static final int M2UA_DATA = 0x0601;
    private static final int SERVICE_ISUP = 5;
    private static final int LONGEST_INDICATED = 63;

    private final Packet packet;
    private final Octets in;

    /** The links whose frames have shown the long header of Q.703 Annex A. */
    private final BitSet highSpeed = new BitSet();

    Ss7Layers(Packet packet) {
        this.packet = packet;
        this.in = packet.in;
    }

    void sigtran(TappedLink link, long sentMs, int at, int chunkEnd) {
        if (chunkEnd - at < 8 || in.u8(at) != 1) {
            packet.pass(PassedOver.OTHER_SCTP);
            return;
        }
        link.carrySignalling();
        packet.pass(PassedOver.SIGTRAN_MANAGEMENT);
        int end = (int) Math.min(chunkEnd, at + Integer.toUnsignedLong(in.i32(at + 4)));
        int kind = in.u16(at + 2);
        if (kind == M2PA_DATA && at + 17 < end) {
            mtp3(link, sentMs, at + 17, end);
        } else if (kind == M3UA_DATA || kind == M2UA_DATA) {
            parameters(link, sentMs, at + 8, end);
        }
    }

    private void parameters(TappedLink link, long sentMs, int start, int end) {
        for (int at = start; at + 4 <= end; ) {
            int length = in.u16(at + 2);
            if (length < 4 || at + length > end) {
                packet.refuse("an M3UA or M2UA parameter has an impossible length");
                return;
            }
            switch (in.u16(at)) {
                case PROTOCOL_DATA ->
                    keep(CapturedMessage.M3UA, holdsIsup(in, at, length), link, sentMs, at + 4, at + length);
                case 0x0002, 0x0300 -> mtp3(link, sentMs, at + 4, at + length);
                case 0x0301 -> mtp3(link, sentMs, at + 5, at + length);
                default -> {}
            }
            at += Octets.padded(length);
        }
    }

    /** Whether M3UA's protocol data names ISUP as its service. */
    static boolean holdsIsup(Octets in, int parameter, int length) {
        return length > 12 && in.u8(parameter + 12) == SERVICE_ISUP;
    }

    /**
     * @param saidHighSpeed whether the capture says that the link has long sequence numbers
     */
    void mtp2(int at, boolean saidHighSpeed) {
        boolean wide = saidHighSpeed || isHighSpeed(at);
        int indicated = wide ? in.littleEndian(at + 4, 2) & 0x1FF : in.u8(at + 2) & LONGEST_INDICATED;
        int number = wide ? in.littleEndian(at + 2, 2) & 0xFFF : in.u8(at + 1) & 0x7F;
        int body = at + (wide ? 6 : 3);
        TappedLink link = packet.tap.link(
                Hashing.high(wide ? 1 : 2, (long) packet.port << Integer.SIZE | packet.channel),
                packet.port,
                wide ? 12 : 7);
        link.carrySignalling();
        if (indicated > 2 && body < in.end()) {
            // The backward numbers and the check sequence differ when a frame is sent again.
            int sum = (int) Hashing.high(in.array(), body, Math.min(in.end(), body + indicated));
            mtp3(link, link.hearMessage(packet.timeMs, number, sum), body, in.end());
        } else {
            link.hear(packet.timeMs, number);
            packet.pass(PassedOver.FILL_IN);
        }
    }

    /** A frame's length agrees with one form of the header or the other. Where both fit, the link's last frame decides. */
    private boolean isHighSpeed(int at) {
        int length = in.end() - at;
        int indicated = in.u8(at + 2) & LONGEST_INDICATED;
        boolean usual = indicated == LONGEST_INDICATED ? length - 3 >= indicated : fits(indicated, length - 3);
        boolean wide = length >= 6
                && ((in.u8(at + 1) | in.u8(at + 3)) & 0x70) == 0
                && fits(in.littleEndian(at + 4, 2), length - 6);
        int link = (packet.port * 31 + packet.channel) & 0xFFFF;
        if (usual != wide || (wide && (in.u8(at + 3) & 0xF) != SERVICE_ISUP && (in.u8(at + 6) & 0xF) == SERVICE_ISUP)) {
            highSpeed.set(link, wide);
        }
        return highSpeed.get(link);
    }

    /** With or without a check sequence. */
    private static boolean fits(int indicated, int length) {
        return length == indicated || length == indicated + 2;
    }

    void mtp3(TappedLink link, long sentMs, int at, int end) {
        link.carrySignalling();
        keep(0, at < end && (in.u8(at) & 0xF) == SERVICE_ISUP, link, sentMs, at, end);
    }

    private void keep(int flags, boolean isIsup, TappedLink link, long sentMs, int from, int to) {
        if (isIsup) {
            packet.keep(flags, link, sentMs, from, to);
        } else {
            packet.pass(PassedOver.OTHER_SS7);
        }
    }
}
