package io.offhook.runtime.node;

import static java.util.Comparator.comparingInt;
import static java.util.Objects.requireNonNull;

import io.offhook.config.Configuration;
import io.offhook.core.batch.Batch;
import io.offhook.core.batch.BatchDecoder;
import io.offhook.core.entry.Entry;
import io.offhook.core.mediation.ShardOptions;
import io.offhook.core.state.SharedState;
import io.offhook.input.chunk.Buffers;
import io.offhook.runtime.disk.MemoryShare;
import io.offhook.store.Store;
import io.vertx.core.Vertx;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.LongConsumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The verticles from feed to ledger. Nothing is applied before it is on disk.
 *
 * <pre>
 * a feed -- submit --+-- JournalVerticle --+-- the feed acknowledges
 *                    +-- DecoderVerticle --+-- every ShardVerticle -- the ledger
 * </pre>
 */
final class Pipeline {
    final ShardGroup shards;
    private final List<DecoderVerticle> decoders = new ArrayList<>();
    private final Backpressure backpressure;
    private volatile EntryJournal journal = EntryJournal.NONE;
    private volatile @Nullable Configuration configuration;
    private CompletableFuture<Long> lastDurable;
    private long lastId;

    Pipeline(
            Vertx vertx,
            Store store,
            Path identities,
            MemoryShare memory,
            int shardCount,
            ShardOptions options,
            Backpressure backpressure,
            long lastId) {
        this.backpressure = backpressure;
        this.lastId = lastId;
        this.lastDurable = CompletableFuture.completedFuture(lastId);
        this.configuration = SharedState.read(store).current(store).orElse(null);
        for (int i = 0; i < Math.min(16, Runtime.getRuntime().availableProcessors()); i++) {
            decoders.add(
                    new DecoderVerticle(options.hasJournal() ? BatchDecoder.Depth.USUAL : BatchDecoder.Depth.SUMS));
            decoders.get(i).deploy(vertx, "decoder");
        }
        this.shards = new ShardGroup(vertx, store, identities, memory, shardCount, options);
    }

    /** Completes with the entry's count of records once it is on disk; for any other entry, once it is applied. */
    synchronized CompletableFuture<Integer> submit(Entry entry) {
        Optional<Throwable> failure = shards.failure();
        if (failure.isPresent()) {
            return CompletableFuture.failedFuture(failure.get());
        }
        long id = ++lastId;
        Backpressure.Weight weight = backpressure.add(entry);
        lastDurable = journal.append(id, entry);
        if (entry instanceof Entry.Records records) {
            return submitRecords(id, records, weight);
        }
        if (entry instanceof Entry.Configure configure) {
            configuration = Configuration.of(configure.files());
        }
        return shards.apply(id, entry, lastDurable)
                .whenComplete((done, error) -> backpressure.remove(weight))
                .thenApply(done -> 0);
    }

    private CompletableFuture<Integer> submitRecords(long id, Entry.Records records, Backpressure.Weight weight) {
        DecoderVerticle decoder = Collections.min(decoders, comparingInt(DecoderVerticle::backlog));
        CompletableFuture<Batch> decoded = decoder.decode(id, records.chunk(), configuration());
        CompletableFuture<Integer> ready =
                decoded.thenApply(Batch::records).thenCombine(lastDurable, (size, durable) -> size);
        CompletableFuture<?> unused = shards.applyRecords(id, records, decoded, ready)
                .whenComplete((done, error) -> {
                    if (!decoded.isCompletedExceptionally()) {
                        decoder.release(decoded.join());
                    }
                    Buffers.release(records.chunk().bytes());
                    backpressure.remove(weight);
                });
        return ready;
    }

    synchronized void replay(long id, Entry entry) {
        lastId = id - 1;
        CompletableFuture<Integer> unused = submit(entry);
    }

    /** Ends a replay: from here on entries are journaled and reported. */
    synchronized void goLive(long afterId, EntryJournal live, Telemetry telemetry) {
        lastId = afterId;
        lastDurable = CompletableFuture.completedFuture(afterId);
        journal = live;
        shards.reportTo(telemetry);
    }

    synchronized CompletableFuture<Boolean> freeze(LongConsumer action) {
        return shards.freeze(lastId, lastDurable, action);
    }

    /** Names a verticle that has been on one entry for too long. */
    Optional<String> stall(long patienceMs) {
        Stream<ThreadedVerticle> writer =
                journal instanceof ThreadedVerticle verticle ? Stream.of(verticle) : Stream.empty();
        return Stream.of(decoders.stream(), writer, shards.verticles())
                .<ThreadedVerticle>flatMap(verticles -> verticles)
                .flatMap(verticle -> verticle.stall(patienceMs).stream())
                .findFirst();
    }

    boolean isConfigured() {
        return configuration != null;
    }

    Configuration configuration() {
        return requireNonNull(configuration);
    }

    synchronized long lastId() {
        return lastId;
    }

    void close() {
        shards.close();
        decoders.forEach(ThreadedVerticle::undeploy);
    }
}
