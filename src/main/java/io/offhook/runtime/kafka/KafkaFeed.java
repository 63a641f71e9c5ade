package io.offhook.runtime.kafka;

import io.offhook.input.chunk.Buffers;
import io.offhook.runtime.feed.ResumingFeedWriter;
import io.offhook.runtime.node.CoreHost;
import io.offhook.runtime.node.Telemetry;
import io.offhook.store.Store;
import java.io.ByteArrayOutputStream;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;

/**
 * Feeds one node from every partition of a topic. The journal alone says how far each has been read. The node joins no
 * group, and commits offsets only for others to see.
 */
public final class KafkaFeed implements AutoCloseable {
    public static final int DEFAULT_PARTITIONS = 4;
    private static final Duration POLL = Duration.ofMillis(100);
    private static final long TOPIC_CHECK_NANOS = TimeUnit.SECONDS.toNanos(2);
    private static final int MOST_LINES_IN_A_CHUNK = 1000;

    private final RetryingThread thread = new RetryingThread("Kafka feed");
    private final Kafka kafka;
    private final String topic;
    private final CoreHost host;
    private final Telemetry telemetry;
    private final Map<TopicPartition, Long> safe = new ConcurrentHashMap<>();

    public KafkaFeed(Kafka kafka, String topic, CoreHost host, Telemetry telemetry) {
        this.kafka = kafka;
        this.topic = topic;
        this.host = host;
        this.telemetry = telemetry;
    }

    /** For each partition, the offset up to which all is on disk. */
    public Map<TopicPartition, Long> safeOffsets() {
        return Map.copyOf(safe);
    }

    public void start() {
        Map<String, Object> defaults =
                Map.of("group.id", "offhook", "max.poll.records", 20_000, "fetch.max.bytes", 8 << 20);
        thread.start(() -> {
            if (host.problem().isEmpty()) {
                try (Admin admin = kafka.newAdmin();
                        KafkaConsumer<byte[], byte[]> consumer = kafka.newExactReader(defaults)) {
                    new Session(admin, consumer).run();
                }
            }
        });
    }

    @Override
    public void close() {
        thread.close();
    }

    /** One consumer's life. After any failure or change of the topic, the next starts again from the journal. */
    private final class Session {
        private final Admin admin;
        private final KafkaConsumer<byte[], byte[]> consumer;
        private final TopicDescription described;
        private final ResumingFeedWriter writer = new ResumingFeedWriter(host, telemetry);
        private final List<PartitionPosition> positions = new ArrayList<>();
        private Map<TopicPartition, Long> committed = Map.of();

        Session(Admin admin, KafkaConsumer<byte[], byte[]> consumer) {
            this.admin = admin;
            this.consumer = consumer;
            this.described = describe();
        }

        private TopicDescription describe() {
            return Kafka.ensureTopic(admin, topic, DEFAULT_PARTITIONS, Map.of());
        }

        void run() {
            Store books = host.store();
            described
                    .partitions()
                    .forEach(each -> positions.add(new PartitionPosition(books, described, each.partition())));
            positions.forEach(position -> new PositionCheck(kafka, writer).mend(position, consumer));
            consumer.assign(Kafka.partitions(described));
            positions.forEach(position -> consumer.seek(position.partition, position.offset()));
            positions.forEach(this::announce);
            for (long checkedNanos = System.nanoTime();
                    thread.isRunning() && host.problem().isEmpty(); ) {
                ConsumerRecords<byte[], byte[]> polled = consumer.poll(POLL);
                if (System.nanoTime() - checkedNanos > TOPIC_CHECK_NANOS) {
                    if (hasChanged(describe())) {
                        break;
                    }
                    checkedNanos = System.nanoTime();
                }
                positions.forEach(position -> take(position, polled.records(position.partition)));
                writer.requireSound();
                commit();
            }
            writer.acknowledged().join();
            commit();
        }

        private boolean hasChanged(TopicDescription now) {
            return !now.topicId().equals(described.topicId())
                    || now.partitions().size() != positions.size();
        }

        /** The consumer's position also skips aborted transactions and their markers. */
        private void take(PartitionPosition position, List<ConsumerRecord<byte[], byte[]>> messages) {
            if (!messages.isEmpty()) {
                position.mark(messages.get(messages.size() - 1), writer);
                submit(
                        position,
                        messages.stream()
                                .filter(message -> message.value() != null)
                                .toList());
            }
            long next = consumer.position(position.partition);
            if (next > position.offset()) {
                position.advanceTo(next, writer);
                announce(position);
            }
        }

        private void announce(PartitionPosition position) {
            long offset = position.offset();
            writer.whenSafe(() -> safe.put(position.partition, offset));
        }

        private void submit(PartitionPosition position, List<ConsumerRecord<byte[], byte[]>> messages) {
            for (int from = 0, to = 0; from < messages.size(); from = to) {
                long offset = messages.get(from).offset();
                ByteArrayOutputStream lines = new ByteArrayOutputStream();
                while (to < messages.size()
                        && to - from < MOST_LINES_IN_A_CHUNK
                        && lines.size() < Buffers.SIZE / 2
                        && messages.get(to).offset() == offset + to - from
                        && FeedMessages.isOneLine(messages.get(to).value())) {
                    FeedMessages.appendLine(messages.get(to++).value(), lines);
                }
                if (to > from) {
                    writer.numberFrom(
                            position.name, PartitionPosition.before(offset + to - from) - 1, position.cursor());
                    writer.onChunk(FeedMessages.ofLines(position.source, offset, lines, writer.nowMs()));
                } else {
                    writer.numberFrom(position.name, PartitionPosition.before(offset), position.cursor());
                    FeedMessages.frame(
                            position.source,
                            offset,
                            messages.get(to++).value(),
                            host.configuration().mappings(),
                            writer);
                }
            }
        }

        /** Nothing reads these back, so one that fails costs nothing. */
        private void commit() {
            Map<TopicPartition, Long> offsets = safeOffsets();
            if (!offsets.equals(committed)) {
                committed = offsets;
                consumer.commitAsync(
                        offsets.entrySet().stream()
                                .collect(Collectors.toMap(
                                        Map.Entry::getKey, each -> new OffsetAndMetadata(each.getValue()))),
                        (done, failure) -> {});
            }
        }
    }
}
