package io.offhook.report.compare;

import io.offhook.text.Mistake;
import java.io.BufferedInputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.util.function.Consumer;

/** Calls on their way from a server to the command: a byte for the layout, and then each call after a byte for its length. */
public final class CallStream {
    public static final String MEDIA_TYPE = "application/octet-stream";

    /** To be raised with any change to how a {@link Call} is written. */
    private static final int LAYOUT = 1;

    private static final int MOST_BYTES = 255;

    private CallStream() {}

    public static Consumer<Call> writingTo(OutputStream out) throws IOException {
        out.write(LAYOUT);
        ByteBuffer bytes = ByteBuffer.allocate(1 + MOST_BYTES);
        return call -> {
            call.write(bytes.position(1));
            bytes.put(0, (byte) (bytes.position() - 1));
            try {
                out.write(bytes.array(), 0, bytes.position());
            } catch (IOException failed) {
                throw new UncheckedIOException(failed);
            }
        };
    }

    public static void read(InputStream stream, Consumer<Call> visitor) throws IOException {
        DataInputStream in = new DataInputStream(new BufferedInputStream(stream));
        if (in.read() != LAYOUT) {
            throw new Mistake("the server is of another release: compare with that release's command");
        }
        byte[] bytes = new byte[MOST_BYTES];
        for (int length = in.read(); length >= 0; length = in.read()) {
            in.readFully(bytes, 0, length);
            visitor.accept(Call.read(ByteBuffer.wrap(bytes, 0, length)));
        }
    }
}
