package io.offhook.input.archive;

import io.offhook.text.PastLimit;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.SeekableByteChannel;
import java.util.ArrayDeque;
import java.util.Deque;
import org.apache.commons.io.IOUtils;

/**
 * What the end record of one zip archive says (PKWARE's APPNOTE, 4.3.14 to 4.3.16). It is read by hand for the limits on
 * members and on memory, and for joined archives: the libraries tell how much a zip lists only after they have put the
 * whole list on the heap, and they see only the last of several.
 *
 * <pre>
 * members | directory | zip64 end record and locator, if needed | end record | comment
 * </pre>
 */
record ZipEnd(long start, long end, long members, long directoryBytes) {
    private static final int END_SIGNATURE = 0x06054B50;
    private static final int END_BYTES = 22;
    private static final int END_MEMBERS = 10;
    private static final int END_DIRECTORY_BYTES = 12;
    private static final int END_DIRECTORY_OFFSET = 16;
    private static final int END_COMMENT_BYTES = 20;

    private static final int LOCATOR_SIGNATURE = 0x07064B50;
    private static final int LOCATOR_BYTES = 20;
    private static final int END64_BYTES = 56;
    private static final int END64_MEMBERS = 32;
    private static final int END64_DIRECTORY_BYTES = 40;
    private static final int END64_DIRECTORY_OFFSET = 48;

    private static final int LONGEST_TAIL = END64_BYTES + LOCATOR_BYTES + END_BYTES + 0xFFFF;
    private static final int MOST_JOINED = 10_000;

    /** The archives of a file, in their order. */
    static Deque<ZipEnd> allIn(SeekableByteChannel packed) throws IOException {
        Deque<ZipEnd> all = new ArrayDeque<>();
        for (long end = packed.size(); end > 0; end = all.getFirst().start()) {
            if (all.size() == MOST_JOINED) {
                throw new PastLimit("more than " + MOST_JOINED + " zip files are joined in it: split it");
            }
            all.addFirst(endingAt(end, packed));
        }
        return all;
    }

    private static ZipEnd endingAt(long end, SeekableByteChannel packed) throws IOException {
        long tailStart = Math.max(0, end - LONGEST_TAIL);
        ByteBuffer tail = ByteBuffer.allocate((int) (end - tailStart)).order(ByteOrder.LITTLE_ENDIAN);
        IOUtils.readFully(packed.position(tailStart), tail);
        int at = endRecord(tail);
        int wideAt = at - LOCATOR_BYTES - END64_BYTES;
        boolean wide = wideAt >= 0 && tail.getInt(at - LOCATOR_BYTES) == LOCATOR_SIGNATURE;
        long members = wide ? tail.getLong(wideAt + END64_MEMBERS) : tail.getChar(at + END_MEMBERS);
        long directoryBytes = wide
                ? tail.getLong(wideAt + END64_DIRECTORY_BYTES)
                : Integer.toUnsignedLong(tail.getInt(at + END_DIRECTORY_BYTES));
        long directoryOffset = wide
                ? tail.getLong(wideAt + END64_DIRECTORY_OFFSET)
                : Integer.toUnsignedLong(tail.getInt(at + END_DIRECTORY_OFFSET));
        long start = tailStart + (wide ? wideAt : at) - directoryBytes - directoryOffset;
        if ((members | directoryBytes | directoryOffset | start) < 0 || start >= end) {
            throw new IOException("its list of members is damaged");
        }
        return new ZipEnd(start, end, members, directoryBytes);
    }

    /** Only padding or a line end may follow the comment. Anything else may be the start of another archive. */
    private static int endRecord(ByteBuffer tail) throws IOException {
        int padding = tail.capacity();
        while (padding > 0 && Byte.toUnsignedInt(tail.get(padding - 1)) <= ' ') {
            padding--;
        }
        for (int at = tail.capacity() - END_BYTES; at >= 0; at--) {
            if (tail.getInt(at) == END_SIGNATURE && at + END_BYTES + tail.getChar(at + END_COMMENT_BYTES) >= padding) {
                return at;
            }
        }
        throw new IOException("it is cut short, or other data follows its end");
    }
}
