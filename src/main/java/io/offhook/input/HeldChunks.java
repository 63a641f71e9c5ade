package io.offhook.input;

import io.offhook.input.chunk.Buffers;
import io.offhook.input.chunk.Chunk;
import io.offhook.input.chunk.Layout;
import io.offhook.store.Packer;
import io.offhook.store.Unpacker;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;

/** A queue of chunks that lies on disk once it is long. */
final class HeldChunks {
    private final Spill held = new Spill();
    private long readPosition;
    private int count;

    void add(Chunk chunk) {
        Packer out = new Packer().text(chunk.source()).number(chunk.firstLine());
        chunk.layout().pack(out);
        byte[] packed = out.raw(chunk.bytes(), 0, chunk.length()).toBytes();
        held.write(ByteBuffer.allocate(Integer.BYTES).putInt(packed.length).array(), Integer.BYTES);
        held.write(packed, packed.length);
        count++;
        Buffers.release(chunk.bytes());
    }

    boolean isEmpty() {
        return count == 0;
    }

    Chunk remove(long nowMs) {
        try {
            int length = ByteBuffer.wrap(held.read(readPosition, Integer.BYTES)).getInt();
            Unpacker in = new Unpacker(held.read(readPosition + Integer.BYTES, length));
            readPosition += Integer.BYTES + length;
            count--;
            String source = in.text();
            long firstLine = in.number();
            Layout layout = Layout.unpack(in);
            byte[] bytes = in.rest();
            return new Chunk(source, layout, firstLine, nowMs, bytes, bytes.length);
        } catch (IOException failed) {
            throw new UncheckedIOException(failed);
        }
    }

    void close() {
        held.close();
    }
}
