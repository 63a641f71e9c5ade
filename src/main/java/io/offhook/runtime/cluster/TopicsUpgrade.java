package io.offhook.runtime.cluster;

import io.offhook.core.entry.EarlierEntries;
import io.offhook.runtime.disk.DataDirectory;
import io.offhook.runtime.kafka.Kafka;
import java.io.IOException;
import java.util.List;

/** What a cluster's node is handed to join the topics of an earlier release. */
public interface TopicsUpgrade extends EarlierEntries {
    /**
     * Converts the topics, unless they are in today's format or it is not this node's turn.
     *
     * @param standings the {@code SharedState} of each partition, as this node's copy of the books has it now
     * @return whether they show that the node may join. If not, it asks again
     */
    boolean convert(Kafka kafka, Topics topics, DataDirectory data, List<byte[]> standings) throws IOException;
}
