package io.offhook.input.stream;

import io.offhook.input.archive.PieceStream;
import io.offhook.input.frame.TooLarge;
import java.io.IOException;
import java.io.InputStream;

/** Counts a stream's bytes, and refuses those past its limit. */
final class LimitedInput extends PieceStream {
    private final InputStream in;
    private final long mostBytes;
    private long bytes;
    private boolean ended;

    LimitedInput(InputStream in, long mostBytes) {
        this.in = in;
        this.mostBytes = mostBytes;
    }

    @Override
    protected int readPiece(byte[] into, int from, int most) throws IOException {
        int count = ended ? -1 : in.read(into, from, most);
        ended = count < 0;
        bytes += Math.max(0, count);
        if (bytes > mostBytes) {
            throw new TooLarge(mostBytes);
        }
        return count;
    }

    long bytes() {
        return bytes;
    }
}
