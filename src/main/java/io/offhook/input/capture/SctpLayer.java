package io.offhook.input.capture;

import io.offhook.input.frame.Octets;
import io.offhook.input.tap.PassedOver;
import io.offhook.model.call.Hashing;
import java.util.Arrays;

/** Takes the messages out of an SCTP packet, whose sequence numbers show what was sent again and what was missed. */
final class SctpLayer {
    private static final int HEADER_BYTES = 12;
    private static final int DATA = 0;
    private static final int INTERLEAVED_DATA = 64;
    private static final int LAST = 1;
    private static final int FIRST = 2;
    private static final int UNORDERED = 4;

    private final Packet packet;
    private final Octets in;
    private final Fragments fragments;
    private final Ss7Layers ss7;

    SctpLayer(Packet packet, Fragments fragments, Ss7Layers ss7) {
        this.packet = packet;
        this.in = packet.in;
        this.fragments = fragments;
        this.ss7 = ss7;
    }

    /**
     * @param path a hash of its source and destination addresses
     */
    void read(int start, long path) {
        packet.pass(PassedOver.SCTP_CONTROL);
        int end = in.end();
        for (int at = start + HEADER_BYTES; at + 4 <= end; ) {
            int type = in.u8(at);
            int length = in.u16(at + 2);
            int header = type == DATA ? 16 : type == INTERLEAVED_DATA ? 20 : 0;
            if (header > 0 && (length < header || at + length > end)) {
                packet.refuse("an SCTP chunk is cut short; capture with a larger snapshot length");
            } else if (header > 0) {
                data(link(start, path), at, at + header, at + length);
            }
            at += length < 4 ? end - at : Octets.padded(length);
        }
    }

    /** A real tag is random, and is the same on all of an association's paths. Probes that make up SCTP use small ones. */
    TappedLink link(int start, long path) {
        int tag = in.i32(start + 4);
        return packet.tap.link(
                Hashing.high(
                        tag >>> 24 == 0 ? path : 0, (long) in.i32(start) << Integer.SIZE | Integer.toUnsignedLong(tag)),
                packet.port,
                Integer.SIZE);
    }

    private void data(TappedLink link, int chunk, int body, int end) {
        int flags = in.u8(chunk + 1);
        boolean namesProtocol = in.u8(chunk) == DATA || (flags & FIRST) != 0;
        long number = Integer.toUnsignedLong(in.i32(chunk + 4));
        long sentMs = link.hearMessage(packet.timeMs, number, (int) Hashing.high(in.array(), body, end));
        if (namesProtocol && !isSigtran(in.i32(body - 4))) {
            packet.pass(PassedOver.OTHER_SCTP);
        } else if ((flags & (FIRST | LAST)) == (FIRST | LAST)) {
            ss7.sigtran(link, sentMs, body, end);
        } else if (sentMs != packet.timeMs) {
            packet.pass(PassedOver.LONE_FRAGMENT);
        } else {
            fragment(link, chunk, body, end);
        }
    }

    /** DATA fragments have consecutive sequence numbers; I-DATA ones count from 0 within their message. */
    private void fragment(TappedLink link, int chunk, int body, int end) {
        int flags = in.u8(chunk + 1);
        boolean first = (flags & FIRST) != 0;
        boolean interleaved = in.u8(chunk) == INTERLEAVED_DATA;
        int place = !interleaved ? in.i32(chunk + 4) : first ? 0 : in.i32(chunk + 16);
        int message = interleaved ? in.i32(chunk + 12) : (flags & UNORDERED) == 0 ? in.u16(chunk + 10) : 0;
        long id = (long) (flags & UNORDERED) << 48
                | (long) in.u16(chunk + 8) << Integer.SIZE
                | Integer.toUnsignedLong(message);
        byte[] outer = in.array();
        int outerEnd = in.end();
        byte[] whole = fragments.add(
                new Fragments.Key(link.id, id, true),
                new Fragments.Piece(
                        place,
                        place + 1,
                        first,
                        (flags & LAST) != 0,
                        Arrays.copyOfRange(outer, body, end),
                        packet.number,
                        null));
        if (whole != null) {
            in.wrap(whole, whole.length);
            ss7.sigtran(link, packet.timeMs, 0, whole.length);
            in.wrap(outer, outerEnd);
        }
    }

    /** Many stacks leave the payload protocol at 0, so the message's own class decides. */
    private static boolean isSigtran(int payloadProtocol) {
        int protocol = (payloadProtocol & 0xFFFFFF) == 0 ? payloadProtocol >>> 24 : payloadProtocol;
        return protocol == 0 || protocol == 2 || protocol == 3 || protocol == 5;
    }
}
