package io.offhook.runtime.node;

import io.offhook.config.Configuration;
import io.offhook.core.circuit.CircuitMemory;
import io.offhook.core.entry.Entry;
import io.offhook.core.mediation.CallObserver;
import io.offhook.core.mediation.ShardOptions;
import io.offhook.runtime.disk.Disk;
import io.offhook.runtime.disk.RocksStore;
import io.offhook.store.MemoryStore;
import io.offhook.store.Store;
import io.vertx.core.Vertx;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;

/** A pipeline that keeps nothing: the same verticles as a server's, without the journal. */
public final class OneShot implements EntrySink, Closeable {
    private static final long MOST_BYTES_IN_FLIGHT = 6 << 20;
    private static final int SUSPENDED_EXAMPLES = 20;

    private final Path scratch;
    private final Store store;
    private final Backpressure backpressure = new Backpressure(MOST_BYTES_IN_FLIGHT, Telemetry.NONE);
    private final Pipeline pipeline;

    /**
     * @param keepsSuspense whether every suspended record is wanted, and so must go to disk; if not, a few are kept, without their content
     */
    public OneShot(Vertx vertx, Configuration configuration, int shards, boolean keepsSuspense, CallObserver observer)
            throws IOException {
        scratch = Files.createTempDirectory("offhook-mediate");
        store = keepsSuspense ? new RocksStore(scratch.resolve("store")) : new MemoryStore();
        ShardOptions options = keepsSuspense
                ? new ShardOptions(false, Long.MAX_VALUE, CircuitMemory.share(1), observer)
                : new ShardOptions(
                        false, SUSPENDED_EXAMPLES, CircuitMemory.share(1).withoutRecords(), observer);
        pipeline = new Pipeline(vertx, store, scratch.resolve("identities"), shards, options, backpressure, 0);
        submit(new Entry.Configure(configuration.files()));
    }

    @Override
    public void submit(Entry entry) {
        backpressure.awaitRoom();
        CompletableFuture<Integer> unused = pipeline.submit(entry);
        requireSound();
    }

    /** Ends the input, and gives the store to read reports from. */
    public Store finish() {
        try {
            pipeline.shards.finishWith(shard -> {
                shard.finish();
                shard.flushForReports();
            });
        } finally {
            requireSound();
        }
        return store;
    }

    private void requireSound() {
        pipeline.shards.failure().ifPresent(failure -> {
            throw new CompletionException(failure);
        });
    }

    /** Removes the scratch files. It is safe to run at any time, and keeps nothing else alive. */
    public Runnable discarder() {
        Path directory = scratch;
        return () -> discard(directory);
    }

    private static void discard(Path scratch) {
        try {
            Disk.deleteTree(scratch);
        } catch (IOException stillInUse) {
            scratch.toFile().deleteOnExit();
        }
    }

    @Override
    public void close() {
        pipeline.close();
        if (store instanceof RocksStore rocks) {
            rocks.close();
        }
        discard(scratch);
    }
}
