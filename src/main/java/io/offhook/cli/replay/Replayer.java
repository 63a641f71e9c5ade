package io.offhook.cli.replay;

import static java.util.Objects.requireNonNull;

import io.offhook.cli.generate.Pcap;
import io.offhook.cli.inspect.LenientDecoder;
import io.offhook.config.Configuration;
import io.offhook.input.chunk.Buffers;
import io.offhook.input.chunk.CapturedMessage;
import io.offhook.input.chunk.Chunk;
import io.offhook.input.chunk.Envelope;
import io.offhook.input.chunk.Format;
import io.offhook.input.chunk.Layout;
import io.offhook.input.frame.ChunkSink;
import io.offhook.input.frame.Lines;
import io.offhook.input.record.CallRecord;
import io.offhook.input.record.RecordSink;
import io.offhook.input.record.Refusal;
import io.offhook.input.record.SupervisionEvent;
import io.offhook.model.call.Times;
import io.offhook.model.network.TrunkGroup;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Sends chunks on at a pace. Records due in the same millisecond go together. */
public final class Replayer implements ChunkSink, RecordSink {
    private static final long TOGETHER_NANOS = 1_000_000;

    private final Sender sender;
    private final Pace pace;
    private final Pcap pcap = new Pcap();
    private final Supplier<LenientDecoder> surveys;
    private @Nullable LenientDecoder decoder;
    private @Nullable Chunk chunk;
    private long startNanos;
    private long sent;
    private long unsendable;
    private int parcelFrom;
    private int parcelTo;
    private int parcelRecords;
    private long parcelDueNanos;
    private int recordFrom;
    private int recordTo;

    /**
     * @param configuration gives the mappings and zones by which records' own times are read
     */
    public Replayer(Sender sender, Pace pace, Configuration configuration) {
        this.sender = sender;
        this.pace = pace;
        this.surveys = () -> new LenientDecoder(configuration);
    }

    public long sent() {
        return sent;
    }

    /** Damaged stretches of the input, which no stream could carry. */
    public long unsendable() {
        return unsendable;
    }

    public long startNanos() {
        return startNanos;
    }

    @Override
    public void onChunk(Chunk next) {
        replay(next, pace.needsTimes());
    }

    /** A journal is paced by when its entries arrived. */
    public void onJournaled(Chunk next) {
        replay(next, false);
    }

    private void replay(Chunk next, boolean byRecordTimes) {
        chunk = next;
        startNanos = startNanos == 0 ? System.nanoTime() : startNanos;
        Format format = next.layout().format();
        if (format.isDamaged()) {
            unsendable++;
        } else if (byRecordTimes) {
            decoder = decoder == null ? surveys.get() : decoder;
            decoder.decode(next, this);
        } else {
            cutByBytes(next);
        }
        sendParcel();
        Buffers.release(next.bytes());
    }

    private void cutByBytes(Chunk next) {
        byte[] bytes = next.bytes();
        ByteBuffer envelopes = ByteBuffer.wrap(bytes);
        boolean binary = next.layout().format().isBinary();
        for (recordFrom = 0; recordFrom < next.length(); recordFrom = recordTo) {
            recordTo = binary
                    ? Envelope.end(envelopes, recordFrom)
                    : Lines.recordEnd(bytes, recordFrom, next.length(), next.layout(), true) + 1;
            boolean tapReport = next.layout().format() == Format.PCAP
                    && CapturedMessage.has(envelopes, recordFrom, CapturedMessage.TAP_REPORT);
            if (binary ? !tapReport : !isEmptyRow(bytes, next.layout())) {
                add(next.receivedMs());
            }
        }
    }

    private boolean isEmptyRow(byte[] bytes, Layout layout) {
        boolean delimited = layout.format() == Format.CSV || layout.format() == Format.MAPPED;
        int at = recordFrom;
        while (at < recordTo
                && ((bytes[at] >= 0 && bytes[at] <= ' ')
                        || (delimited && (bytes[at] == layout.delimiter() || bytes[at] == '"')))) {
            at++;
        }
        return at == recordTo;
    }

    @Override
    public void at(long position, int from, int to) {
        recordFrom = from;
        recordTo = to;
    }

    @Override
    public void onCall(TrunkGroup group, CallRecord call) {
        add(call.releasedMs);
    }

    @Override
    public void onEvent(TrunkGroup group, SupervisionEvent event) {
        add(event.timeMs);
    }

    @Override
    public void onIgnored(String why) {
        add(Times.NONE);
    }

    @Override
    public void onRefused(Refusal refusal) {
        add(Times.NONE);
    }

    private void add(long timeMs) {
        long dueNanos = pace.dueNanos(sent++, timeMs);
        if (parcelRecords > 0 && dueNanos / TOGETHER_NANOS != parcelDueNanos / TOGETHER_NANOS) {
            sendParcel();
        }
        parcelFrom = parcelRecords++ == 0 ? recordFrom : parcelFrom;
        parcelTo = recordTo;
        parcelDueNanos = dueNanos;
        Chunk current = requireNonNull(chunk);
        if (current.layout().multiLine() && Lines.lineEnd(current.bytes(), recordFrom, recordTo) < recordTo - 1) {
            // On a connection every line is a record, so a line end inside a quoted cell becomes a space.
            for (int at = recordFrom; at < recordTo - 1; at++) {
                current.bytes()[at] = current.bytes()[at] == '\n' ? (byte) ' ' : current.bytes()[at];
            }
        }
    }

    private void sendParcel() {
        if (parcelRecords == 0) {
            return;
        }
        long dueNanos = pace.equals(Pace.FLAT_OUT) ? System.nanoTime() : startNanos + parcelDueNanos;
        for (long earlyNanos = dueNanos - System.nanoTime();
                earlyNanos > 0;
                earlyNanos = dueNanos - System.nanoTime()) {
            LockSupport.parkNanos(earlyNanos);
        }
        try {
            sender.send(Parcel.of(requireNonNull(chunk), parcelFrom, parcelTo, parcelRecords, pcap), dueNanos);
        } catch (IOException failed) {
            throw new UncheckedIOException(failed);
        }
        parcelRecords = 0;
    }
}
