package io.offhook.runtime.disk;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.offhook.store.Store;
import io.offhook.text.Mistake;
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
import org.rocksdb.Status;
import org.rocksdb.WriteOptions;

/** A store on disk, in RocksDB. It has no write-ahead log: only a checkpoint lasts, and the journal covers the rest. */
public final class RocksStore implements Store, Closeable {
    private static final long WRITE_BUFFER_BYTES = 16 << 20;
    private static final long CACHE_BYTES = 64 << 20;
    private static final long LARGE_VALUE_BYTES = 16 << 10;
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
    private volatile @Nullable Damage damage;

    private interface Call<T> {
        T run() throws RocksDBException;
    }

    public RocksStore(Path directory) throws IOException {
        Files.createDirectories(directory);
        loadLibrary(directory);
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
                // Every flush spans all keys, so compacting a few of them rewrites the whole first level. It is kept
                // small.
                .setMaxBytesForLevelBase(2 * WRITE_BUFFER_BYTES)
                .setTargetFileSizeBase(WRITE_BUFFER_BYTES)
                .setCompressionType(CompressionType.LZ4_COMPRESSION)
                .setTableFormatConfig(tables)
                // The call book's blocks are large, packed already and never changed, so compaction should not copy
                // them.
                .setEnableBlobFiles(true)
                .setMinBlobSize(LARGE_VALUE_BYTES)
                .setAllowFAllocate(false)
                .setAvoidFlushDuringShutdown(true)
                .setMaxOpenFiles(512)
                .setInfoLogLevel(InfoLogLevel.ERROR_LEVEL);
        unlogged = new WriteOptions().setDisableWAL(true);
        try {
            db = RocksDB.open(options, directory.toString());
        } catch (RocksDBException failed) {
            throw explain(failed);
        }
    }

    /** The temporary directory may forbid running code, so a store's own is tried next. */
    private static synchronized void loadLibrary(Path own) throws IOException {
        if (!loaded) {
            Path temporary = Path.of(System.getProperty("java.io.tmpdir"));
            if (!loadLibraryFrom(temporary) && !loadLibraryFrom(own)) {
                throw new Mistake(
                        "RocksDB's library cannot be run from " + temporary + " or " + own
                                + ", which may be mounted noexec or be full: name another directory with -Djava.io.tmpdir=DIR, in OFFHOOK_JAVA_OPTS");
            }
            loaded = true;
        }
    }

    /** Removes what it unpacks at once, so that a killed process leaves nothing behind. */
    private static boolean loadLibraryFrom(Path parent) {
        try {
            Path unpacked = Files.createTempDirectory(parent.toAbsolutePath(), "offhook-rocksdb");
            try {
                NativeLibraryLoader.getInstance().loadLibrary(unpacked.toString());
                RocksDB.loadLibrary();
            } finally {
                Disk.list(unpacked).forEach(file -> file.toFile().delete());
                unpacked.toFile().delete();
            }
            return true;
        } catch (IOException | UnsatisfiedLinkError refused) {
            return false;
        }
    }

    private IOException explain(RocksDBException failed) {
        if (failed.getStatus() == null || failed.getStatus().getCode() != Status.Code.Corruption) {
            return new IOException(failed.getMessage(), failed);
        }
        Damage found = new Damage("the store is damaged: " + failed.getMessage());
        damage = found;
        return found;
    }

    /** Throws if any reader, on any thread, has met damage. */
    public void requireSound() throws Damage {
        Damage found = damage;
        if (found != null) {
            throw found;
        }
    }

    /** Reads every block. */
    void verify() throws IOException {
        try {
            db.verifyChecksum();
        } catch (RocksDBException failed) {
            throw explain(failed);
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

    /** Makes all that has been written last. */
    public void flush() {
        call(() -> {
            try (org.rocksdb.FlushOptions waiting = new org.rocksdb.FlushOptions().setWaitForFlush(true)) {
                db.flush(waiting);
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
            throw new UncheckedIOException(explain(failed));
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
