package io.offhook.runtime.disk;

import static java.nio.file.StandardOpenOption.CREATE_NEW;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import io.offhook.model.call.Hashing;
import io.offhook.store.MemoryStore;
import io.offhook.store.Packer;
import io.offhook.store.Store;
import io.offhook.store.Unpacker;
import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.BitSet;
import java.util.function.BiPredicate;
import org.jspecify.annotations.Nullable;

/**
 * A store for one run, whose memory is bounded. Large values are appended to a file, which costs far less than a database
 * that sorts them. The rest stay on the heap until they are too many, so most runs never wait for RocksDB to start.
 */
public final class ScratchStore implements Store, Closeable {
    private static final int LARGE_BYTES = 1024;

    /** What a key costs on the heap, beside its value. */
    private static final int BYTES_PER_KEY = 200;

    private static final int HASH_BITS = 26;

    private final Path directory;
    private final FileChannel file;

    /** A bit for the hash of each key that was put. RocksDB takes longer over a key that it lacks than over one it has. */
    private final BitSet hashes = new BitSet();

    private Store keys = new MemoryStore();
    private long heapBytesLeft;
    private long fileBytes;

    public ScratchStore(Path directory, long heapBytes) throws IOException {
        this.directory = Files.createDirectories(directory);
        this.file = FileChannel.open(directory.resolve("values"), CREATE_NEW, READ, WRITE);
        this.heapBytesLeft = heapBytes;
    }

    @Override
    public synchronized byte @Nullable [] get(String key) {
        byte[] entry = keys instanceof MemoryStore || hashes.get(hash(key)) ? keys.get(key) : null;
        return entry == null ? null : valueOf(entry);
    }

    @Override
    public synchronized void put(String key, byte[] value) {
        try {
            Packer entry = new Packer().flag(value.length >= LARGE_BYTES);
            if (value.length >= LARGE_BYTES) {
                entry.number(fileBytes).number(value.length);
                for (ByteBuffer rest = ByteBuffer.wrap(value); rest.hasRemaining(); ) {
                    fileBytes += file.write(rest, fileBytes);
                }
            } else {
                entry.bytes(value);
            }
            putEntry(key, entry.toBytes());
            heapBytesLeft -= BYTES_PER_KEY + entry.size();
            if (heapBytesLeft < 0 && keys instanceof MemoryStore onHeap) {
                keys = new RocksStore(directory.resolve("keys"));
                onHeap.forEach("", this::putEntry);
            }
        } catch (IOException failed) {
            throw new UncheckedIOException(failed);
        }
    }

    private void putEntry(String key, byte[] entry) {
        keys.put(key, entry);
        if (keys instanceof RocksStore) {
            hashes.set(hash(key));
        }
    }

    private static int hash(String key) {
        return (int) (Hashing.high(0, key.hashCode()) >>> -HASH_BITS);
    }

    @Override
    public synchronized void delete(String key) {
        keys.delete(key);
    }

    @Override
    public synchronized void scan(String prefix, BiPredicate<String, byte[]> visitor) {
        keys.scan(prefix, (key, entry) -> visitor.test(key, valueOf(entry)));
    }

    private byte[] valueOf(byte[] entry) {
        Unpacker in = new Unpacker(entry);
        return in.flag() ? read(in.number(), in.integer()) : in.bytes();
    }

    private byte[] read(long offset, int length) {
        ByteBuffer value = ByteBuffer.allocate(length);
        try {
            while (value.hasRemaining()) {
                if (file.read(value, offset + value.position()) < 0) {
                    throw new EOFException("a scratch file in " + directory + " has been cut short");
                }
            }
        } catch (IOException failed) {
            throw new UncheckedIOException(failed);
        }
        return value.array();
    }

    @Override
    public synchronized void close() {
        if (keys instanceof RocksStore rocks) {
            rocks.close();
        }
        try {
            file.close();
        } catch (IOException failed) {
            throw new UncheckedIOException(failed);
        }
    }
}
