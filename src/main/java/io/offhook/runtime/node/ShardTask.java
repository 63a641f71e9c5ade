package io.offhook.runtime.node;

import static java.util.Objects.requireNonNullElse;

import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.Phaser;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One piece of work that every shard does. Each shard always turns up, so that a failure never strands the others. */
final class ShardTask {
    private final long entry;
    private final CompletableFuture<?> ready;
    private final @Nullable Phaser together;
    private final List<Consumer<ShardVerticle>> steps;
    private final Telemetry telemetry;
    private final BooleanSupplier broken;
    private final Consumer<Throwable> onFailure;
    private final AtomicInteger left;
    private final CompletableFuture<Boolean> done = new CompletableFuture<>();
    private volatile @Nullable Throwable failure;

    ShardTask(
            long entry,
            int shards,
            CompletableFuture<?> ready,
            boolean inStep,
            List<Consumer<ShardVerticle>> steps,
            Telemetry telemetry,
            BooleanSupplier broken,
            Consumer<Throwable> onFailure) {
        this.entry = entry;
        this.ready = ready;
        this.together = inStep ? new Phaser(shards) : null;
        this.steps = steps;
        this.telemetry = telemetry;
        this.broken = broken;
        this.onFailure = onFailure;
        this.left = new AtomicInteger(shards);
    }

    CompletableFuture<Boolean> done() {
        return done;
    }

    void runOn(ShardVerticle host) {
        try {
            ready.join();
        } catch (CompletionException notReady) {
            fail(requireNonNullElse(notReady.getCause(), notReady));
        }
        for (Consumer<ShardVerticle> step : steps) {
            meet();
            attempt(step, host);
        }
        meet();
        if (left.decrementAndGet() == 0) {
            Throwable failed = failure;
            if (failed == null) {
                done.complete(true);
            } else {
                done.completeExceptionally(failed);
            }
        }
    }

    private void attempt(Consumer<ShardVerticle> step, ShardVerticle host) {
        try {
            if (failure == null && broken.getAsBoolean()) {
                failure = new NotReady("a shard has failed");
            } else if (failure == null) {
                host.begin(entry);
                step.accept(host);
                host.report(telemetry);
            }
        } catch (RuntimeException | Error failed) {
            fail(failed);
        } finally {
            host.end();
        }
    }

    private void fail(Throwable cause) {
        onFailure.accept(cause);
        failure = cause;
    }

    private void meet() {
        if (together != null) {
            together.arriveAndAwaitAdvance();
        }
    }
}
