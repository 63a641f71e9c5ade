package io.offhook.input.capture;

import io.offhook.input.chunk.CapturedMessage;
import io.offhook.input.chunk.Format;
import io.offhook.input.frame.BinaryFramer;
import io.offhook.input.frame.ChunkSink;
import io.offhook.input.frame.Octets;
import io.offhook.input.sip.SipMessage;
import io.offhook.input.tap.HeardStretch;
import io.offhook.input.tap.PassedOver;
import io.offhook.input.tap.TapReport;
import io.offhook.model.network.Endpoint;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.Map;

/** Reads HEP v3, in which capture agents pass on what they hear. All that one listener takes is one link. */
public final class HepFramer extends BinaryFramer {
    public static final int HEADER_BYTES = 6;
    private static final int MAGIC = 0x48455033;
    private static final int IPV4_SOURCE = 3;
    private static final int IPV6_SOURCE = 5;
    private static final int SOURCE_PORT = 7;
    private static final int SECONDS = 9;
    private static final int MICROSECONDS = 10;
    private static final int PAYLOAD_TYPE = 11;
    private static final int PAYLOAD = 15;
    private static final int TYPE_SIP = 1;
    private static final int TYPE_M2UA = 8;
    private static final int TYPE_M3UA = 9;
    private static final int TYPE_M2PA = 13;
    private static final long REPORT_MS = 5000;

    private final Packet packet = new Packet(this);
    private final Octets in = packet.in;
    private final SipLayer sip = new SipLayer(packet);
    private final Ss7Layers ss7 = new Ss7Layers(packet);
    private final TappedLink link;

    /** Where the value of each standard chunk starts and ends, by its type. */
    private final int[] starts = new int[PAYLOAD + 1];

    private final int[] ends = new int[PAYLOAD + 1];
    private long listeningSinceMs;
    private long reportedMs;
    private boolean deaf;

    /** @param linkId must stay the same from run to run, or the time between them would be no gap */
    public HepFramer(String source, ChunkSink output, int linkId) {
        super(source, output, Format.PCAP);
        this.link = packet.tap.link(linkId, 0, 0);
        this.listeningSinceMs = output.nowMs();
    }

    /** The length of the frame that starts with a header, or 0 if it is none. */
    public static int length(byte[] header) {
        ByteBuffer in = ByteBuffer.wrap(header);
        return header.length < HEADER_BYTES
                        || in.getInt() != MAGIC
                        || Short.toUnsignedInt(in.getShort(4)) <= HEADER_BYTES
                ? 0
                : Short.toUnsignedInt(in.getShort(4));
    }

    /** Takes one frame whose {@link #length} is right. If there is no room for it, a gap starts. */
    public void take(byte[] frame) {
        if (output.isFull()) {
            packet.tap.count(PassedOver.DROPPED_BY_TAP, 1);
            deaf = true;
            return;
        }
        for (ByteBuffer rest = ByteBuffer.wrap(frame); rest.hasRemaining(); ) {
            accept(rest);
        }
    }

    /** Says that it may have missed something until now. */
    public void onDeaf() {
        deaf = true;
    }

    /** Passes on what has come, and every few seconds the word that it is still listening. */
    public void passOn() {
        if (!output.isFull()) {
            flush();
            emitGathered();
        }
    }

    @Override
    protected int gather(byte[] bytes, int size, boolean last) {
        int at = 0;
        while (size - at >= HEADER_BYTES) {
            int end = at
                    + Math.max(
                            HEADER_BYTES,
                            Short.toUnsignedInt(ByteBuffer.wrap(bytes).getShort(at + 4)));
            if (end > size) {
                break;
            }
            read(bytes, at, end);
            at = end;
        }
        reportedMs = last ? 0 : reportedMs;
        return last ? size : at;
    }

    private void read(byte[] bytes, int from, int end) {
        packet.start(bytes, end);
        packet.number++;
        packet.pass(PassedOver.OTHER_PROTOCOL);
        Arrays.fill(starts, end);
        Arrays.fill(ends, end);
        for (int at = from + HEADER_BYTES;
                in.u16(at + 4) >= HEADER_BYTES && at + in.u16(at + 4) <= end;
                at += in.u16(at + 4)) {
            if (in.u16(at) == 0 && in.u16(at + 2) <= PAYLOAD) {
                starts[in.u16(at + 2)] = at + HEADER_BYTES;
                ends[in.u16(at + 2)] = at + in.u16(at + 4);
            }
        }
        packet.timeMs = Integer.toUnsignedLong(in.i32(starts[SECONDS])) * 1000
                + Integer.toUnsignedLong(in.i32(starts[MICROSECONDS])) / 1000;
        int payload = starts[PAYLOAD];
        int type = in.u8(starts[PAYLOAD_TYPE]);
        if (type == TYPE_SIP && SipMessage.startsAt(bytes, payload, ends[PAYLOAD])) {
            sip.read(link, endpoint(0), endpoint(1), bytes, payload, ends[PAYLOAD]);
        } else if (type == TYPE_M2UA || type == TYPE_M3UA || type == TYPE_M2PA) {
            ss7.sigtran(link, packet.timeMs, payload, ends[PAYLOAD]);
        }
        // Only the payload may reach suspense: the frame can hold the agent's key.
        packet.finish(bytes, payload, ends[PAYLOAD]);
    }

    /** @param which 0 for the source, 1 for the destination */
    private Endpoint endpoint(int which) {
        int port = in.u16(starts[SOURCE_PORT + which]);
        if (ends[IPV6_SOURCE + which] - starts[IPV6_SOURCE + which] == 16) {
            return Endpoint.of(in.array(), starts[IPV6_SOURCE + which], 16, port);
        }
        return ends[IPV4_SOURCE + which] - starts[IPV4_SOURCE + which] == 4
                ? Endpoint.of(in.array(), starts[IPV4_SOURCE + which], 4, port)
                : new Endpoint(0, 0, port);
    }

    @Override
    protected void closeChunk(boolean hasRecords) {
        long nowMs = output.nowMs();
        if (deaf) {
            listeningSinceMs = Math.max(nowMs, reportedMs + 1);
        }
        if (hasRecords || deaf || nowMs - reportedMs >= REPORT_MS) {
            deaf = false;
            reportedMs = Math.max(nowMs, listeningSinceMs);
            HeardStretch heard = new HeardStretch(
                    link.id,
                    HeardStretch.Start.LISTENER,
                    listeningSinceMs,
                    reportedMs,
                    0,
                    0,
                    0,
                    new HeardStretch.Habits(0, 0, 0, 0, 0));
            byte[] report = new TapReport(
                            List.of(heard),
                            packet.tap.report().map(TapReport::passedOver).orElse(Map.of()))
                    .toBytes();
            CapturedMessage.open(
                            append(packet.number, CapturedMessage.PREFIX_BYTES + report.length),
                            nowMs,
                            CapturedMessage.TAP_REPORT,
                            0)
                    .put(report);
        }
    }
}
