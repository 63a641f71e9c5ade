package io.offhook.runtime.node;

import io.offhook.runtime.disk.DataDirectory;
import io.offhook.store.Store;
import io.offhook.text.Mistake;
import io.vertx.core.Vertx;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Set;
import java.util.function.BiConsumer;

/** Opens a stopped node's data, brought up to date with its journal and wholly on disk. */
public final class StoppedNode {
    private StoppedNode() {}

    /** The reader gets the store and the directory of identities. */
    public static void read(Vertx vertx, Path root, NodeUpgrade upgrade, BiConsumer<Store, Path> reader)
            throws IOException {
        DataDirectory.requireExisting(root);
        Backpressure backpressure = new Backpressure(16 << 20, Telemetry.NONE);
        try (DataDirectory data = DataDirectory.open(root);
                RecoveredState state = new RecoveredState(
                        vertx, data, Verticles.defaultShards(), backpressure, true, upgrade, Set.of())) {
            state.recover(vertx, backpressure, Telemetry.NONE);
            if (!state.pipeline.isConfigured()) {
                throw new Mistake(root + " holds no history");
            }
            state.snapshot();
            reader.accept(state.store, data.identities());
        }
    }
}
