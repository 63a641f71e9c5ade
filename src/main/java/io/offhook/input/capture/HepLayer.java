package io.offhook.input.capture;

import io.offhook.input.frame.Octets;
import io.offhook.input.sip.SipMessage;
import io.offhook.input.tap.PassedOver;
import io.offhook.model.network.Endpoint;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.LongSupplier;
import java.util.zip.GZIPInputStream;
import java.util.zip.InflaterInputStream;

/**
 * Reads HEP v3, in which capture agents pass on what they hear. An agent that does not put TCP back together sends each segment
 * as a frame, which may hold part of a message, or several.
 *
 * <pre>
 * a frame   "HEP3", its length (2), then chunks
 * a chunk   vendor (2), type (2), length with these six bytes (2), value
 * </pre>
 */
final class HepLayer {
    static final int HEADER_BYTES = 6;

    private static final int MAGIC = 0x48455033;

    private static final int IPV4_SOURCE = 3;
    private static final int IPV6_SOURCE = 5;
    private static final int SOURCE_PORT = 7;
    private static final int SECONDS = 9;
    private static final int MICROSECONDS = 10;
    private static final int PAYLOAD_TYPE = 11;
    private static final int AGENT = 12;
    private static final int PAYLOAD = 15;
    private static final int COMPRESSED_PAYLOAD = 16;
    private static final int TYPE_SIP = 1;
    private static final int TYPE_M2UA = 8;
    private static final int TYPE_M3UA = 9;
    private static final int TYPE_M2PA = 13;
    private static final int MOST_STREAMS = 1024;

    /** How long part of a message waits for the rest. */
    private static final long PATIENCE_MS = 2000;

    /** Two agents may hear the same stream. */
    private record Key(int agent, SipLayer.Path path) {}

    private record Waiting(MessageStream stream, long sinceMs) {}

    private final Packet packet;
    private final SipLayer sip;
    private final Ss7Layers ss7;
    private final LongSupplier clockMs;
    private final Octets frame = new Octets();

    /** The streams that are in the middle of a message, the longest silent first. */
    private final Map<Key, Waiting> waiting = new LinkedHashMap<>();

    /** Where the value of each standard chunk starts and ends, by its type. */
    private final int[] starts = new int[COMPRESSED_PAYLOAD + 1];

    private final int[] ends = new int[COMPRESSED_PAYLOAD + 1];

    /** @param clockMs the time at which frames arrive, which need not be their agent's */
    HepLayer(Packet packet, SipLayer sip, Ss7Layers ss7, LongSupplier clockMs) {
        this.packet = packet;
        this.sip = sip;
        this.ss7 = ss7;
        this.clockMs = clockMs;
    }

    /** The length of the frame that starts at an offset, or 0 if none does. */
    static int length(byte[] bytes, int from, int to) {
        if (to - from < HEADER_BYTES || bytes[from] != 'H') {
            return 0;
        }
        ByteBuffer in = ByteBuffer.wrap(bytes);
        int length = Short.toUnsignedInt(in.getShort(from + 4));
        return in.getInt(from) == MAGIC && length > HEADER_BYTES ? length : 0;
    }

    /** Takes one whole frame. */
    void read(byte[] bytes, int from, int to) {
        findChunks(bytes, from, to);
        packet.pass(PassedOver.OTHER_PROTOCOL);
        long nowMs = clockMs.getAsLong();
        long heardMs = Integer.toUnsignedLong(frame.i32(starts[SECONDS])) * 1000
                + Integer.toUnsignedLong(frame.i32(starts[MICROSECONDS])) / 1000;
        if (starts[COMPRESSED_PAYLOAD] == ends[COMPRESSED_PAYLOAD]) {
            packet.at(heardMs, () -> readPayload(bytes, starts[PAYLOAD], ends[PAYLOAD], nowMs));
            return;
        }
        try {
            byte[] payload = inflated(bytes, starts[COMPRESSED_PAYLOAD], ends[COMPRESSED_PAYLOAD]);
            packet.at(heardMs, () -> readPayload(payload, 0, payload.length, nowMs));
        } catch (IOException damaged) {
            packet.refuse("its compressed HEP payload is damaged");
        }
    }

    private void findChunks(byte[] bytes, int from, int to) {
        frame.wrap(bytes, to);
        Arrays.fill(starts, to);
        Arrays.fill(ends, to);
        for (int at = from + HEADER_BYTES;
                frame.u16(at + 4) >= HEADER_BYTES && at + frame.u16(at + 4) <= to;
                at += frame.u16(at + 4)) {
            if (frame.u16(at) == 0 && frame.u16(at + 2) < starts.length) {
                starts[frame.u16(at + 2)] = at + HEADER_BYTES;
                ends[frame.u16(at + 2)] = at + frame.u16(at + 4);
            }
        }
    }

    /** Where the last frame's payload lies in it. Only that may reach suspense, since a frame can hold its agent's key. */
    int payloadFrom() {
        return starts[starts[PAYLOAD] < ends[PAYLOAD] ? PAYLOAD : COMPRESSED_PAYLOAD];
    }

    int payloadTo() {
        return ends[starts[PAYLOAD] < ends[PAYLOAD] ? PAYLOAD : COMPRESSED_PAYLOAD];
    }

    /** captagent compresses with zlib, and the specification allows gzip too. */
    private static byte[] inflated(byte[] bytes, int from, int to) throws IOException {
        InputStream packed = new ByteArrayInputStream(bytes, from, to - from);
        try (InputStream in = bytes[from] == 0x1F ? new GZIPInputStream(packed) : new InflaterInputStream(packed)) {
            return in.readNBytes(SipLayer.LONGEST_MESSAGE);
        }
    }

    private void readPayload(byte[] bytes, int from, int to, long nowMs) {
        int type = frame.u8(starts[PAYLOAD_TYPE]);
        if (type == TYPE_SIP) {
            readSegment(bytes, from, to, nowMs);
        } else if (type == TYPE_M2UA || type == TYPE_M3UA || type == TYPE_M2PA) {
            packet.in.wrap(bytes, to);
            ss7.sigtran(sip.link(), packet.timeMs, from, to);
        }
    }

    /** Frames are not numbered, so a lost one shows only when a new message starts in the middle of the last. */
    private void readSegment(byte[] bytes, int from, int to, long nowMs) {
        Key key = new Key(frame.i32(starts[AGENT]), path());
        Waiting earlier = waiting.remove(key);
        MessageStream stream = earlier == null ? new MessageStream(packet, sip, null, key.path) : earlier.stream;
        if (stream.isWaiting() && SipMessage.startsAt(bytes, from, to) && !stream.mayEndInMethod()) {
            stream.breakOff();
        }
        if (!stream.isWaiting() && sip.statesNoLength(bytes, from, to)) {
            // Only a datagram may leave its length out, so the frame is all of it.
            sip.readDatagram(key.path, bytes, from, to);
        } else {
            stream.add(bytes, from, to);
            stream.takeIfEnough();
        }
        if (stream.isWaiting()) {
            packet.hold();
            waiting.put(key, new Waiting(stream, nowMs));
            giveUp(nowMs);
        }
    }

    /** Takes, as far as they go, the messages whose rest has not come in time. */
    void giveUpOld() {
        if (!waiting.isEmpty()) {
            giveUp(clockMs.getAsLong());
        }
    }

    private void giveUp(long nowMs) {
        for (Iterator<Waiting> oldest = waiting.values().iterator(); oldest.hasNext(); ) {
            Waiting next = oldest.next();
            if (waiting.size() <= MOST_STREAMS && nowMs - next.sinceMs < PATIENCE_MS) {
                return;
            }
            oldest.remove();
            next.stream.breakOff();
        }
    }

    void finish() {
        giveUp(Long.MAX_VALUE);
    }

    private SipLayer.Path path() {
        return new SipLayer.Path(endpoint(0), endpoint(1));
    }

    /** @param which 0 for the source, 1 for the destination */
    private Endpoint endpoint(int which) {
        int port = frame.u16(starts[SOURCE_PORT + which]);
        if (ends[IPV6_SOURCE + which] - starts[IPV6_SOURCE + which] == 16) {
            return Endpoint.of(frame.array(), starts[IPV6_SOURCE + which], 16, port);
        }
        return ends[IPV4_SOURCE + which] - starts[IPV4_SOURCE + which] == 4
                ? Endpoint.of(frame.array(), starts[IPV4_SOURCE + which], 4, port)
                : new Endpoint(0, 0, port);
    }
}
