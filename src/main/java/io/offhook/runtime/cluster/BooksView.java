package io.offhook.runtime.cluster;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.offhook.runtime.disk.Disk;
import io.offhook.runtime.disk.RocksStore;
import io.offhook.runtime.kafka.Kafka;
import io.offhook.runtime.kafka.RetryingThread;
import io.offhook.store.Store;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiPredicate;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/**
 * The whole cluster's books on one node: a copy of what every partition has committed, kept by following the books'
 * changelog. So any node answers any report, and nodes never talk to each other.
 */
final class BooksView implements Store, Closeable {
    /** Partitions may hold the same key, so each key is kept with its partition behind this. */
    private static final char APART = '\0';

    private final RocksStore copy;
    private final RetryingThread thread = new RetryingThread("view of the books");
    private final Map<TopicPartition, Long> positions = new HashMap<>();
    private volatile boolean caughtUp;

    BooksView(Path directory) throws IOException {
        Disk.deleteTree(directory);
        this.copy = new RocksStore(directory);
    }

    void follow(Kafka kafka, Topics topics) {
        thread.start(() -> {
            try (KafkaConsumer<byte[], byte[]> reader = kafka.newReader()) {
                reader.assign(topics.partitionsOf(topics.changelog(Topics.BOOKS)));
                positions.forEach(reader::seek);
                Kafka.readToEnd(reader, this::apply);
                caughtUp = true;
                while (thread.isRunning()) {
                    reader.poll(Duration.ofMillis(100)).forEach(this::apply);
                }
            }
        });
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
        copy.scan(prefix, (key, value) -> visitor.test(key.substring(0, key.length() - 2), value));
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
        copy.close();
    }
}
