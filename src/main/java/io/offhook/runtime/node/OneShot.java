package io.offhook.runtime.node;

import io.offhook.config.Configuration;
import io.offhook.core.assembly.circuit.CircuitMemory;
import io.offhook.core.entry.Entry;
import io.offhook.core.mediation.CallObserver;
import io.offhook.core.mediation.ShardOptions;
import io.offhook.core.period.DaySet;
import io.offhook.core.state.KeyKind;
import io.offhook.runtime.disk.Disk;
import io.offhook.runtime.disk.HourlyIdentities;
import io.offhook.runtime.disk.MemoryShare;
import io.offhook.runtime.disk.RocksStore;
import io.offhook.runtime.disk.ScratchStore;
import io.offhook.store.MemoryStore;
import io.offhook.store.RoutedStore;
import io.offhook.store.Store;
import io.vertx.core.Vertx;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.stream.Stream;

/** A pipeline that keeps nothing: the same verticles as a server's, without the journal. */
public final class OneShot implements EntrySink, Closeable {
    private static final long MOST_BYTES_IN_FLIGHT = 6 << 20;
    private static final long MOST_BYTES_OF_WORKING_KEYS = 32 << 20;
    private static final int SUSPENDED_EXAMPLES = 20;

    /** No report reads these, and there may be one for each call. */
    private static final List<String> WORKING_KEYS = Stream.of(
                    KeyKind.SEIZURE, KeyKind.CIRCUIT, KeyKind.WAITING, KeyKind.UNENDED)
            .map(KeyKind::prefix)
            .toList();

    private final Path scratch;
    private final Store store;
    private final ScratchStore working;
    private final Backpressure backpressure = new Backpressure(MOST_BYTES_IN_FLIGHT, Telemetry.NONE);
    private final Pipeline pipeline;

    /**
     * @param keepsSuspense whether every suspended record is wanted, and so must go to disk; if not, a few are kept, without their content
     */
    public OneShot(
            Vertx vertx,
            Configuration configuration,
            MemoryShare memory,
            int shards,
            boolean keepsSuspense,
            CallObserver observer)
            throws IOException {
        scratch = Files.createTempDirectory("offhook-mediate");
        store = keepsSuspense ? new RocksStore(scratch.resolve("store")) : new MemoryStore();
        working = new ScratchStore(
                scratch.resolve("working"), Math.min(MOST_BYTES_OF_WORKING_KEYS, memory.circuitBytes() / 4));
        CircuitMemory circuits = memory.newCircuitMemory();
        ShardOptions options = new ShardOptions(
                DaySet.NONE,
                keepsSuspense ? Long.MAX_VALUE : SUSPENDED_EXAMPLES,
                keepsSuspense ? circuits : circuits.withoutRecords(),
                HourlyIdentities.scratchUnder(scratch, memory.dividedBy(shards)),
                observer);
        Store both = new RoutedStore(key -> WORKING_KEYS.stream().anyMatch(key::startsWith) ? working : store);
        pipeline = new Pipeline(vertx, both, scratch.resolve("identities"), memory, shards, options, backpressure, 0);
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
        working.close();
        if (store instanceof RocksStore rocks) {
            rocks.close();
        }
        discard(scratch);
    }
}
