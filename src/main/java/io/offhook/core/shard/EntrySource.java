package io.offhook.core.shard;

import java.io.IOException;
import java.util.Optional;

/** Finds entries again by their id, for as long as their host retains them. */
public interface EntrySource extends AutoCloseable {
    /** The journal has one stream for each shard of a cluster, and one in all on a single node. */
    interface Visitor {
        void accept(long id, Entry entry, Ownership stream);
    }

    Optional<Entry> read(long id);

    /**
     * Passes on the entries that have come since the last call, at first all that are retained, in their order.
     *
     * @return whether the journal has been whole from the first entry there ever was
     */
    boolean readOn(Visitor visitor) throws IOException;

    @Override
    void close();
}
