package io.offhook.input.frame;

import io.offhook.input.chunk.Buffers;
import io.offhook.input.chunk.Chunk;
import io.offhook.input.chunk.Envelope;
import io.offhook.input.chunk.Format;
import io.offhook.input.chunk.Layout;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** A framer of binary records, which it gathers in {@link Envelope}s. */
public abstract class BinaryFramer extends Framer {
    protected static final int CLOSING_BYTES = 32 * 1024;

    private final Layout layout;
    private @Nullable ByteBuffer gathered;

    protected BinaryFramer(String source, ChunkSink output, Format format) {
        super(source, output);
        this.layout = Layout.of(format);
    }

    /** As {@link #frame}, but hands each record to {@link #open} or {@link #damaged}. */
    protected abstract int gather(byte[] bytes, int size, boolean last);

    @Override
    protected final int frame(byte[] bytes, int size, boolean last) {
        try {
            return gather(bytes, size, last);
        } finally {
            emitGathered();
        }
    }

    /** Starts a record; the caller puts exactly its content in the buffer. */
    public final ByteBuffer open(long position, int contentLength) {
        if (gathered != null && gathered.remaining() < Envelope.HEADER_BYTES + contentLength + CLOSING_BYTES) {
            emitGathered();
        }
        return append(position, contentLength);
    }

    /** Runs before each chunk is passed on, and may {@link #append} up to {@link #CLOSING_BYTES} to it. */
    protected void closeChunk(boolean hasRecords) {}

    protected final ByteBuffer append(long position, int contentLength) {
        if (gathered == null) {
            gathered = ByteBuffer.wrap(Buffers.take());
        }
        Envelope.open(gathered, position, contentLength);
        return gathered;
    }

    /** Sends bytes that are no record to suspense. */
    public final void damaged(long position, String problem, byte[] bytes, int from, int to) {
        emitGathered();
        ByteBuffer record = ByteBuffer.allocate(Envelope.HEADER_BYTES + to - from);
        Envelope.open(record, position, to - from);
        record.put(bytes, from, to - from);
        emit(Layout.damaged(Format.DAMAGED_BYTES, problem), position, record.array(), 0, record.position());
    }

    public final void emitGathered() {
        closeChunk(gathered != null);
        if (gathered != null) {
            int length = gathered.position();
            byte[] bytes = Buffers.trim(gathered.array(), length);
            gathered = null;
            output.onChunk(new Chunk(source, layout, 0, output.nowMs(), bytes, length));
        }
    }
}
