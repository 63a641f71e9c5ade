package io.offhook.kafka;

import static java.util.Comparator.comparingLong;

import io.offhook.core.Entry;
import io.offhook.feed.ResumingInflow;
import io.offhook.pipeline.Host;
import io.offhook.pipeline.NotReady;
import io.offhook.pipeline.Telemetry;
import io.offhook.record.Buffers;
import io.vertx.core.Vertx;
import io.vertx.kafka.client.common.TopicPartition;
import io.vertx.kafka.client.consumer.KafkaConsumer;
import io.vertx.kafka.client.consumer.OffsetAndMetadata;
import java.io.ByteArrayOutputStream;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BinaryOperator;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;

/**
 * Feeds one node from a topic. The journal is the authority on how far each partition has been read: offsets are
 * journaled with their records, committed only after the force, and checked against the journal on every start.
 */
public final class KafkaFeed implements AutoCloseable {
    /** A cursor is an offset, and below it how many chunks of that message are journaled. */
    public static final int CHUNK_BITS = 16;

    public static final int DEFAULT_PARTITIONS = 4;

    private static final Duration POLL = Duration.ofMillis(100);

    private final Retrying thread = new Retrying("Kafka feed");
    private final Vertx vertx;
    private final Kafka kafka;
    private final String topic;
    private final Host host;
    private final Telemetry telemetry;

    public KafkaFeed(Vertx vertx, Kafka kafka, String topic, Host host, Telemetry telemetry) {
        this.vertx = vertx;
        this.kafka = kafka;
        this.topic = topic;
        this.host = host;
        this.telemetry = telemetry;
    }

    public static String group(Kafka kafka) {
        return kafka.properties().getOrDefault("group.id", "offhook").toString();
    }

    /** The topic's id is part of it, because a topic made anew starts its offsets again. */
    public static String cursor(TopicDescription topic, int partition) {
        return Messages.source(topic.name(), partition) + "/" + topic.topicId();
    }

    public void start() {
        thread.start(() -> {
            if (host.problem().isEmpty()) {
                try (Admin admin = kafka.newAdmin()) {
                    new Session(admin).run();
                }
            }
        });
    }

    @Override
    public void close() {
        thread.close();
    }

    /** One consumer's life. After any failure the next starts again from the journal's cursors. */
    private final class Session {
        private final Admin admin;
        private final TopicDescription described;
        private final KafkaConsumer<byte[], byte[]> consumer;
        private final ResumingInflow inflow = new ResumingInflow(host, telemetry);
        private final Map<Integer, Long> cursors = new HashMap<>();
        private final Map<Integer, Long> nextOffsets = new HashMap<>();
        private final Map<TopicPartition, OffsetAndMetadata> safe = new ConcurrentHashMap<>();

        Session(Admin admin) {
            this.admin = admin;
            this.described = Kafka.ensureTopic(admin, topic, DEFAULT_PARTITIONS, Map.of());
            Map<String, Object> config = kafka.config(
                    Map.of(
                            "group.id",
                            group(kafka),
                            "max.poll.records",
                            20_000,
                            "fetch.max.bytes",
                            8 << 20,
                            "session.timeout.ms",
                            10_000,
                            "fetch.max.wait.ms",
                            100),
                    Map.of(
                            "enable.auto.commit",
                            "false",
                            "auto.offset.reset",
                            "earliest",
                            "isolation.level",
                            "read_committed"));
            this.consumer = KafkaConsumer.create(
                    vertx,
                    new org.apache.kafka.clients.consumer.KafkaConsumer<>(
                            config, new ByteArrayDeserializer(), new ByteArrayDeserializer()));
        }

        void run() {
            try {
                consumer.subscribe(topic).await();
                while (thread.isRunning()) {
                    // Pausing partitions, unlike not polling, keeps the consumer in its group.
                    Set<TopicPartition> assigned = consumer.assignment().await();
                    (host.backpressure().isFull() || host.problem().isPresent()
                                    ? consumer.pause(assigned)
                                    : consumer.resume(assigned))
                            .await();
                    ConsumerRecords<byte[], byte[]> polled = consumer.poll(
                                    host.backpressure().isFull() ? Duration.ofMillis(2) : POLL)
                            .await()
                            .records();
                    polled.partitions().forEach(partition -> take(partition.partition(), polled.records(partition)));
                    inflow.requireSound();
                    commit();
                }
                inflow.acknowledged().join();
                commit();
            } finally {
                consumer.close().await();
            }
        }

        private void take(int partition, List<ConsumerRecord<byte[], byte[]>> messages) {
            TopicPartition named = new TopicPartition(topic, partition);
            if (!cursors.containsKey(partition)) {
                long cursor = Entry.Cursor.read(host.books(), cursor(described, partition));
                cursors.put(partition, cursor);
                if (cursor != Entry.Cursor.DONE
                        && cursor >> CHUNK_BITS < messages.get(0).offset()) {
                    // The group is ahead of the journal, as after a restore from backup.
                    consumer.seek(named, cursor >> CHUNK_BITS).await();
                    return;
                }
            }
            if (messages.get(0).offset() < nextOffsets.getOrDefault(partition, 0L)) {
                requireSameTopic();
            }
            long next = messages.get(messages.size() - 1).offset() + 1;
            long journaled = cursors.getOrDefault(partition, 0L);
            submit(
                    partition,
                    messages.stream()
                            .filter(message -> message.value() != null && message.offset() >= journaled >> CHUNK_BITS)
                            .toList(),
                    journaled);
            nextOffsets.put(partition, next);
            cursors.put(partition, Math.max(journaled, next << CHUNK_BITS));
            inflow.submit(new Entry.Cursor(cursor(described, partition), Math.max(journaled, next << CHUNK_BITS)));
            CompletableFuture<?> unused = inflow.acknowledged()
                    .thenRun(() -> safe.merge(
                            named,
                            new OffsetAndMetadata(next, ""),
                            BinaryOperator.maxBy(comparingLong(OffsetAndMetadata::getOffset))));
        }

        private void requireSameTopic() {
            if (!Kafka.ensureTopic(admin, topic, DEFAULT_PARTITIONS, Map.of())
                    .topicId()
                    .equals(described.topicId())) {
                throw new NotReady("topic " + topic + " has been made anew");
            }
        }

        private void submit(int partition, List<ConsumerRecord<byte[], byte[]>> messages, long journaled) {
            String source = Messages.source(topic, partition);
            for (int from = 0, to = 0; from < messages.size(); from = to) {
                long offset = messages.get(from).offset();
                ByteArrayOutputStream lines = new ByteArrayOutputStream();
                while (to < messages.size()
                        && to - from < 1000
                        && lines.size() < Buffers.SIZE / 2
                        && messages.get(to).offset() == offset + to - from
                        && Messages.isOneLine(messages.get(to).value())) {
                    Messages.appendLine(messages.get(to++).value(), lines);
                }
                if (to > from) {
                    inflow.numberFrom(
                            cursor(described, partition), ((offset + to - from) << CHUNK_BITS) - 1, journaled);
                    inflow.onChunk(Messages.ofLines(source, offset, lines, inflow.nowMs()));
                } else {
                    inflow.numberFrom(cursor(described, partition), offset << CHUNK_BITS, journaled);
                    Messages.frame(
                            source,
                            offset,
                            messages.get(to++).value(),
                            host.configuration().mappings(),
                            inflow);
                }
            }
        }

        /** A commit that fails costs nothing but some messages read again and passed over. */
        private void commit() {
            Map<TopicPartition, OffsetAndMetadata> offsets = new HashMap<>(safe);
            if (!offsets.isEmpty()) {
                offsets.forEach(safe::remove);
                consumer.commit(offsets).otherwiseEmpty().await();
            }
        }
    }
}
