package io.offhook.runtime.node;

import io.vertx.core.Future;
import io.vertx.core.VertxOptions;
import java.util.concurrent.TimeUnit;

/** Starts Vert.x with no more than Offhook uses. */
public final class Verticles {
    private Verticles() {}

    public static VertxOptions options() {
        System.setProperty("vertx.disableDnsResolver", "true");
        VertxOptions options = new VertxOptions()
                .setEventLoopPoolSize(Math.max(2, Runtime.getRuntime().availableProcessors()))
                .setMaxWorkerExecuteTime(1)
                .setMaxWorkerExecuteTimeUnit(TimeUnit.DAYS)
                .setUseDaemonThread(true);
        options.getFileSystemOptions().setClassPathResolvingEnabled(false).setFileCachingEnabled(false);
        return options;
    }

    /** Waits on any thread but an event loop. A future's own {@code await} also refuses worker threads. */
    public static void await(Future<?> future) {
        future.toCompletionStage().toCompletableFuture().join();
    }

    /** Shards do a small part of the work, so half the cores are enough. */
    public static int defaultShards() {
        return Math.max(2, Math.min(16, Runtime.getRuntime().availableProcessors() / 2));
    }
}
