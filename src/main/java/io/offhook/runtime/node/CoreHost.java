package io.offhook.runtime.node;

import io.offhook.config.Configuration;
import io.offhook.core.entry.Entry;
import io.offhook.core.entry.EntrySource;
import io.offhook.store.Store;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** Where the core runs, as feeds and routes see it: one node, or a cluster. */
public interface CoreHost extends AutoCloseable {
    /** Never blocks. Completes with the entry's count of records once it cannot be lost, or fails with why not. */
    CompletableFuture<Integer> submit(Entry entry);

    /** Blocks until every shard has applied a command and {@link #store} shows it. */
    void command(Entry entry);

    /** Starts a command and does not wait. It has been applied once a later {@link #command} returns. */
    CompletableFuture<?> enqueue(Entry entry);

    Backpressure backpressure();

    /** Blocks, then gives the generation of the books that is in force. Throws {@link NotReady} during recovery. */
    Store store();

    /** Blocks, then gives a store with the records that shards hold: the {@code circuit} and {@code unended} keys in force. */
    Store held();

    /** The configuration in force. */
    Configuration configuration();

    /** Why records are not being taken; empty when ready. */
    Optional<String> problem();

    /** Trouble that does not stop records. */
    default List<String> warnings() {
        return List.of();
    }

    /** Tells the host what its configuration directory holds now, whether or not that is in force. */
    default void onConfigurationRead(Configuration read) {}

    EntrySource entries() throws IOException;

    /** A directory for files that need not last. */
    Path scratch();

    /** Makes a consistent copy of the data, and returns where it is. */
    Path backUp() throws IOException;

    /** Finishes the work in flight and stops. */
    @Override
    void close();
}
