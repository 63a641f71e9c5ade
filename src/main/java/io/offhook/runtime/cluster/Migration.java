package io.offhook.runtime.cluster;

import static java.util.Objects.requireNonNull;

import io.offhook.core.entry.Ownership;
import io.offhook.core.state.Generation;
import io.offhook.core.state.KeyKind;
import io.offhook.core.state.SharedState;
import io.offhook.core.suspense.Balance;
import io.offhook.runtime.disk.IdentityRun;
import io.offhook.runtime.kafka.Kafka;
import io.offhook.runtime.kafka.KafkaFeed;
import io.offhook.runtime.kafka.PartitionPosition;
import io.offhook.runtime.node.NotReady;
import io.offhook.store.Store;
import io.offhook.text.Mistake;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.IntStream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/** Copies a stopped node's whole state into a new cluster: the books, open calls, suspense and every seen identity. */
public final class Migration {

    private final Store store;
    private final SharedState shared;
    private final Topics topics;
    private final KafkaProducer<byte[], byte[]> producer;
    private final AtomicReference<@Nullable Exception> failure = new AtomicReference<>();

    private Migration(Store store, Topics topics, KafkaProducer<byte[], byte[]> producer) {
        this.store = store;
        this.shared = SharedState.read(store);
        this.topics = topics;
        this.producer = producer;
    }

    /**
     * @param store a node's store just after a snapshot, when it holds everything
     */
    public static void run(Store store, Path identities, ClusterNode.Membership to) {
        try (Admin admin = to.kafka().newAdmin();
                KafkaProducer<byte[], byte[]> producer = to.kafka().newProducer()) {
            if (Kafka.result(admin.listTopics().names()).contains(Topics.journal(to.name()))) {
                throw new Mistake("cluster " + to.name()
                        + " exists already, and history can only move into a new one: choose another name");
            }
            Topics topics = Topics.ensure(
                    admin,
                    to.name(),
                    to.partitions(),
                    SharedState.read(store).current(store).orElseThrow().settings());
            carryOffsets(store, admin, to);
            new Migration(store, topics, producer).copy(identities);
        }
    }

    /** The cluster goes on reading the feed's topic where the node left off. */
    private static void carryOffsets(Store store, Admin admin, ClusterNode.Membership to) {
        TopicDescription feed = Kafka.ensureTopic(admin, to.feedTopic(), KafkaFeed.DEFAULT_PARTITIONS, Map.of());
        Map<TopicPartition, OffsetAndMetadata> offsets = new HashMap<>();
        for (TopicPartition partition : Kafka.partitions(feed)) {
            PartitionPosition position = new PartitionPosition(store, feed, partition.partition());
            if (position.isKnown()) {
                offsets.put(partition, new OffsetAndMetadata(position.offset()));
            }
        }
        if (!offsets.isEmpty()) {
            Kafka.result(admin.alterConsumerGroupOffsets(to.name(), offsets).all());
        }
    }

    private void copy(Path identities) {
        send(
                0,
                new JournalMessage.Restore(
                        Generation.inForce(store).locate(Balance.KEY + 0),
                        Balance.total(store).toBytes()));
        store.forEach("", (key, value) -> {
            if (KeyKind.of(key).home != KeyKind.Home.THIS_JOURNAL) {
                partitionsOf(key, value).forEach(partition -> send(partition, new JournalMessage.Restore(key, value)));
            }
        });
        store.forEach(IdentityRun.KEY, (key, value) -> copy(IdentityRun.fromBytes(value), identities));
        awaitSent();
        // No node is ready until every partition has this, so a migration that broke off cannot pass for whole.
        IntStream.range(0, topics.partitions())
                .forEach(partition -> send(
                        partition,
                        new JournalMessage.Restore(SharedState.KEY, requireNonNull(store.get(SharedState.KEY)))));
        awaitSent();
    }

    private IntStream partitionsOf(String key, byte[] value) {
        return IntStream.range(0, topics.partitions())
                .filter(partition -> new Ownership(partition, topics.partitions(), true).holds(key, value, shared));
    }

    private void copy(IdentityRun run, Path directory) {
        IdentityBlocks.split(
                run,
                directory,
                topics.partitions(),
                (pairs, partition) -> send(partition, new JournalMessage.RestoreIdentities(run.hour(), pairs)));
    }

    private void send(int partition, JournalMessage message) {
        var unused = producer.send(
                topics.record(partition, message), (where, failed) -> failure.compareAndSet(null, failed));
    }

    private void awaitSent() {
        producer.flush();
        Exception failed = failure.get();
        if (failed != null) {
            throw new NotReady("the migration broke off, so run it again under another cluster name: "
                    + NotReady.describe(failed));
        }
    }
}
