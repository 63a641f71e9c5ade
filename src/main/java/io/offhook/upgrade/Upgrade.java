package io.offhook.upgrade;

import io.offhook.config.ConfigurationFiles;
import io.offhook.core.entry.Entry;
import io.offhook.runtime.cluster.Topics;
import io.offhook.runtime.cluster.TopicsUpgrade;
import io.offhook.runtime.disk.DataDirectory;
import io.offhook.runtime.disk.RocksStore;
import io.offhook.runtime.disk.Snapshots;
import io.offhook.runtime.kafka.Kafka;
import io.offhook.runtime.node.NodeUpgrade;
import java.io.IOException;
import java.util.List;
import java.util.Set;

/**
 * Brings the data of formats 1 to 4 to today's. It keeps old results, and never old rules.
 *
 * <ol>
 *   <li>{@link BooksUpgrade} converts each stored value, and applies what the old release had only journaled.
 *   <li>{@link Rereading} reads the journal once, for all that the old formats did not store.
 *   <li>{@link DirectoryUpgrade} makes that last with a snapshot, and {@link ClusterUpgrade} with a transaction. Until
 *       then they work on copies, so the old release can still open the data.
 * </ol>
 */
public final class Upgrade implements NodeUpgrade, TopicsUpgrade {
    private final ClusterUpgrade cluster = new ClusterUpgrade(this);

    @Override
    public Entry entry(byte[] stored) {
        return OldEntries.entry(stored);
    }

    @Override
    public ConfigurationFiles configuration(byte[] stored) {
        return OldEntries.configuration(stored);
    }

    @Override
    public long convert(DataDirectory data, Snapshots snapshots, RocksStore store, long entry, Set<Long> givenUp)
            throws IOException {
        return new DirectoryUpgrade(this, data, snapshots, store).run(entry, givenUp);
    }

    @Override
    public boolean convert(Kafka kafka, Topics topics, DataDirectory data, List<byte[]> standings) throws IOException {
        return cluster.step(kafka, topics, data, standings);
    }
}
