package io.offhook.input.capture;

import io.offhook.input.chunk.CapturedMessage;
import io.offhook.input.chunk.Format;
import io.offhook.input.frame.BinaryFramer;
import io.offhook.input.frame.ChunkSink;
import io.offhook.input.tap.HeardStretch;
import io.offhook.input.tap.PassedOver;
import io.offhook.input.tap.TapReport;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;
import java.util.function.LongSupplier;

/** Takes the HEP that comes to a listener. All of it is one link, which is heard for as long as nothing is lost. */
public final class HepFramer extends BinaryFramer {
    public static final int HEADER_BYTES = HepLayer.HEADER_BYTES;

    private static final long REPORT_MS = 5000;

    private final Packet packet = new Packet(this);
    private final TappedLink link;
    private final HepLayer hep;
    private final LongSupplier newlyDropped;
    private long listeningSinceMs;
    private long reportedMs;
    private boolean deaf;

    /**
     * @param linkId must stay the same from run to run, or the time between them would be no gap
     * @param newlyDropped how many frames have been lost on their way in since it was last asked
     */
    public HepFramer(String source, ChunkSink output, int linkId, LongSupplier newlyDropped) {
        super(source, output, Format.PCAP);
        this.link = packet.tap.link(linkId, 0, 0);
        this.hep = new HepLayer(packet, new SipLayer(packet, link), new Ss7Layers(packet), output::nowMs);
        this.newlyDropped = newlyDropped;
        this.listeningSinceMs = output.nowMs();
    }

    /** The length of the frame that starts with a header, or 0 if it is none. */
    public static int length(byte[] header) {
        return HepLayer.length(header, 0, header.length);
    }

    /** Takes one frame whose {@link #length} is right. */
    public void take(byte[] frame) {
        for (ByteBuffer rest = ByteBuffer.wrap(frame); rest.hasRemaining(); ) {
            accept(rest);
        }
    }

    /** Says that frames have been lost, so that a gap starts. */
    public void onDropped(long frames) {
        packet.tap.count(PassedOver.DROPPED_BY_TAP, frames);
        deaf |= frames > 0;
    }

    /** Says that it may have missed something until now. */
    public void onDeaf() {
        deaf = true;
    }

    /** Passes on what has come, and every few seconds the word that it is still listening. */
    public void passOn() {
        if (!output.isFull()) {
            flush();
            hep.giveUpOld();
            emitGathered();
        }
    }

    @Override
    protected int gather(byte[] bytes, int size, boolean last) {
        int at = 0;
        for (int length = HepLayer.length(bytes, 0, size);
                length > 0 && length <= size - at;
                length = HepLayer.length(bytes, at, size)) {
            packet.start(bytes, at + length);
            packet.number++;
            hep.read(bytes, at, at + length);
            packet.finish(bytes, hep.payloadFrom(), hep.payloadTo());
            at += length;
        }
        if (last) {
            hep.finish();
            reportedMs = 0;
        }
        return last ? size : at;
    }

    @Override
    protected void closeChunk(boolean hasRecords) {
        long nowMs = output.nowMs();
        if (hasRecords || deaf || nowMs - reportedMs >= REPORT_MS) {
            // The report says that all was heard until now, so losses are asked for first.
            onDropped(newlyDropped.getAsLong());
            listeningSinceMs = deaf ? Math.max(nowMs, reportedMs + 1) : listeningSinceMs;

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
