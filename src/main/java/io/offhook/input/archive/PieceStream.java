package io.offhook.input.archive;

import java.io.IOException;
import java.io.InputStream;

/** A stream that is defined by how it reads many bytes. Closing it leaves the stream beneath it open. */
public abstract class PieceStream extends InputStream {
    /** Waits for at least one byte but for no more, and gives their number, or -1 at the end. */
    protected abstract int readPiece(byte[] into, int from, int most) throws IOException;

    @Override
    public final int read(byte[] into, int from, int most) throws IOException {
        return most == 0 ? 0 : readPiece(into, from, most);
    }

    @Override
    public final int read() throws IOException {
        byte[] one = new byte[1];
        return readPiece(one, 0, 1) < 0 ? -1 : Byte.toUnsignedInt(one[0]);
    }
}
