package io.offhook.core.shard;

import java.util.Optional;

/** Finds entries again by their id, for as long as their host retains them. */
public interface EntrySource extends AutoCloseable {
    Optional<Entry> read(long id);

    @Override
    void close();
}
