package io.offhook.runtime.journal;

import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;

/**
 * Ordinary writes to a queue's file. A full disk fails one with an exception; a mapped write gets a signal, which
 * compiled code may report only after the force has returned. So entries are written here, and the little that Chronicle
 * writes through its mapping falls on space that has been written before.
 */
final class SegmentFile implements Closeable {
    /** Room beyond an entry for the next header and an index block of 32 KiB. */
    private static final int MARGIN_BYTES = 40 << 10;

    private static final ByteBuffer ZEROS = ByteBuffer.allocateDirect(64 << 10).asReadOnlyBuffer();

    private final FileChannel file;
    private long reserved;

    SegmentFile(Path path) throws IOException {
        this.file = FileChannel.open(path, StandardOpenOption.READ, StandardOpenOption.WRITE);
    }

    /** A new queue may have holes, such as its empty index, so its start is written again as it is. */
    void reserveHeader(long length) throws IOException {
        ByteBuffer header = ByteBuffer.allocate((int) length);
        for (int read = 0; header.hasRemaining() && read >= 0; ) {
            read = file.read(header, header.position());
        }
        reserveBeyond(write(header.flip(), 0));
    }

    void writeEntry(long at, byte[] front, byte[] body, int bodyLength) throws IOException {
        reserveBeyond(write(ByteBuffer.wrap(body, 0, bodyLength), write(ByteBuffer.wrap(front), at)));
    }

    private void reserveBeyond(long end) throws IOException {
        if (reserved < end + MARGIN_BYTES) {
            long from = Math.max(reserved, end);
            reserved = write(ZEROS.slice(0, (int) (end + ZEROS.capacity() - from)), from);
        }
    }

    private long write(ByteBuffer bytes, long at) throws IOException {
        long end = at;
        while (bytes.hasRemaining()) {
            end += file.write(bytes, end);
        }
        return end;
    }

    void force() throws IOException {
        file.force(false);
    }

    @Override
    public void close() throws IOException {
        file.close();
    }
}
