package io.offhook.input.chunk;

import java.nio.ByteBuffer;

/**
 * What surrounds each binary record in a chunk. Numbers are big-endian.
 *
 * <pre>
 *  0  position in the source, 8 bytes: a packet's number or a record's byte offset
 *  8  length of the content, 4 bytes
 * 12  content
 * </pre>
 */
public final class Envelope {
    public static final int HEADER_BYTES = 12;

    private static final int LENGTH_OFFSET = 8;

    private Envelope() {}

    public static void open(ByteBuffer out, long position, int contentLength) {
        out.putLong(position).putInt(contentLength);
    }

    public static long position(ByteBuffer chunk, int at) {
        return chunk.getLong(at);
    }

    public static int end(ByteBuffer chunk, int at) {
        return at + HEADER_BYTES + chunk.getInt(at + LENGTH_OFFSET);
    }
}
