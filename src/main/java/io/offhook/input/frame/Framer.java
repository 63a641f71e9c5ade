package io.offhook.input.frame;

import io.offhook.input.chunk.Buffers;
import io.offhook.input.chunk.Chunk;
import io.offhook.input.chunk.FileNote;
import io.offhook.input.chunk.Layout;
import io.offhook.input.tap.PassedOver;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Cuts a stream into chunks of whole records. It sees the stream through a window, so its memory is bounded.
 * A large chunk at the start of the window is not copied: the window itself is passed on, and a new one taken.
 */
public abstract class Framer {
    protected final String source;
    protected final ChunkSink output;

    private final ChunkSink receiver;
    private byte[] window = new byte[0];
    private int size;

    /** A chunk whose bytes are the window, which {@link #frame} is still reading. */
    private @Nullable Chunk inWindow;

    protected Framer(String source, ChunkSink output) {
        this.source = source;
        this.receiver = output;
        this.output = new InOrder(output);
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
        int count = Math.min(input.remaining(), room());
        input.get(window, size, count);
        onFilled(count);
    }

    /** Reads once, straight into the window, and gives the number of bytes, or -1 at the end. */
    public final int readFrom(InputStream in) throws IOException {
        widen();
        int count = in.read(window, size, room());
        onFilled(Math.max(0, count));
        return count;
    }

    /** One byte stays free for the line end that a last line may lack. */
    private int room() {
        return window.length - 1 - size;
    }

    private void onFilled(int count) {
        size += count;
        if (room() == 0) {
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
        if (bytes == window && from == 0 && Buffers.isLarge(to) && inWindow == null) {
            inWindow = new Chunk(source, layout, firstLine, output.nowMs(), window, to);
        } else if (to > from) {
            output.onChunk(
                    new Chunk(source, layout, firstLine, output.nowMs(), Buffers.copy(bytes, from, to), to - from));
        }
    }

    private void drain(boolean last) {
        int done;
        try {
            done = frame(window, size, last);
        } catch (RuntimeException failed) {
            passCopyOfWindow();
            throw failed;
        }
        Chunk whole = inWindow;
        byte[] next = whole == null ? window : Buffers.take();
        size -= done;
        System.arraycopy(window, done, next, 0, size);
        window = next;
        inWindow = null;
        if (whole != null) {
            receiver.onChunk(whole);
        }
    }

    private void passCopyOfWindow() {
        Chunk held = inWindow;
        inWindow = null;
        if (held != null) {
            byte[] copy = Buffers.copy(window, 0, held.length());
            receiver.onChunk(
                    new Chunk(source, held.layout(), held.firstLine(), held.receivedMs(), copy, held.length()));
        }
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

    /** Lets nothing overtake the chunk in the window. */
    private final class InOrder extends PassingSink {
        InOrder(ChunkSink next) {
            super(next);
        }

        @Override
        public void onChunk(Chunk chunk) {
            passCopyOfWindow();
            receiver.onChunk(chunk);
        }

        @Override
        public void onNote(FileNote note) {
            passCopyOfWindow();
            receiver.onNote(note);
        }

        @Override
        public boolean isFull() {
            return receiver.isFull();
        }
    }
}
