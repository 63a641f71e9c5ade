package io.offhook.runtime.node;

import static java.util.Comparator.comparingInt;
import static java.util.Objects.requireNonNull;

import io.offhook.config.Configuration;
import io.offhook.core.shard.Batch;
import io.offhook.core.shard.Entry;
import io.offhook.core.shard.Ownership;
import io.offhook.core.shard.Shard;
import io.offhook.core.shard.ShardOptions;
import io.offhook.core.shard.Suspended;
import io.offhook.core.usage.SharedState;
import io.offhook.input.record.Buffers;
import io.offhook.store.Store;
import io.vertx.core.Vertx;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.function.LongConsumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Wires the verticles: an entry gets its number, is journaled while a decoder measures it, and is then applied by
 * every shard, in order. Nothing is applied before it is on disk.
 */
final class Pipeline {
    private final List<DecoderVerticle> decoders = new ArrayList<>();
    private final List<ShardVerticle> shards = new ArrayList<>();
    private final Backpressure backpressure;
    private final AtomicReference<@Nullable Throwable> failure = new AtomicReference<>();
    private final AtomicBoolean broken = new AtomicBoolean();
    private volatile EntryJournal durability = EntryJournal.NONE;
    private Telemetry telemetry = Telemetry.NONE;
    private CompletableFuture<Long> lastDurable;
    private long lastId;
    private volatile @Nullable Configuration configuration;

    Pipeline(
            Vertx vertx,
            Store store,
            Path identities,
            int shardCount,
            ShardOptions options,
            Backpressure backpressure,
            long lastId) {
        this.backpressure = backpressure;
        this.lastId = lastId;
        this.lastDurable = CompletableFuture.completedFuture(lastId);
        this.configuration = SharedState.read(store).current(store).orElse(null);
        for (int i = 0; i < Math.min(16, Runtime.getRuntime().availableProcessors()); i++) {
            decoders.add(new DecoderVerticle());
            decoders.get(i).deploy(vertx, "decoder");
        }
        for (int i = 0; i < shardCount; i++) {
            shards.add(new ShardVerticle(new Ownership(i, shardCount, i == 0), store, identities, options));
            shards.get(i).deploy(vertx, "shard");
        }
    }

    /** Ends a replay: from here on entries are journaled and reported. */
    synchronized void goLive(long afterId, EntryJournal journal, Telemetry observer) {
        lastId = afterId;
        lastDurable = CompletableFuture.completedFuture(afterId);
        durability = journal;
        telemetry = observer;
    }

    synchronized void replay(long id, Entry entry) {
        lastId = id - 1;
        CompletableFuture<Integer> unused = submit(entry);
    }

    /** Completes with the entry's count of records once it is on disk; for any other entry, once it is applied. */
    synchronized CompletableFuture<Integer> submit(Entry entry) {
        Throwable failed = failure.get();
        if (failed != null) {
            return CompletableFuture.failedFuture(failed);
        }
        long id = ++lastId;
        int weight = Backpressure.weight(entry);
        backpressure.add(weight);
        lastDurable = durability.append(id, entry);
        if (entry instanceof Entry.Records records) {
            return submitRecords(id, records, weight);
        }
        if (entry instanceof Entry.Configure configure) {
            configuration = Configuration.of(configure.files());
        }
        List<Suspended> withdrawn = new CopyOnWriteArrayList<>();
        Consumer<ShardVerticle> apply = host -> withdrawn.addAll(host.shard().onEntry(id, entry));
        List<Consumer<ShardVerticle>> steps = entry instanceof Entry.Recycle recycle
                ? List.of(apply, host -> host.shard().onEntry(id, new Entry.Recycled(withdrawn, recycle.terms())))
                : List.of(apply);
        return onEveryShard(lastDurable, entry.isCommand(), steps)
                .whenComplete((done, error) -> backpressure.remove(weight))
                .thenApply(done -> 0);
    }

    private CompletableFuture<Integer> submitRecords(long id, Entry.Records records, int weight) {
        DecoderVerticle decoder = Collections.min(decoders, comparingInt(DecoderVerticle::backlog));
        CompletableFuture<Batch> decoded = decoder.decode(id, records.chunk(), configuration());
        CompletableFuture<Integer> ready =
                decoded.thenApply(Batch::records).thenCombine(lastDurable, (size, durable) -> size);
        CompletableFuture<?> unused = onEveryShard(
                        ready, false, List.of(host -> host.shard().onRecords(id, records, decoded.join())))
                .whenComplete((done, error) -> {
                    if (!decoded.isCompletedExceptionally()) {
                        decoder.release(decoded.join());
                    }
                    Buffers.release(records.chunk().bytes());
                    backpressure.remove(weight);
                });
        return ready;
    }

    /** Waits until everything submitted so far is in the store's books. It works on after the journal has failed. */
    void settle() {
        finishWith(Shard::flushBooks);
    }

    void finishWith(Consumer<Shard> last) {
        CompletableFuture<Boolean> done;
        synchronized (this) {
            done = onEveryShard(
                    CompletableFuture.completedFuture(0), false, List.of(host -> last.accept(host.shard())));
        }
        done.join();
    }

    /** Stores the changed circuits a few at a time, between entries, so that {@link #freeze} finds little to do. */
    void storeCircuitsAhead() {
        AtomicBoolean manyLeft = new AtomicBoolean(true);
        while (manyLeft.getAndSet(false)) {
            finishWith(shard -> manyLeft.compareAndSet(false, shard.storeCircuitsAhead()));
        }
    }

    /** Has every shard store all it holds and stand still at one entry, while the lead runs an action on its number. */
    void freeze(LongConsumer action) {
        CompletableFuture<Boolean> done;
        synchronized (this) {
            long id = lastId;
            done = onEveryShard(lastDurable, true, List.of(ShardVerticle::freeze, host -> {
                if (host.isLead()) {
                    action.accept(id);
                }
            }));
        }
        done.join();
    }

    /**
     * @param ready what the shards wait for first; if it fails, they do nothing
     * @param inStep whether all shards start each step, and end the last, together
     */
    private CompletableFuture<Boolean> onEveryShard(
            CompletableFuture<?> ready, boolean inStep, List<Consumer<ShardVerticle>> steps) {
        ShardTask round =
                new ShardTask(lastId, shards.size(), ready, inStep, steps, telemetry, broken::get, this::fail);
        shards.forEach(host -> host.execute(() -> round.runOn(host)));
        return round.done();
    }

    /** A journal that fails leaves the shards sound, though short of entries. Any other failure leaves them in doubt. */
    private void fail(Throwable cause) {
        failure.compareAndSet(null, cause);
        if (!(cause instanceof JournalFailure)) {
            broken.set(true);
        }
    }

    /** Names a stage that has been on one entry for too long. */
    Optional<String> stall(long patienceMs) {
        Stream<ThreadedVerticle> journal =
                durability instanceof ThreadedVerticle stage ? Stream.of(stage) : Stream.empty();
        return Stream.of(decoders.stream(), journal, shards.stream())
                .<ThreadedVerticle>flatMap(stages -> stages)
                .flatMap(stage -> stage.stall(patienceMs).stream())
                .findFirst();
    }

    Optional<Throwable> failure() {
        return Optional.ofNullable(failure.get());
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

    boolean hasWaiting() {
        return shards.stream().anyMatch(ShardVerticle::hasWaiting);
    }

    /** Lets the work in flight end, then stops the verticles. */
    void close() {
        try {
            finishWith(shard -> {});
        } catch (CompletionException failedBefore) {
            // The failure has been reported; all that mattered here was the wait.
        }
        decoders.forEach(ThreadedVerticle::undeploy);
        shards.forEach(ThreadedVerticle::undeploy);
    }
}
