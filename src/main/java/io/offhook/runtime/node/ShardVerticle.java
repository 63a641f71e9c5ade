package io.offhook.runtime.node;

import static java.util.Objects.requireNonNull;

import io.offhook.core.entry.Ownership;
import io.offhook.core.mediation.ShardOptions;
import io.offhook.core.shard.Shard;
import io.offhook.runtime.disk.HourlyIdentities;
import io.offhook.store.Store;
import io.vertx.core.Future;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** Hosts one shard on its own thread. */
final class ShardVerticle extends ThreadedVerticle {
    private final Ownership ownership;
    private final Store store;
    private final HourlyIdentities identities;
    private final ShardOptions options;
    private @Nullable Shard shard;
    private volatile boolean hasWaiting = true;

    ShardVerticle(Ownership ownership, Store store, Path identitiesDirectory, long heapBytes, ShardOptions options) {
        this.ownership = ownership;
        this.store = store;
        this.identities = options.hasJournal()
                ? new HourlyIdentities(store, identitiesDirectory, ownership, heapBytes)
                : HourlyIdentities.inScratch(
                        identitiesDirectory.resolve(Integer.toString(ownership.index())), heapBytes);
        this.options = options;
    }

    @Override
    public Future<?> start() {
        shard = new Shard(ownership, store, identities, options);
        shard.loadCircuits();
        return Future.succeededFuture();
    }

    Shard shard() {
        return requireNonNull(shard);
    }

    boolean isLead() {
        return ownership.leadsStore();
    }

    boolean hasWaiting() {
        return hasWaiting;
    }

    void report(Telemetry telemetry) {
        telemetry.onApplied(shard().activity());
        shard().activity().clear();
        hasWaiting = shard().hasWaiting();
    }

    void freeze() {
        shard().flush();
        identities.freezeAll();
    }
}
