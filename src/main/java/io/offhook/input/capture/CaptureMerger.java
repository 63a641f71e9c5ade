package io.offhook.input.capture;

import static java.util.Objects.requireNonNull;

import io.offhook.input.chunk.Buffers;
import io.offhook.input.chunk.CapturedMessage;
import io.offhook.input.chunk.Chunk;
import io.offhook.input.chunk.Envelope;
import io.offhook.input.chunk.Format;
import io.offhook.input.chunk.Layout;
import io.offhook.input.chunk.MergedSources;
import io.offhook.input.frame.ChunkSink;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Merges captures by time, message by message, however links and hours divide them. */
public final class CaptureMerger {
    /** A capture's chunks, one at a time. */
    public interface Capture {
        String name();

        /** When its first message was heard, known without keeping it open. */
        long firstMs();

        /** Null at its end. */
        @Nullable
        Chunk next() throws IOException;
    }

    /** A place in one capture. */
    private final class Cursor {
        final int file;
        final Capture capture;

        @Nullable
        Chunk chunk;

        ByteBuffer bytes = ByteBuffer.allocate(0);
        int at;
        long timeMs;

        Cursor(int file, Capture capture) {
            this.file = file;
            this.capture = capture;
            this.timeMs = capture.firstMs();
        }

        /** False at the capture's end. */
        boolean load() throws IOException {
            for (chunk = capture.next(); chunk != null; chunk = capture.next()) {
                if (chunk.layout().format() == Format.PCAP) {
                    bytes = ByteBuffer.wrap(chunk.bytes(), 0, chunk.length());
                    at = 0;
                    timeMs = CapturedMessage.timeMs(bytes, 0);
                    return true;
                }
                output.onChunk(chunk);
            }
            return false;
        }
    }

    private final ChunkSink output;
    private final String source;
    private final PriorityQueue<Cursor> cursors = new PriorityQueue<>(
            Comparator.<Cursor>comparingLong(cursor -> cursor.timeMs).thenComparingInt(cursor -> cursor.file));
    private ByteBuffer merged = ByteBuffer.wrap(Buffers.take());

    private CaptureMerger(List<? extends Capture> captures, ChunkSink output) {
        this.output = output;
        this.source = MergedSources.source(captures.stream().map(Capture::name).toList());
        IntStream.range(0, captures.size()).forEach(file -> cursors.add(new Cursor(file, captures.get(file))));
    }

    /** A capture is read only once its time has come, so those of other hours take no memory. */
    public static void merge(List<? extends Capture> captures, ChunkSink output) throws IOException {
        CaptureMerger merger = new CaptureMerger(captures, output);
        for (Cursor first = merger.cursors.poll(); first != null; first = merger.cursors.poll()) {
            if (first.chunk == null ? merger.open(first) : merger.take(first)) {
                merger.cursors.add(first);
            }
        }
        merger.emit();
    }

    /** A chunk's report goes ahead of its messages, so that a gap is known before a call across it ends. */
    private boolean open(Cursor cursor) throws IOException {
        if (!cursor.load()) {
            return false;
        }
        long lastMs = cursor.timeMs;
        int last = 0;
        for (int at = 0; at < cursor.bytes.limit(); at = Envelope.end(cursor.bytes, at)) {
            lastMs = Math.max(lastMs, CapturedMessage.timeMs(cursor.bytes, at));
            last = at;
        }
        if (cursors.isEmpty() || lastMs < cursors.element().timeMs) {
            emit();
            output.onChunk(requireNonNull(cursor.chunk));
            cursor.chunk = null;
        } else if (CapturedMessage.has(cursor.bytes, last, CapturedMessage.TAP_REPORT)) {
            copy(cursor, last);
            cursor.bytes.limit(last);
        }
        return true;
    }

    /** Takes messages until another capture's turn. */
    private boolean take(Cursor cursor) {
        long untilMs = cursors.isEmpty() ? Long.MAX_VALUE : cursors.element().timeMs;
        for (; cursor.at < cursor.bytes.limit(); cursor.at = Envelope.end(cursor.bytes, cursor.at)) {
            cursor.timeMs = CapturedMessage.timeMs(cursor.bytes, cursor.at);
            if (cursor.timeMs > untilMs) {
                return true;
            }
            copy(cursor, cursor.at);
        }
        Buffers.release(requireNonNull(cursor.chunk).bytes());
        cursor.chunk = null;
        return true;
    }

    private void copy(Cursor cursor, int at) {
        int length = Envelope.end(cursor.bytes, at) - at;
        if (merged.remaining() < length) {
            emit();
        }
        merged.putLong(MergedSources.position(cursor.file, Envelope.position(cursor.bytes, at)))
                .put(requireNonNull(cursor.chunk).bytes(), at + Long.BYTES, length - Long.BYTES);
    }

    @SuppressWarnings("ByteBufferBackingArray") // It wraps a whole array.
    private void emit() {
        if (merged.position() > 0) {
            output.onChunk(
                    new Chunk(source, Layout.of(Format.PCAP), 0, output.nowMs(), merged.array(), merged.position()));
            merged = ByteBuffer.wrap(Buffers.take());
        }
    }
}
