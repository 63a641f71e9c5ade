package io.offhook.input.archive;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.channels.SeekableByteChannel;
import java.util.Deque;
import java.util.zip.Inflater;
import java.util.zip.InflaterInputStream;
import org.apache.commons.compress.archivers.zip.ZipMethod;
import org.apache.commons.compress.compressors.bzip2.BZip2CompressorInputStream;
import org.apache.commons.compress.compressors.deflate64.Deflate64CompressorInputStream;
import org.apache.commons.compress.utils.BoundedSeekableByteChannelInputStream;
import org.jspecify.annotations.Nullable;

/**
 * Reads zip archives an entry of their directory at a time (APPNOTE 4.3.7, 4.3.12 and 4.5.3), so any number of members needs
 * no memory. The libraries either hold the whole directory, or go without it and then fail on what some writers produce.
 */
final class LongZip implements Members {
    private static final int ENTRY_SIGNATURE = 0x02014B50;
    private static final int ENTRY_BYTES = 46;
    private static final int FLAGS = 8;
    private static final int METHOD = 10;
    private static final int CHECKSUM = 16;
    private static final int PACKED_SIZE = 20;
    private static final int PLAIN_SIZE = 24;
    private static final int NAME_LENGTH = 28;
    private static final int EXTRA_LENGTH = 30;
    private static final int COMMENT_LENGTH = 32;
    private static final int HEADER_OFFSET = 42;

    private static final int HEADER_BYTES = 30;
    private static final int HEADER_NAME_LENGTH = 26;
    private static final int HEADER_EXTRA_LENGTH = 28;

    private static final int ENCRYPTED = 1;
    private static final int ZIP64_EXTRA = 1;

    /** In place of a number that is in the zip64 extra field. */
    private static final int SEE_EXTRA = -1;

    private final SeekableByteChannel packed;
    private final Deque<ZipExtent> left;
    private long directoryRead;

    LongZip(SeekableByteChannel packed, Deque<ZipExtent> archives) {
        this.packed = packed;
        this.left = archives;
    }

    @Override
    public @Nullable Member next() throws IOException {
        while (!left.isEmpty() && directoryRead >= left.getFirst().directoryBytes()) {
            left.removeFirst();
            directoryRead = 0;
        }
        if (left.isEmpty()) {
            return null;
        }
        ZipExtent archive = left.getFirst();
        long at = archive.directoryStart() + directoryRead;
        ByteBuffer entry = read(at, ENTRY_BYTES);
        if (entry.getInt(0) != ENTRY_SIGNATURE) {
            throw new IOException("its list of members is damaged");
        }
        String name =
                new String(read(at + ENTRY_BYTES, entry.getChar(NAME_LENGTH)).array(), UTF_8);
        ByteBuffer wide = zip64Field(read(at + ENTRY_BYTES + entry.getChar(NAME_LENGTH), entry.getChar(EXTRA_LENGTH)));
        directoryRead +=
                ENTRY_BYTES + entry.getChar(NAME_LENGTH) + entry.getChar(EXTRA_LENGTH) + entry.getChar(COMMENT_LENGTH);
        // The extra field has its numbers in this order, so the first is read although it is not needed.
        number(entry, PLAIN_SIZE, wide);
        long size = number(entry, PACKED_SIZE, wide);
        long headerAt = archive.start() + number(entry, HEADER_OFFSET, wide);
        ByteBuffer header = read(headerAt, HEADER_BYTES);
        long contentAt =
                headerAt + HEADER_BYTES + header.getChar(HEADER_NAME_LENGTH) + header.getChar(HEADER_EXTRA_LENGTH);
        InputStream content = unpacked(name, entry, new BoundedSeekableByteChannelInputStream(contentAt, size, packed));
        return new Member(name, Zips.checked(name, content, Integer.toUnsignedLong(entry.getInt(CHECKSUM))));
    }

    private static InputStream unpacked(String name, ByteBuffer entry, InputStream stored) throws IOException {
        ZipMethod method = ZipMethod.getMethodByCode(entry.getChar(METHOD));
        if (method == null || (entry.getChar(FLAGS) & ENCRYPTED) != 0) {
            throw new IOException(name + " is encrypted, or packed in an unknown way");
        }
        return switch (method) {
            case STORED -> stored;
            case DEFLATED ->
                new InflaterInputStream(stored, new Inflater(true), 1 << 13) {
                    @Override
                    public void close() {
                        inf.end();
                    }
                };
            case ENHANCED_DEFLATED -> new Deflate64CompressorInputStream(new BufferedInputStream(stored));
            case BZIP2 -> new BZip2CompressorInputStream(new BufferedInputStream(stored));
            default -> throw new IOException(name + " is packed by the method " + method + ", which is not read");
        };
    }

    private static ByteBuffer zip64Field(ByteBuffer extra) {
        while (extra.remaining() >= 2 * Character.BYTES && extra.getChar() != ZIP64_EXTRA) {
            int length = extra.getChar();
            extra.position(Math.min(extra.limit(), extra.position() + length));
        }
        return extra.position(Math.min(extra.limit(), extra.position() + Character.BYTES));
    }

    private static long number(ByteBuffer entry, int offset, ByteBuffer wide) {
        return entry.getInt(offset) == SEE_EXTRA ? wide.getLong() : Integer.toUnsignedLong(entry.getInt(offset));
    }

    private ByteBuffer read(long at, int length) throws IOException {
        return Zips.read(packed, at, length);
    }
}
