package io.offhook.input.stream;

import io.offhook.input.archive.PieceStream;
import java.io.IOException;
import java.io.InputStream;

/** Carries a failure of the disk or the connection past the libraries, where it would be taken for damage to the file. */
final class InputFailure extends RuntimeException {
    private static final long serialVersionUID = 1;

    private InputFailure(Exception cause) {
        super(cause);
    }

    static InputStream carriedFrom(InputStream in) {
        return new PieceStream() {
            @Override
            protected int readPiece(byte[] into, int from, int most) {
                try {
                    return in.read(into, from, most);
                } catch (IOException | RuntimeException failed) {
                    throw new InputFailure(failed);
                }
            }
        };
    }

    void throwCause() throws IOException {
        if (getCause() instanceof IOException failed) {
            throw failed;
        }
        throw getCause() instanceof RuntimeException failed ? failed : this;
    }
}
