package io.offhook.input.frame;

import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.channels.SeekableByteChannel;
import java.nio.file.Files;
import java.nio.file.StandardOpenOption;
import org.apache.commons.compress.utils.SeekableInMemoryByteChannel;
import org.apache.commons.io.IOUtils;

/** Holds bytes that cannot be read yet: in memory while it is small, then in a file that has no name. */
public final class Spill implements Closeable {
    /** Small, since every connection may have this much outside the budget. */
    private static final int MOST_IN_MEMORY = 1 << 16;

    private SeekableByteChannel channel = new SeekableInMemoryByteChannel();

    public void write(byte[] bytes, int length) {
        try {
            if (channel instanceof SeekableInMemoryByteChannel memory && memory.size() + length > MOST_IN_MEMORY) {
                channel = FileChannel.open(
                        Files.createTempFile("offhook-held", ""),
                        StandardOpenOption.READ,
                        StandardOpenOption.WRITE,
                        StandardOpenOption.DELETE_ON_CLOSE);
                writeFully(ByteBuffer.wrap(memory.array(), 0, (int) memory.size()));
            }
            channel.position(channel.size());
            writeFully(ByteBuffer.wrap(bytes, 0, length));
        } catch (IOException failed) {
            throw new UncheckedIOException(failed);
        }
    }

    public void writeAll(InputStream in) throws IOException {
        byte[] piece = new byte[1 << 14];
        for (int count = in.read(piece); count >= 0; count = in.read(piece)) {
            write(piece, count);
        }
    }

    private void writeFully(ByteBuffer bytes) throws IOException {
        while (bytes.hasRemaining()) {
            channel.write(bytes);
        }
    }

    public byte[] read(long position, int length) throws IOException {
        byte[] bytes = new byte[length];
        read(position, bytes, length);
        return bytes;
    }

    public void read(long position, byte[] into, int length) throws IOException {
        IOUtils.readFully(channel.position(position), ByteBuffer.wrap(into, 0, length));
    }

    public SeekableByteChannel rewound() throws IOException {
        return channel.position(0);
    }

    @Override
    public void close() {
        try {
            channel.close();
        } catch (IOException failed) {
            throw new UncheckedIOException(failed);
        }
    }
}
