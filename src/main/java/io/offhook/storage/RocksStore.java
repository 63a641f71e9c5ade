package io.offhook.storage;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.offhook.store.Store;
import java.io.Closeable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.concurrent.locks.ReadWriteLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import java.util.function.BiPredicate;
import org.jspecify.annotations.Nullable;
import org.rocksdb.BlockBasedTableConfig;
import org.rocksdb.BloomFilter;
import org.rocksdb.Cache;
import org.rocksdb.Checkpoint;
import org.rocksdb.CompressionType;
import org.rocksdb.IndexType;
import org.rocksdb.InfoLogLevel;
import org.rocksdb.LRUCache;
import org.rocksdb.NativeLibraryLoader;
import org.rocksdb.Options;
import org.rocksdb.ReadOptions;
import org.rocksdb.RocksDB;
import org.rocksdb.RocksDBException;
import org.rocksdb.RocksIterator;
import org.rocksdb.Slice;
import org.rocksdb.WriteOptions;

/** A store on disk, in RocksDB. It has no write-ahead log: only a checkpoint lasts, and the journal covers the rest. */
public final class RocksStore implements Store, Closeable {
    private static final long WRITE_BUFFER_BYTES = 16 << 20;
    private static final long CACHE_BYTES = 64 << 20;
    private static final int CACHE_SHARD_BITS = 2;
    private static boolean loaded;

    private final Options options;
    private final BloomFilter filter;
    private final Cache cache;
    private final WriteOptions unlogged;
    private final RocksDB db;
    /** A native call on a closed database would crash the JVM, so closing waits for all in progress. */
    private final ReadWriteLock inUse = new ReentrantReadWriteLock();

    private volatile boolean closed;

    private interface Call<T> {
        T run() throws RocksDBException;
    }

    public RocksStore(Path directory) throws IOException {
        loadLibrary();
        Files.createDirectories(directory);
        filter = new BloomFilter(10);
        cache = new LRUCache(CACHE_BYTES, CACHE_SHARD_BITS);
        // Whole filters and indexes of large files would push each other out of the cache on every read.
        BlockBasedTableConfig tables = new BlockBasedTableConfig()
                .setBlockCache(cache)
                .setFilterPolicy(filter)
                .setCacheIndexAndFilterBlocks(true)
                .setIndexType(IndexType.kTwoLevelIndexSearch)
                .setPartitionFilters(true);
        options = new Options()
                .setCreateIfMissing(true)
                .setWriteBufferSize(WRITE_BUFFER_BYTES)
                .setCompressionType(CompressionType.LZ4_COMPRESSION)
                .setTableFormatConfig(tables)
                .setAllowFAllocate(false)
                .setAvoidFlushDuringShutdown(true)
                .setMaxOpenFiles(512)
                .setInfoLogLevel(InfoLogLevel.ERROR_LEVEL);
        unlogged = new WriteOptions().setDisableWAL(true);
        try {
            db = RocksDB.open(options, directory.toString());
        } catch (RocksDBException failed) {
            throw new IOException(failed.getMessage(), failed);
        }
    }

    /** Unpacks the native library and removes it at once, so that a killed process leaves nothing behind. */
    public static synchronized void loadLibrary() throws IOException {
        if (!loaded) {
            Path unpacked = Files.createTempDirectory("offhook-rocksdb");
            NativeLibraryLoader.getInstance().loadLibrary(unpacked.toString());
            RocksDB.loadLibrary();
            loaded = true;
            for (Path file : Disk.list(unpacked)) {
                file.toFile().delete();
            }
            unpacked.toFile().delete();
        }
    }

    @Override
    public byte @Nullable [] get(String key) {
        return call(() -> Optional.ofNullable(db.get(key.getBytes(ISO_8859_1)))).orElse(null);
    }

    @Override
    public void put(String key, byte[] value) {
        call(() -> {
            db.put(unlogged, key.getBytes(ISO_8859_1), value);
            return true;
        });
    }

    @Override
    public void delete(String key) {
        call(() -> {
            db.delete(unlogged, key.getBytes(ISO_8859_1));
            return true;
        });
    }

    @Override
    public void scan(String prefix, BiPredicate<String, byte[]> visitor) {
        call(() -> {
            try (Slice end = new Slice((prefix + '\u00FF').getBytes(ISO_8859_1));
                    ReadOptions bounded = new ReadOptions().setIterateUpperBound(end);
                    RocksIterator keys = db.newIterator(bounded)) {
                keys.seek(prefix.getBytes(ISO_8859_1));
                while (keys.isValid() && visitor.test(new String(keys.key(), ISO_8859_1), keys.value())) {
                    requireOpen();
                    keys.next();
                }
                keys.status();
            }
            return true;
        });
    }

    /** Writes a consistent copy, mostly hard links, into a directory that does not exist yet. */
    public void checkpoint(Path directory) {
        call(() -> {
            try (Checkpoint checkpoint = Checkpoint.create(db)) {
                checkpoint.createCheckpoint(directory.toString());
            }
            return true;
        });
    }

    private <T> T call(Call<T> call) {
        inUse.readLock().lock();
        try {
            requireOpen();
            return call.run();
        } catch (RocksDBException failed) {
            throw new UncheckedIOException(new IOException(failed.getMessage(), failed));
        } finally {
            inUse.readLock().unlock();
        }
    }

    private void requireOpen() {
        if (closed) {
            throw new UncheckedIOException(new IOException("the store has been closed"));
        }
    }

    @Override
    public void close() {
        closed = true;
        inUse.writeLock().lock();
        try {
            db.close();
            unlogged.close();
            options.close();
            filter.close();
            cache.close();
        } finally {
            inUse.writeLock().unlock();
        }
    }
}
