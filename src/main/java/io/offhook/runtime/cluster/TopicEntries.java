package io.offhook.runtime.cluster;

import io.offhook.core.shard.Entry;
import io.offhook.core.shard.EntrySource;
import io.offhook.runtime.kafka.Kafka;
import java.util.List;
import java.util.Optional;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;

/** Reads entries back from the journal topic. */
final class TopicEntries implements EntrySource {

    private final KafkaConsumer<byte[], byte[]> reader;
    private final Topics topics;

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
