package io.offhook.runtime.node;

import io.offhook.core.batch.Batch;
import io.offhook.core.entry.Entry;
import io.offhook.core.entry.Ownership;
import io.offhook.core.mediation.ShardOptions;
import io.offhook.core.shard.Shard;
import io.offhook.core.suspense.Suspended;
import io.offhook.runtime.disk.MemoryShare;
import io.offhook.store.Store;
import io.vertx.core.Vertx;
import java.nio.file.Path;
import java.util.ArrayList;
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

/** The shards' verticles. Every one gets every task, in one order. */
final class ShardGroup {
    private final List<ShardVerticle> shards = new ArrayList<>();
    private final AtomicReference<@Nullable Throwable> failure = new AtomicReference<>();
    private final AtomicBoolean broken = new AtomicBoolean();
    private Telemetry telemetry = Telemetry.NONE;
    private long lastEntry;

    ShardGroup(Vertx vertx, Store store, Path identities, MemoryShare memory, int count, ShardOptions options) {
        for (int i = 0; i < count; i++) {
            shards.add(new ShardVerticle(
                    new Ownership(i, count, i == 0),
                    store,
                    identities,
                    memory.dividedBy(count).identityBytes(),
                    options));
            shards.get(i).deploy(vertx, "shard");
        }
    }

    synchronized void reportTo(Telemetry observer) {
        telemetry = observer;
    }

    CompletableFuture<Boolean> applyRecords(
            long id, Entry.Records records, CompletableFuture<Batch> decoded, CompletableFuture<?> ready) {
        return run(id, ready, false, List.of(host -> host.shard().onRecords(id, records, decoded.join())));
    }

    /** A recycle has two steps: the lead takes records out of suspense, and then each shard gets them back. */
    CompletableFuture<Boolean> apply(long id, Entry entry, CompletableFuture<?> ready) {
        List<Suspended> withdrawn = new CopyOnWriteArrayList<>();
        Consumer<ShardVerticle> apply = host -> withdrawn.addAll(host.shard().onEntry(id, entry));
        return run(
                id,
                ready,
                entry.isCommand(),
                entry instanceof Entry.Recycle recycle
                        ? List.of(
                                apply, host -> host.shard().onEntry(id, new Entry.Recycled(withdrawn, recycle.terms())))
                        : List.of(apply));
    }

    /** Has every shard store all it holds and stand still at one entry, while the lead runs an action on its number. */
    CompletableFuture<Boolean> freeze(long id, CompletableFuture<?> ready, LongConsumer action) {
        return run(id, ready, true, List.of(ShardVerticle::freeze, host -> {
            if (host.isLead()) {
                action.accept(id);
            }
        }));
    }

    /** Runs something on every shard, behind all entries so far, and waits. It works on after the journal has failed. */
    void finishWith(Consumer<Shard> last) {
        CompletableFuture<Boolean> done;
        synchronized (this) {
            done = run(
                    lastEntry, CompletableFuture.completedFuture(0), false, List.of(host -> last.accept(host.shard())));
        }
        done.join();
    }

    /** Waits until everything submitted so far is in the store's books. */
    void settle() {
        finishWith(Shard::flushForReports);
    }

    /** Stores the changed circuits a few at a time, between entries, so that {@link #freeze} finds little to do. */
    void storeCircuitsAhead() {
        AtomicBoolean manyLeft = new AtomicBoolean(true);
        while (manyLeft.getAndSet(false)) {
            finishWith(shard -> manyLeft.compareAndSet(false, shard.storeCircuitsAhead()));
        }
    }

    /**
     * @param ready what the shards wait for first; if it fails, they do nothing
     * @param inStep whether all shards start each step, and end the last, together
     */
    private synchronized CompletableFuture<Boolean> run(
            long entry, CompletableFuture<?> ready, boolean inStep, List<Consumer<ShardVerticle>> steps) {
        lastEntry = entry;
        ShardTask task = new ShardTask(entry, shards.size(), ready, inStep, steps, telemetry, broken::get, this::fail);
        shards.forEach(host -> host.execute(() -> task.runOn(host)));
        return task.done();
    }

    /** A journal that fails leaves the shards sound, though short of entries. Any other failure leaves them in doubt. */
    private void fail(Throwable cause) {
        failure.compareAndSet(null, cause);
        if (!(cause instanceof JournalFailure)) {
            broken.set(true);
        }
    }

    Optional<Throwable> failure() {
        return Optional.ofNullable(failure.get());
    }

    boolean hasWaiting() {
        return shards.stream().anyMatch(ShardVerticle::hasWaiting);
    }

    Stream<ShardVerticle> verticles() {
        return shards.stream();
    }

    /** Lets the work in flight end, then stops the verticles. */
    void close() {
        try {
            finishWith(shard -> {});
        } catch (CompletionException failedBefore) {
            // The failure has been reported; all that mattered here was the wait.
        }
        shards.forEach(ThreadedVerticle::undeploy);
    }
}
