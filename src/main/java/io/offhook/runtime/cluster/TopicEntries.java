package io.offhook.runtime.cluster;

import static java.util.Comparator.comparingLong;

import io.offhook.core.entry.EarlierEntries;
import io.offhook.core.entry.Entry;
import io.offhook.core.entry.EntryCodec;
import io.offhook.core.entry.EntrySource;
import io.offhook.core.entry.Ownership;
import io.offhook.runtime.kafka.Kafka;
import io.offhook.runtime.node.NotReady;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/** Reads entries back from the journal topic. */
public final class TopicEntries implements EntrySource {

    private final KafkaConsumer<byte[], byte[]> reader;
    private final Topics topics;
    private final EarlierEntries earlier;
    private final Map<TopicPartition, Long> readUpTo = new HashMap<>();
    private final List<Deque<Message>> waiting = new ArrayList<>();

    /** For each partition, the time of the first message that retention has left; 0 if it has taken none. */
    private final Map<Integer, Long> startMs = new HashMap<>();

    private boolean whole = true;

    /** @param command a command's bytes, by which its copies are known; null for any other entry */
    @SuppressWarnings("ArrayRecordComponent")
    private record Message(int partition, long id, long timeMs, Entry entry, byte @Nullable [] command) {}

    public TopicEntries(Kafka kafka, Topics topics, EarlierEntries earlier) {
        this.earlier = earlier;
        this.reader = kafka.newReader();
        this.topics = topics;
    }

    @Override
    public Optional<Entry> read(long id) {
        return firstFrom(Topics.partitionOf(id), Topics.offsetOf(id))
                .filter(found -> found.offset() == Topics.offsetOf(id))
                .map(found -> JournalMessage.fromBytes(found.value(), earlier) instanceof JournalMessage.Apply apply
                        ? apply.entry()
                        : null);
    }

    /**
     * Merges the partitions into one stream. Each has its own copy of every command, in one order, so a command is passed on
     * once, when all have reached it. Between commands they are merged by time.
     */
    @Override
    public void readOn(Visitor visitor) {
        List<TopicPartition> partitions = topics.partitionsOf(topics.journal());
        Map<TopicPartition, Long> ends = reader.endOffsets(partitions);
        boolean starting = readUpTo.isEmpty();
        if (starting) {
            readUpTo.putAll(reader.beginningOffsets(partitions));
            whole = readUpTo.values().stream().allMatch(first -> first == 0);
            partitions.forEach(partition -> waiting.add(new ArrayDeque<>()));
        }
        reader.assign(partitions);
        readUpTo.forEach(reader::seek);
        fill(ends);
        if (starting && !whole) {
            visitor.onTrimmed();
        }
        while (visitNext(visitor)) {
            fill(ends);
        }
    }

    /** False once nothing is left but commands that have not reached every partition yet. */
    private boolean visitNext(Visitor visitor) {
        List<Message> heads = waiting.stream()
                .map(Deque::peek)
                .filter(Objects::nonNull)
                .sorted(comparingLong(Message::timeMs))
                .toList();
        Optional<Message> next =
                heads.stream().filter(head -> head.command() == null).findFirst();
        if (next.isPresent()) {
            // A command from before retention's cut in some partition has no copy there to wait for.
            Message first = heads.get(0);
            boolean unmatched = first.command() != null
                    && first.timeMs() < startMs.getOrDefault(next.get().partition(), 0L);
            take(unmatched ? first : next.get(), visitor);
        } else if (heads.size() == waiting.size()) {
            take(heads.get(0), visitor);
        }
        return next.isPresent() || heads.size() == waiting.size();
    }

    private void take(Message message, Visitor visitor) {
        waiting.get(message.partition()).remove();
        for (int other = 0; other < waiting.size() && message.command() != null; other++) {
            Message head = waiting.get(other).peek();
            if (other != message.partition() && head != null && Arrays.equals(head.command(), message.command())) {
                waiting.get(other).remove();
            }
        }
        Ownership owner = new Ownership(message.partition(), topics.partitions(), true);
        visitor.accept(message.id(), message.entry(), owner.count() == 1 ? ALL_LANES : owner::ownsLane);
    }

    /** Waits until every partition that has more to give has a message waiting. */
    private void fill(Map<TopicPartition, Long> ends) {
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
                    enqueue(message);
                }
            }
            ends.forEach((partition, end) -> readUpTo.put(partition, Math.min(end, reader.position(partition))));
        }
    }

    /** Every partition gets the first configuration and the ticks too, and those of one are enough. */
    private void enqueue(ConsumerRecord<byte[], byte[]> record) {
        int partition = record.partition();
        boolean first = !startMs.containsKey(partition);
        startMs.putIfAbsent(partition, record.offset() == 0 ? 0 : record.timestamp());
        JournalMessage read = JournalMessage.fromBytes(record.value(), earlier);
        Entry entry = read instanceof JournalMessage.Apply apply
                ? apply.entry()
                : read instanceof JournalMessage.Initial initial && first && record.offset() == 0
                        ? new Entry.Configure(initial.files())
                        : null;
        whole &= read instanceof JournalMessage.Apply || read instanceof JournalMessage.Initial;
        if (entry != null && !(entry instanceof Entry.Recycled) && (partition == 0 || !(entry instanceof Entry.Tick))) {
            waiting.get(partition)
                    .add(new Message(
                            partition,
                            Topics.entryId(partition, record.offset()),
                            record.timestamp(),
                            entry,
                            entry.isCommand() ? EntryCodec.head(entry) : null));
        }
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
