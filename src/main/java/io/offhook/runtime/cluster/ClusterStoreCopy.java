package io.offhook.runtime.cluster;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.offhook.runtime.disk.Disk;
import io.offhook.runtime.disk.RocksStore;
import io.offhook.runtime.kafka.Kafka;
import io.offhook.runtime.kafka.RetryingThread;
import io.offhook.store.Packer;
import io.offhook.store.Store;
import io.offhook.store.Unpacker;
import java.io.Closeable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiPredicate;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.config.ConfigResource;
import org.jspecify.annotations.Nullable;

/**
 * The whole cluster's books on one node: a copy of what every partition has committed, kept by following the books'
 * changelog. So any node answers any report, and nodes never talk to each other.
 */
final class ClusterStoreCopy implements Store, Closeable {
    /** Partitions may hold the same key, so each key is kept with its partition behind this. */
    private static final char APART = '\0';

    /** Sorts behind every key of the books. Its value says how far the copy has got. */
    private static final String PLACE = "\u00FE";

    private final Path directory;
    private volatile RocksStore copy;
    private final RetryingThread thread = new RetryingThread("view of the books");
    private final Map<TopicPartition, Long> positions = new HashMap<>();
    private String topicId = "";
    private long notedMs;
    private volatile boolean caughtUp;

    ClusterStoreCopy(Path directory) throws IOException {
        this.directory = directory;
        this.copy = open(directory);
    }

    private static RocksStore open(Path directory) throws IOException {
        try {
            return new RocksStore(directory);
        } catch (IOException damaged) {
            Disk.deleteTree(directory);
            return new RocksStore(directory);
        }
    }

    /** @param store the name of the state store whose changelog it follows */
    void follow(Kafka kafka, Topics topics, String store) {
        thread.start(() -> {
            try (KafkaConsumer<byte[], byte[]> reader = kafka.newReader()) {
                reader.assign(topics.partitionsOf(topics.changelog(store)));
                if (topicId.isEmpty()) {
                    resume(kafka, topics.changelog(store), reader);
                }
                positions.forEach(reader::seek);
                Kafka.readToEnd(reader, this::apply);
                caughtUp = true;
                while (thread.isRunning()) {
                    reader.poll(Duration.ofMillis(100)).forEach(this::apply);
                    if (Math.abs(System.currentTimeMillis() - notedMs) > 1000
                            && reader.assignment().stream()
                                    .allMatch(partition ->
                                            reader.currentLag(partition).orElse(1) == 0)) {
                        notePlace();
                    }
                }
            }
        });
    }

    /** The store keeps its writes in order, so whatever a crash leaves holds all that came before the place it names. */
    private void notePlace() {
        notedMs = System.currentTimeMillis();
        copy.put(
                PLACE,
                new Packer()
                        .text(topicId)
                        .number(notedMs)
                        .list(
                                positions.entrySet(),
                                (each, out) ->
                                        out.number(each.getKey().partition()).number(each.getValue()))
                        .toBytes());
    }

    /** Goes on from the last run's copy, unless the topic is another, is shorter, or may have dropped deletions since. */
    private void resume(Kafka kafka, String topic, KafkaConsumer<byte[], byte[]> reader) {
        try (Admin admin = kafka.newAdmin()) {
            String id = requireNonNull(
                            Kafka.result(admin.describeTopics(List.of(topic)).allTopicNames())
                                    .get(topic))
                    .topicId()
                    .toString();
            ConfigResource resource = new ConfigResource(ConfigResource.Type.TOPIC, topic);
            long deletionsKeptMs = Long.parseLong(requireNonNull(Kafka.result(
                                    admin.describeConfigs(List.of(resource)).all())
                            .get(resource))
                    .get("delete.retention.ms")
                    .value());
            Unpacker in = new Unpacker(requireNonNullElse(copy.get(PLACE), new byte[1]));
            Map<TopicPartition, Long> ends = reader.endOffsets(reader.assignment());
            positions.clear();
            if (in.text().equals(id) && Math.abs(System.currentTimeMillis() - in.number()) < deletionsKeptMs / 2) {
                for (int left = in.integer(); left > 0; left--) {
                    positions.put(new TopicPartition(topic, in.integer()), in.number());
                }
            }
            if (positions.isEmpty()
                    || positions.entrySet().stream()
                            .anyMatch(each -> each.getValue() > ends.getOrDefault(each.getKey(), 0L))) {
                positions.clear();
                copy.close();
                Disk.deleteTree(directory);
                copy = new RocksStore(directory);
            }
            topicId = id;
        } catch (IOException failed) {
            throw new UncheckedIOException(failed);
        }
    }

    private void apply(ConsumerRecord<byte[], byte[]> change) {
        String key = new String(change.key(), ISO_8859_1) + APART + (char) change.partition();
        if (change.value() == null) {
            copy.delete(key);
        } else {
            copy.put(key, change.value());
        }
        positions.put(new TopicPartition(change.topic(), change.partition()), change.offset() + 1);
    }

    boolean isCaughtUp() {
        return caughtUp;
    }

    /** A key's value in each partition that has it. */
    List<byte[]> inEveryPartition(String key) {
        List<byte[]> values = new ArrayList<>();
        copy.forEach(key + APART, (found, value) -> values.add(value));
        return values;
    }

    @Override
    public byte @Nullable [] get(String key) {
        return inEveryPartition(key).stream().findFirst().orElse(null);
    }

    @Override
    public void scan(String prefix, BiPredicate<String, byte[]> visitor) {
        copy.scan(prefix, (key, value) -> key.equals(PLACE) || visitor.test(key.substring(0, key.length() - 2), value));
    }

    @Override
    public void put(String key, byte[] value) {
        throw new UnsupportedOperationException("only shards write the books");
    }

    @Override
    public void delete(String key) {
        throw new UnsupportedOperationException("only shards write the books");
    }

    @Override
    public void close() {
        thread.close();
        try {
            copy.flush();
        } catch (UncheckedIOException notKept) {
            // The next start reads more of the changelog.
        }
        copy.close();
    }
}
