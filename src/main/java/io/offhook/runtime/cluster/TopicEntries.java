package io.offhook.runtime.cluster;

import static java.util.Comparator.comparingLong;

import io.offhook.core.shard.Entry;
import io.offhook.core.shard.EntrySource;
import io.offhook.core.shard.Ownership;
import io.offhook.runtime.kafka.Kafka;
import io.offhook.runtime.node.NotReady;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;

/** Reads entries back from the journal topic. */
final class TopicEntries implements EntrySource {

    private final KafkaConsumer<byte[], byte[]> reader;
    private final Topics topics;
    private final Map<TopicPartition, Long> readUpTo = new HashMap<>();
    private final Set<Integer> configured = new HashSet<>();
    private boolean whole = true;

    TopicEntries(Kafka kafka, Topics topics) {
        this.reader = kafka.newReader();
        this.topics = topics;
    }

    @Override
    public Optional<Entry> read(long id) {
        return firstFrom(Topics.partitionOf(id), Topics.offsetOf(id))
                .filter(found -> found.offset() == Topics.offsetOf(id))
                .map(found -> JournalMessage.fromBytes(found.value()) instanceof JournalMessage.Apply apply
                        ? apply.entry()
                        : null);
    }

    /** The partitions are merged by time, so commands fall among the records much as they did. */
    @Override
    public boolean readOn(Visitor visitor) {
        List<TopicPartition> partitions = topics.partitionsOf(topics.journal());
        reader.assign(partitions);
        Map<TopicPartition, Long> ends = reader.endOffsets(partitions);
        if (readUpTo.isEmpty()) {
            readUpTo.putAll(reader.beginningOffsets(partitions));
            whole = readUpTo.values().stream().allMatch(first -> first == 0);
        }
        readUpTo.forEach(reader::seek);
        List<Deque<ConsumerRecord<byte[], byte[]>>> waiting = partitions.stream()
                .<Deque<ConsumerRecord<byte[], byte[]>>>map(partition -> new ArrayDeque<>())
                .toList();
        while (true) {
            fill(waiting, ends);
            Optional<Deque<ConsumerRecord<byte[], byte[]>>> earliest = waiting.stream()
                    .filter(queue -> !queue.isEmpty())
                    .min(comparingLong(queue -> queue.element().timestamp()));
            if (earliest.isEmpty()) {
                readUpTo.putAll(ends);
                return whole;
            }
            visit(earliest.get().remove(), visitor);
        }
    }

    /** Waits until every partition that has more to give has a message waiting. */
    private void fill(List<Deque<ConsumerRecord<byte[], byte[]>>> waiting, Map<TopicPartition, Long> ends) {
        Predicate<TopicPartition> dry =
                partition -> waiting.get(partition.partition()).isEmpty()
                        && reader.position(partition) < ends.getOrDefault(partition, 0L);
        for (long deadline = System.nanoTime() + TimeUnit.MINUTES.toNanos(1);
                ends.keySet().stream().anyMatch(dry); ) {
            if (System.nanoTime() > deadline) {
                throw new NotReady("Kafka did not answer: the journal topic cannot be read");
            }
            reader.pause(ends.keySet());
            reader.resume(ends.keySet().stream().filter(dry).toList());
            for (ConsumerRecord<byte[], byte[]> message : reader.poll(Duration.ofMillis(100))) {
                if (message.offset()
                        < ends.getOrDefault(new TopicPartition(message.topic(), message.partition()), 0L)) {
                    waiting.get(message.partition()).add(message);
                }
            }
        }
    }

    private void visit(ConsumerRecord<byte[], byte[]> message, Visitor visitor) {
        long id = Topics.entryId(message.partition(), message.offset());
        Ownership stream = new Ownership(message.partition(), topics.partitions(), true);
        JournalMessage read = JournalMessage.fromBytes(message.value());
        if (read instanceof JournalMessage.Apply apply) {
            visitor.accept(id, apply.entry(), stream);
        } else if (!(read instanceof JournalMessage.Initial initial)) {
            whole = false;
        } else if (!configured.contains(message.partition())) {
            visitor.accept(id, new Entry.Configure(initial.files()), stream);
        }
        configured.add(message.partition());
    }

    boolean isEmpty(int partition) {
        return reader.endOffsets(List.of(new TopicPartition(topics.journal(), partition)))
                .containsValue(0L);
    }

    Optional<ConsumerRecord<byte[], byte[]>> firstFrom(int partition, long offset) {
        return Kafka.firstFrom(reader, new TopicPartition(topics.journal(), partition), offset);
    }

    @Override
    public void close() {
        reader.close();
    }
}
