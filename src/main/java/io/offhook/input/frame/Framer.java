package io.offhook.input.frame;

import io.offhook.input.chunk.Buffers;
import io.offhook.input.chunk.Chunk;
import io.offhook.input.chunk.Layout;
import io.offhook.input.tap.PassedOver;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Map;

/** Cuts a stream into chunks of whole records. It sees the stream through a window, so its memory is bounded. */
public abstract class Framer {
    protected final String source;
    protected final ChunkSink output;

    private byte[] window = new byte[0];
    private int size;

    protected Framer(String source, ChunkSink output) {
        this.source = source;
        this.output = output;
    }

    /**
     * Passes on the whole records at the start of the window and returns how many bytes are done with. A full window
     * must not be left whole.
     *
     * @param last whether the stream ends with this window
     */
    protected abstract int frame(byte[] bytes, int size, boolean last);

    /** The packets so far that held no record. */
    public Map<PassedOver, Long> passedOver() {
        return Map.of();
    }

    /** Takes input until it runs out or one window has been passed on. */
    public final void accept(ByteBuffer input) {
        widen();
        // One byte stays free for the line end that a last line may lack.
        int count = Math.min(input.remaining(), window.length - 1 - size);
        input.get(window, size, count);
        size += count;
        if (size == window.length - 1) {
            drain(false);
        }
    }

    /** Passes on what is whole so far, and shrinks to the rest while the sender is quiet. */
    public final void flush() {
        if (window.length == Buffers.SIZE) {
            drain(false);
            narrow();
        }
    }

    public final void finish() {
        widen();
        drain(true);
        size = 0;
        narrow();
    }

    protected final void emit(Layout layout, long firstLine, byte[] bytes, int from, int to) {
        if (to > from) {
            output.onChunk(
                    new Chunk(source, layout, firstLine, output.nowMs(), Buffers.copy(bytes, from, to), to - from));
        }
    }

    private void drain(boolean last) {
        int done = frame(window, size, last);
        size -= done;
        System.arraycopy(window, done, window, 0, size);
    }

    private void widen() {
        if (window.length != Buffers.SIZE) {
            byte[] wide = Buffers.take();
            System.arraycopy(window, 0, wide, 0, size);
            window = wide;
        }
    }

    private void narrow() {
        byte[] wide = window;
        window = Arrays.copyOf(wide, size);
        Buffers.release(wide);
    }
}
