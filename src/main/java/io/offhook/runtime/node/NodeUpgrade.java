package io.offhook.runtime.node;

import io.offhook.core.entry.EarlierEntries;
import io.offhook.runtime.disk.DataDirectory;
import io.offhook.runtime.disk.RocksStore;
import io.offhook.runtime.disk.Snapshots;
import java.io.IOException;
import java.util.Set;

/** What a single node is handed to open the data of an earlier release. */
public interface NodeUpgrade extends EarlierEntries {
    /**
     * Converts a store that has just been restored, unless it is in today's format.
     *
     * @param entry the last one in the store
     * @param givenUp the entries that must not be applied
     * @return the last entry that is in the store afterwards
     */
    long convert(DataDirectory data, Snapshots snapshots, RocksStore store, long entry, Set<Long> givenUp)
            throws IOException;
}
