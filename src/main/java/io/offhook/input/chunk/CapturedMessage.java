package io.offhook.input.chunk;

import io.offhook.model.network.Endpoint;
import java.nio.ByteBuffer;

/**
 * What is kept of an ISUP or SIP message, as the content of an {@link Envelope}. Offsets count from the envelope's start.
 *
 * <pre>
 * 12  capture time in epoch milliseconds, 8 bytes
 * 20  flags: {@link #M3UA}, {@link #HAS_LINK}, {@link #TAP_REPORT}
 * 21  the link it was heard on, 4 bytes, if it has {@link #HAS_LINK}
 * 25  M3UA protocol data, or a service information octet and what follows it; or a {@code TapReport}
 * </pre>
 */
public final class CapturedMessage {
    public static final int PREFIX_BYTES = 13;
    public static final int LINK_OFFSET = 21;
    public static final int M3UA = 1;
    public static final int HAS_LINK = 2;
    public static final int TAP_REPORT = 4;

    public static final int SIP = 8;
    /** A SIP message whose headers do not end. */
    public static final int CUT_SHORT = 16;

    /** An INVITE whose body is cut where ISUP is, or could have been. */
    public static final int ISUP_CUT_SHORT = 32;

    /** SIP has hashes of its transaction and dialog at 25, then its sender and receiver, then its condensed text. */
    public static final int TRANSACTION_OFFSET = 25;

    public static final int DIALOG_OFFSET = 29;
    private static final int SENDER_OFFSET = 33;
    public static final int SIP_TEXT_OFFSET = SENDER_OFFSET + 2 * Endpoint.BYTES;
    private static final int FLAGS_OFFSET = 20;

    private CapturedMessage() {}

    public static ByteBuffer open(ByteBuffer out, long timeMs, int flags, int link) {
        return out.putLong(timeMs).put((byte) (flags | HAS_LINK)).putInt(link);
    }

    public static long timeMs(ByteBuffer chunk, int at) {
        return chunk.getLong(at + Envelope.HEADER_BYTES);
    }

    public static boolean has(ByteBuffer chunk, int at, int flag) {
        return (chunk.get(at + FLAGS_OFFSET) & flag) != 0;
    }

    public static int link(ByteBuffer chunk, int at) {
        return has(chunk, at, HAS_LINK) ? chunk.getInt(at + LINK_OFFSET) : 0;
    }

    public static Endpoint sender(ByteBuffer chunk, int at) {
        return Endpoint.read(chunk, at + SENDER_OFFSET);
    }

    public static Endpoint receiver(ByteBuffer chunk, int at) {
        return Endpoint.read(chunk, at + SENDER_OFFSET + Endpoint.BYTES);
    }

    public static int body(ByteBuffer chunk, int at) {
        return at + LINK_OFFSET + (has(chunk, at, HAS_LINK) ? Integer.BYTES : 0);
    }
}
