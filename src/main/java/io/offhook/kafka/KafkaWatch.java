package io.offhook.kafka;

import io.offhook.pipeline.NotReady;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;

/** Asks the brokers every second whether they are there, and how far a consumer group is behind. */
public final class KafkaWatch implements AutoCloseable {
    private final Retrying thread = new Retrying("Kafka watch");
    private final Kafka kafka;
    private final String group;
    private final List<String> topics;
    private Map<TopicPartition, Long> lastCommitted = Map.of();
    private volatile boolean reachable = true;
    private volatile boolean stalled;
    private volatile long lag;

    /**
     * @param topics the feed's topic first
     */
    public KafkaWatch(Kafka kafka, String group, List<String> topics) {
        this.kafka = kafka;
        this.group = group;
        this.topics = topics;
    }

    public void start() {
        thread.start(() -> {
            try (Admin admin = kafka.newAdmin()) {
                do {
                    Set<String> existing = Kafka.result(admin.listTopics().names());
                    reachable = true;
                    measure(admin, topics.stream().filter(existing::contains).toList());
                } while (thread.rest(1000));
            } catch (KafkaException | NotReady unreachable) {
                reachable = false;
                throw unreachable;
            }
        });
    }

    private void measure(Admin admin, List<String> existing) {
        try {
            List<TopicPartition> partitions =
                    Kafka.result(admin.describeTopics(existing).allTopicNames()).values().stream()
                            .flatMap(topic -> Kafka.partitions(topic).stream())
                            .toList();
            Map<TopicPartition, Long> committed = offsets(admin, partitions, OffsetSpec.earliest());
            Kafka.result(admin.listConsumerGroupOffsets(group).partitionsToOffsetAndMetadata())
                    .forEach((partition, offset) -> committed.computeIfPresent(
                            partition, (key, first) -> offset == null ? first : Math.max(first, offset.offset())));
            Map<TopicPartition, Long> behind = offsets(admin, partitions, OffsetSpec.latest());
            behind.replaceAll((partition, end) -> Math.max(0, end - committed.getOrDefault(partition, end)));
            lag = behind.values().stream().mapToLong(Long::longValue).sum();
            // A transaction's marker leaves a lag of one that nobody will consume.
            stalled = partitions.stream()
                    .anyMatch(partition -> partition.topic().equals(topics.get(0))
                            && behind.getOrDefault(partition, 0L) > 1
                            && Objects.equals(committed.get(partition), lastCommitted.get(partition)));
            lastCommitted = committed;
        } catch (NotReady leadersAreMoving) {
            stalled = true;
        }
    }

    private static Map<TopicPartition, Long> offsets(Admin admin, List<TopicPartition> partitions, OffsetSpec which) {
        Map<TopicPartition, Long> offsets = new HashMap<>();
        Kafka.result(admin.listOffsets(partitions.stream()
                                .collect(Collectors.toMap(partition -> partition, partition -> which)))
                        .all())
                .forEach((partition, found) -> offsets.put(partition, found.offset()));
        return offsets;
    }

    public boolean isReachable() {
        return reachable;
    }

    /** Whether messages wait on the feed's topic and nobody is taking them. */
    public boolean isStalled() {
        return stalled;
    }

    public long lag() {
        return lag;
    }

    @Override
    public void close() {
        thread.close();
    }
}
