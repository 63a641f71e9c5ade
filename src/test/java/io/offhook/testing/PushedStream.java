package io.offhook.testing;

import io.offhook.input.archive.PieceStream;
import io.offhook.input.archive.Unpacking;
import io.offhook.input.archive.UnpackingBudget;
import io.offhook.input.frame.ChunkSink;
import io.offhook.input.frame.Source;
import io.offhook.input.mapped.Mappings;
import io.offhook.input.stream.RecordStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Deque;

/** Reads a stream as a connection does: piece by piece, with a flush after each. */
public final class PushedStream {
    private final Deque<ByteBuffer> pieces = new ArrayDeque<>();
    private final RecordStream stream;
    private boolean betweenPieces;

    public PushedStream(Source source, Mappings mappings, ChunkSink output) {
        stream = RecordStream.ofSender(source, mappings, output, new Input(), new Unpacking(UnpackingBudget.ofHeap()));
    }

    public static void send(Source source, Mappings mappings, ChunkSink output, byte[] file, int bytesPerPiece) {
        PushedStream pushed = new PushedStream(source, mappings, output);
        for (long at = 0; at < file.length; at += bytesPerPiece) {
            pushed.pieces.add(ByteBuffer.wrap(file, (int) at, (int) Math.min(bytesPerPiece, file.length - at)));
        }
        pushed.finish();
    }

    /** For plain records only, since a library would read on. */
    public void push(byte[] piece) {
        pieces.add(ByteBuffer.wrap(piece));
        while (!pieces.isEmpty()) {
            readMore();
        }
    }

    public void onBroken() {
        stream.onBroken();
    }

    public void finish() {
        try (stream) {
            while (!stream.isEnded()) {
                readMore();
            }
        } catch (IOException failed) {
            throw new UncheckedIOException(failed);
        }
    }

    private void readMore() {
        try {
            stream.readMore();
            flushBetweenPieces();
        } catch (IOException failed) {
            throw new UncheckedIOException(failed);
        }
    }

    private void flushBetweenPieces() {
        if (betweenPieces) {
            betweenPieces = false;
            stream.flush();
        }
    }

    private final class Input extends PieceStream {
        @Override
        protected int readPiece(byte[] into, int from, int most) {
            flushBetweenPieces();
            if (pieces.isEmpty()) {
                return -1;
            }
            int count = Math.min(most, pieces.element().remaining());
            betweenPieces = !pieces.element().get(into, from, count).hasRemaining();
            if (betweenPieces) {
                pieces.remove();
            }
            return count;
        }
    }
}
