package io.offhook.input.lines;

import io.offhook.input.chunk.Buffers;
import io.offhook.input.chunk.Chunk;
import io.offhook.input.chunk.Layout;
import io.offhook.input.frame.Spill;
import io.offhook.store.Packer;
import io.offhook.store.Unpacker;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** A queue of chunks that lies on disk once it is long. */
final class HeldChunks {
    private final Spill held = new Spill();
    private long readPosition;
    private int count;
    private @Nullable Chunk first;

    void add(Chunk chunk) {
        Packer out = new Packer()
                .text(chunk.source())
                .number(chunk.loadNameLength())
                .number(chunk.firstLine())
                .number(chunk.receivedMs());
        chunk.layout().pack(out);
        byte[] head = out.number(chunk.length()).toBytes();
        held.write(ByteBuffer.allocate(Integer.BYTES).putInt(head.length).array(), Integer.BYTES);
        held.write(head, head.length);
        held.write(chunk.bytes(), chunk.length());
        count++;
        Buffers.release(chunk.bytes());
    }

    boolean isEmpty() {
        return count == 0;
    }

    Chunk first() {
        first = first == null ? read() : first;
        return first;
    }

    Chunk remove() {
        Chunk removed = first();
        first = null;
        count--;
        return removed;
    }

    private Chunk read() {
        try {
            int length = ByteBuffer.wrap(held.read(readPosition, Integer.BYTES)).getInt();
            Unpacker in = new Unpacker(held.read(readPosition + Integer.BYTES, length));
            readPosition += Integer.BYTES + length;
            String source = in.text();
            int loadNameLength = in.integer();
            long firstLine = in.number();
            long receivedMs = in.number();
            Layout layout = Layout.unpack(in);
            int size = in.integer();
            byte[] bytes = Buffers.ofAtLeast(size);
            held.read(readPosition, bytes, size);
            readPosition += size;
            return new Chunk(source, layout, firstLine, receivedMs, bytes, size).within(loadNameLength);
        } catch (IOException failed) {
            throw new UncheckedIOException(failed);
        }
    }

    void close() {
        held.close();
    }
}
