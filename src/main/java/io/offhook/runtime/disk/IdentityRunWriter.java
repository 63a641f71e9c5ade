package io.offhook.runtime.disk;

import io.offhook.core.entry.Ownership;
import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.LongBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.zip.CRC32C;

/** Writes runs, one after another, into a new file. */
final class IdentityRunWriter implements Closeable {
    private final String name;
    private final FileChannel channel;
    private final ByteBuffer buffer;
    private final CRC32C checksum = new CRC32C();
    private long offset;

    /** How much of the buffer belongs to earlier runs. */
    private int summed;

    IdentityRunWriter(Path directory, ByteBuffer buffer) throws IOException {
        Files.createDirectories(directory);
        this.name = UUID.randomUUID() + ".run";
        this.channel =
                FileChannel.open(directory.resolve(name), StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE);
        this.buffer = buffer.clear().order(ByteOrder.LITTLE_ENDIAN);
    }

    /** Merges sorted pairs into one run. */
    IdentityRun write(int hour, List<LongBuffer> sources, Ownership owner) throws IOException {
        int count = sources.stream().mapToInt(LongBuffer::remaining).sum() / 2;
        checksum.reset();
        summed = buffer.position();
        List<LongBuffer> left = new ArrayList<>(sources);
        while (left.size() > 1) {
            LongBuffer least = left.get(0);
            for (int i = 1; i < left.size(); i++) {
                LongBuffer other = left.get(i);
                least = other.get(other.position()) < least.get(least.position()) ? other : least;
            }
            if (!buffer.putLong(least.get()).putLong(least.get()).hasRemaining()) {
                drain();
            }
            if (!least.hasRemaining()) {
                left.removeIf(source -> !source.hasRemaining());
            }
        }
        copy(left.get(0));
        return finish(hour, count, owner);
    }

    /** The run cannot be searched, only read. */
    IdentityRun writeAsTheyCame(int hour, IdentityLog log, Ownership owner) throws IOException {
        checksum.reset();
        summed = buffer.position();
        long[] pairs = new long[2 * IdentityLog.PAGE_ENTRIES];
        for (int first = 0; first < log.count(); first += IdentityLog.PAGE_ENTRIES) {
            copy(LongBuffer.wrap(pairs, 0, log.copyPairs(first, pairs)));
        }
        return finish(hour, log.count(), owner);
    }

    private IdentityRun finish(int hour, int count, Ownership owner) {
        sum();
        IdentityRun run =
                new IdentityRun(hour, name, offset, count, (int) checksum.getValue(), owner.index(), owner.count());
        offset += (long) count * IdentityRun.PAIR_BYTES;
        return run;
    }

    private void copy(LongBuffer rest) throws IOException {
        while (rest.hasRemaining()) {
            int longs = Math.min(rest.remaining(), buffer.remaining() / Long.BYTES);
            buffer.asLongBuffer().put(rest.slice(rest.position(), longs));
            rest.position(rest.position() + longs);
            buffer.position(buffer.position() + longs * Long.BYTES);
            if (!buffer.hasRemaining()) {
                drain();
            }
        }
    }

    private void sum() {
        checksum.update(buffer.slice(summed, buffer.position() - summed));
        summed = buffer.position();
    }

    private void drain() throws IOException {
        sum();
        summed = 0;
        for (buffer.flip(); buffer.hasRemaining(); ) {
            channel.write(buffer);
        }
        buffer.clear();
    }

    @Override
    public void close() throws IOException {
        try (channel) {
            drain();
        }
    }
}
