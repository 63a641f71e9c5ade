package io.offhook.runtime.kafka;

import static java.util.Objects.requireNonNull;

import io.offhook.runtime.node.NotReady;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.ListOffsetsOptions;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.IsolationLevel;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;

/** Asks the brokers every second whether they are there, how topics stand, and how far their reader is behind. */
public final class KafkaWatch implements AutoCloseable {
    /** A partition whose next message has waited since a time. */
    public record Wait(TopicPartition partition, long offset, long sinceNanos) {
        public long ms() {
            return (System.nanoTime() - sinceNanos) / 1_000_000;
        }
    }

    private final RetryingThread thread = new RetryingThread("Kafka watch");
    private final Kafka kafka;
    private final List<String> read;
    private final List<String> written;
    private final Function<Admin, Map<TopicPartition, Long>> progress;
    private final Map<TopicPartition, Wait> heads = new HashMap<>();
    private volatile boolean reachable = true;
    private volatile List<Wait> waits = List.of();
    private volatile List<String> warnings = List.of();
    private volatile long lag;

    /**
     * @param progress gives the reader's next offsets in the topics that are read
     */
    public KafkaWatch(
            Kafka kafka, List<String> read, List<String> written, Function<Admin, Map<TopicPartition, Long>> progress) {
        this.kafka = kafka;
        this.read = read;
        this.written = written;
        this.progress = progress;
    }

    public static Map<TopicPartition, Long> committed(Admin admin, String group) {
        return Kafka.result(admin.listConsumerGroupOffsets(group).partitionsToOffsetAndMetadata()).entrySet().stream()
                .filter(each -> each.getValue() != null)
                .collect(Collectors.toMap(
                        Map.Entry::getKey, each -> each.getValue().offset()));
    }

    public void start() {
        thread.start(() -> {
            try (Admin admin = kafka.newAdmin();
                    KafkaConsumer<byte[], byte[]> reader = kafka.newReader()) {
                do {
                    Set<String> existing = Kafka.result(admin.listTopics().names());
                    reachable = true;
                    measure(
                            admin,
                            reader,
                            Stream.concat(read.stream(), written.stream())
                                    .filter(existing::contains)
                                    .toList());
                } while (thread.rest(1000));
            } catch (KafkaException | NotReady unreachable) {
                reachable = false;
                heads.clear();
                throw unreachable;
            }
        });
    }

    private void measure(Admin admin, KafkaConsumer<byte[], byte[]> reader, List<String> existing) {
        try {
            Collection<TopicDescription> topics =
                    Kafka.result(admin.describeTopics(existing).allTopicNames()).values();
            warnings = shortOfReplicas(topics, Kafka.replicas(admin));
            List<TopicPartition> partitions = topics.stream()
                    .filter(topic -> read.contains(topic.name()))
                    .flatMap(topic -> Kafka.partitions(topic).stream())
                    .toList();
            Map<TopicPartition, Long> next = offsets(admin, partitions, OffsetSpec.earliest());
            progress.apply(admin)
                    .forEach((partition, offset) ->
                            next.computeIfPresent(partition, (same, first) -> Math.max(first, offset)));
            measureLag(next, offsets(admin, partitions, OffsetSpec.latest()), reader);
        } catch (NotReady | KafkaException leadersAreMoving) {
            // Until more is known, every partition counts as waiting.
            waits = waits.isEmpty()
                    ? read.stream()
                            .map(topic -> new Wait(new TopicPartition(topic, 0), 0, System.nanoTime()))
                            .toList()
                    : waits;
        }
    }

    /** Markers and aborted messages are never consumed, so a partition that stands still is looked into. */
    private void measureLag(
            Map<TopicPartition, Long> next, Map<TopicPartition, Long> ends, KafkaConsumer<byte[], byte[]> reader) {
        List<Wait> waiting = new ArrayList<>();
        long behind = 0;
        for (Map.Entry<TopicPartition, Long> each : next.entrySet()) {
            TopicPartition partition = each.getKey();
            long offset = each.getValue();
            long left = ends.getOrDefault(partition, offset) - offset;
            Wait before = heads.remove(partition);
            boolean still = before != null && before.offset() == offset;
            if (left > 0
                    && (!still || Kafka.firstFrom(reader, partition, offset).isPresent())) {
                behind += left;
                heads.put(partition, still ? requireNonNull(before) : new Wait(partition, offset, System.nanoTime()));
                if (still) {
                    waiting.add(before);
                }
            } else if (left > 0) {
                heads.put(partition, new Wait(partition, offset, System.nanoTime()));
            }
        }
        waits = waiting;
        lag = behind;
    }

    private static List<String> shortOfReplicas(Collection<TopicDescription> topics, int wanted) {
        List<String> thin = topics.stream()
                .filter(topic -> topic.partitions().stream()
                        .anyMatch(each -> each.replicas().size() < wanted))
                .map(TopicDescription::name)
                .sorted()
                .toList();
        return thin.isEmpty()
                ? List.of()
                : List.of("these topics have fewer than the " + wanted
                        + " replicas that the brokers allow, so losing one may lose records: " + String.join(", ", thin)
                        + ". Add replicas with kafka-reassign-partitions, and set min.insync.replicas to 2");
    }

    private static Map<TopicPartition, Long> offsets(Admin admin, List<TopicPartition> partitions, OffsetSpec which) {
        Map<TopicPartition, Long> offsets = new HashMap<>();
        Kafka.result(admin.listOffsets(
                                partitions.stream()
                                        .collect(Collectors.toMap(partition -> partition, partition -> which)),
                                new ListOffsetsOptions(IsolationLevel.READ_COMMITTED))
                        .all())
                .forEach((partition, found) -> offsets.put(partition, found.offset()));
        return offsets;
    }

    public boolean isReachable() {
        return reachable;
    }

    /** The partitions where a message waits and nobody has taken one since the last look. */
    public List<Wait> waits() {
        return waits;
    }

    public List<String> warnings() {
        return warnings;
    }

    public long lag() {
        return lag;
    }

    @Override
    public void close() {
        thread.close();
    }
}
