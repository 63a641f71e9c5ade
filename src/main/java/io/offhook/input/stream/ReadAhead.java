package io.offhook.input.stream;

import io.offhook.input.archive.PieceStream;
import io.offhook.input.chunk.Buffers;
import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import org.jspecify.annotations.Nullable;

/**
 * Gives the inflating of a large file a thread of its own, since that is the one step that cannot be shared among cores.
 * Commons IO's {@code ReadAheadInputStream} has only two buffers, and stands still whenever the reader has caught up.
 */
final class ReadAhead extends PieceStream {
    private static final int BYTES_WORTH_A_THREAD = 4 << 20;
    private static final int MOST_PIECES = 16;

    /** Bytes, or with a negative length the end, or with a failure what comes in place of more. */
    private record Piece(byte[] bytes, int length, @Nullable Throwable failure) {}

    private final InputStream in;
    private final BlockingQueue<Piece> pieces = new ArrayBlockingQueue<>(MOST_PIECES);
    private @Nullable Thread thread;
    private long bytesReadHere;
    private Piece current = new Piece(new byte[0], 0, null);
    private int position;

    ReadAhead(InputStream in) {
        this.in = in;
    }

    @Override
    protected int readPiece(byte[] into, int from, int most) throws IOException {
        if (bytesReadHere < BYTES_WORTH_A_THREAD) {
            int count = in.read(into, from, most);
            bytesReadHere += Math.max(0, count);
            return count;
        }
        if (thread == null) {
            thread = new Thread(this::fill, "offhook-inflate");
            thread.setDaemon(true);
            thread.start();
        }
        if (position == current.length()) {
            advance();
        }
        if (current.failure() != null) {
            rethrow(current.failure());
        }
        if (current.length() < 0) {
            return -1;
        }
        int count = Math.min(most, current.length() - position);
        System.arraycopy(current.bytes(), position, into, from, count);
        position += count;
        return count;
    }

    private void advance() throws InterruptedIOException {
        try {
            Piece next = pieces.take();
            Buffers.release(current.bytes());
            current = next;
            position = 0;
        } catch (InterruptedException stopping) {
            Thread.currentThread().interrupt();
            throw new InterruptedIOException();
        }
    }

    private static void rethrow(Throwable failure) throws IOException {
        if (failure instanceof RuntimeException unchecked) {
            throw unchecked;
        } else if (failure instanceof Error error) {
            throw error;
        }
        throw (IOException) failure;
    }

    private void fill() {
        try {
            Piece piece;
            do {
                piece = nextPiece();
                pieces.put(piece);
            } while (piece.length() >= 0);
        } catch (InterruptedException closed) {
            // Nobody wants the rest.
        }
    }

    private Piece nextPiece() {
        try {
            byte[] bytes = Buffers.take();
            return new Piece(bytes, in.read(bytes), null);
        } catch (IOException | RuntimeException | Error failure) {
            return new Piece(new byte[0], -1, failure);
        }
    }

    /** Returns once the stream beneath is no longer being read. */
    @Override
    public void close() throws InterruptedIOException {
        if (thread != null) {
            thread.interrupt();
            try {
                thread.join();
            } catch (InterruptedException stopping) {
                Thread.currentThread().interrupt();
                throw new InterruptedIOException();
            }
        }
    }
}
