package io.offhook.cli.replay;

import io.offhook.runtime.kafka.Kafka;
import io.offhook.runtime.kafka.KafkaFeed;
import io.offhook.runtime.node.NotReady;
import io.offhook.text.Mistake;
import java.util.Map;
import java.util.concurrent.atomic.AtomicReference;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.jspecify.annotations.Nullable;

/** Produces each parcel as a message. An acknowledgement here is the broker's, not Offhook's. */
public final class KafkaSender implements Sender {
    private final KafkaProducer<byte[], byte[]> producer;
    private final String topic;
    private final Latencies latencies;
    private final int lanes;
    private final AtomicReference<@Nullable Exception> failure = new AtomicReference<>();
    private int turn;

    /**
     * @param lanes how many partitions to use in turn. One keeps the order, which events need.
     */
    public KafkaSender(Kafka kafka, String topic, int lanes, Latencies latencies) {
        try (Admin admin = kafka.newAdmin()) {
            this.lanes = Math.min(
                    lanes,
                    Kafka.ensureTopic(admin, topic, KafkaFeed.DEFAULT_PARTITIONS, Map.of())
                            .partitions()
                            .size());
        }
        this.producer = kafka.newProducer();
        this.topic = topic;
        this.latencies = latencies;
    }

    @Override
    public void send(Parcel parcel, long dueNanos) {
        requireSound();
        turn = (turn + 1) % lanes;
        var unused = producer.send(new ProducerRecord<>(topic, turn, null, parcel.whole()), (where, failed) -> {
            if (failed == null) {
                latencies.onAcknowledged(parcel.records(), dueNanos);
            }
            failure.compareAndSet(null, failed);
        });
    }

    @Override
    public void close() {
        producer.close();
        requireSound();
    }

    private void requireSound() {
        Exception failed = failure.get();
        if (failed != null) {
            throw new Mistake("Kafka did not take everything: " + NotReady.describe(failed));
        }
    }
}
