package io.offhook.runtime.journal;

import io.offhook.core.state.SharedState;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.function.Predicate;
import java.util.zip.CRC32C;
import net.openhft.chronicle.bytes.Bytes;
import org.jspecify.annotations.Nullable;

/**
 * An entry as a queue document. Numbers are little-endian.
 *
 * <pre>
 *  0  CRC-32C of all that follows, 4 bytes
 *  4  version, 4 bytes
 *  8  the entry's number, 8 bytes
 * 16  the last entry that had been forced when this one was written, 8 bytes
 * 24  length of the content, 4 bytes
 * 28  content, as {@code EntryCodec} writes it
 * </pre>
 *
 * @param isEarlier whether an earlier release wrote it
 * @param unread how much of its content has been left out, and so has not been checked
 */
record EntryFrame(boolean isEarlier, long entry, long forcedBefore, byte[] content, int unread) {
    static final int HEADER_BYTES = 28;

    private static final int VERSION = SharedState.FORMAT;
    private static final int VERSION_OFFSET = 4;

    /** Enough for what nearly every entry says about its records. */
    private static final int FRONT_BYTES = 2048;

    /** The header, followed by the content's head; the checksum takes in the body too. */
    static byte[] front(long entry, long forcedBefore, byte[] head, byte[] body, int bodyLength) {
        ByteBuffer front = ByteBuffer.allocate(HEADER_BYTES + head.length).order(ByteOrder.LITTLE_ENDIAN);
        front.putInt(0)
                .putInt(VERSION)
                .putLong(entry)
                .putLong(forcedBefore)
                .putInt(head.length + bodyLength)
                .put(head);
        return front.putInt(0, checksum(front.array(), body, bodyLength)).array();
    }

    /**
     * Null if the document is damaged.
     *
     * @param isEnough is shown the front of a long entry, and says whether the rest can be left
     */
    static @Nullable EntryFrame read(Bytes<?> document, Predicate<EntryFrame> isEnough) {
        if (document.readRemaining() < HEADER_BYTES) {
            return null;
        }
        ByteBuffer header = ByteBuffer.allocate(HEADER_BYTES).order(ByteOrder.LITTLE_ENDIAN);
        document.read(header.array());
        int checksum = header.getInt();
        int version = header.getInt();
        long entry = header.getLong();
        long forcedBefore = header.getLong();
        int length = header.getInt();
        if (version < 1 || version > VERSION || length <= 0 || length > document.readRemaining()) {
            return null;
        }
        byte[] content = new byte[Math.min(length, FRONT_BYTES)];
        document.read(content);
        if (length > FRONT_BYTES) {
            EntryFrame front = new EntryFrame(version < VERSION, entry, forcedBefore, content, length - FRONT_BYTES);
            if (isEnough.test(front)) {
                return front;
            }
            content = Arrays.copyOf(content, length);
            document.read(content, FRONT_BYTES, length - FRONT_BYTES);
        }
        return checksum == checksum(header.array(), content, length)
                ? new EntryFrame(version < VERSION, entry, forcedBefore, content, 0)
                : null;
    }

    private static int checksum(byte[] front, byte[] rest, int restLength) {
        CRC32C checksum = new CRC32C();
        checksum.update(front, VERSION_OFFSET, front.length - VERSION_OFFSET);
        checksum.update(rest, 0, restLength);
        return (int) checksum.getValue();
    }
}
