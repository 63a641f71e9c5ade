package io.offhook.runtime.node;

import io.vertx.core.DeploymentOptions;
import io.vertx.core.ThreadingModel;
import io.vertx.core.VerticleBase;
import io.vertx.core.Vertx;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** A verticle with a thread of its own, which runs the tasks it is given in order. */
abstract class ThreadedVerticle extends VerticleBase {
    private record Work(long entry, long sinceNanos) {}

    private String role = "";
    private volatile @Nullable Work work;

    final void deploy(Vertx on, String name) {
        role = name;
        DeploymentOptions options = new DeploymentOptions()
                .setThreadingModel(ThreadingModel.WORKER)
                .setWorkerPoolName("offhook-" + name + "-" + System.identityHashCode(this))
                .setWorkerPoolSize(1)
                .setMaxWorkerExecuteTime(1)
                .setMaxWorkerExecuteTimeUnit(TimeUnit.DAYS);
        Verticles.await(on.deployVerticle(this, options));
    }

    final void execute(Runnable task) {
        context.runOnContext(nothing -> task.run());
    }

    /** Marks the work on an entry, so that a stall can be named. */
    final void begin(long entry) {
        work = new Work(entry, System.nanoTime());
    }

    final void end() {
        work = null;
    }

    final Optional<String> stall(long patienceMs) {
        Work current = work;
        long tookMs = current == null ? 0 : (System.nanoTime() - current.sinceNanos()) / 1_000_000;
        return current == null || tookMs < patienceMs
                ? Optional.empty()
                : Optional.of("the " + role + " has been on journal entry " + current.entry() + " for " + tookMs / 1000
                        + " s: if it never ends, start again with --skip-entry " + current.entry());
    }

    final void undeploy() {
        Verticles.await(vertx.undeploy(deploymentID()));
    }
}
