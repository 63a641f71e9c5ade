package io.offhook.load;

import static java.util.Objects.requireNonNullElse;

import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.LongAdder;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.processor.api.ContextualProcessor;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.state.KeyValueStore;
import org.apache.kafka.streams.state.Stores;

/**
 * A plain Kafka Streams job: parse, drop duplicates in a state store, and sum by office, trunk group, direction and day.
 * It runs at least once, on all cores, with caching on, and does not classify. It prints its rate and its total time.
 */
public final class StreamsPeer extends ContextualProcessor<String, String, Void, Void> {
    static final String TOPIC = "calls";

    private static final AtomicLong PROCESSED = new AtomicLong();
    private static final LongAdder TOTAL_MS = new LongAdder();

    private KeyValueStore<String, Long> seen;
    private KeyValueStore<String, Long> sums;

    public static void main(String[] arguments) throws InterruptedException {
        Topology topology = new Topology()
                .addSource("in", new StringDeserializer(), new StringDeserializer(), TOPIC)
                .addProcessor("sum", StreamsPeer::new, "in");
        topology.addStateStore(
                Stores.keyValueStoreBuilder(Stores.persistentKeyValueStore("seen"), Serdes.String(), Serdes.Long()),
                "sum");
        topology.addStateStore(
                Stores.keyValueStoreBuilder(Stores.persistentKeyValueStore("sums"), Serdes.String(), Serdes.Long())
                        .withCachingEnabled(),
                "sum");
        KafkaStreams streams = new KafkaStreams(
                topology,
                new StreamsConfig(Map.of(
                        "application.id",
                        "peer",
                        "bootstrap.servers",
                        arguments[0],
                        "state.dir",
                        arguments[1],
                        "num.stream.threads",
                        Runtime.getRuntime().availableProcessors(),
                        "producer.compression.type",
                        "lz4",
                        "producer.batch.size",
                        131_072)));
        streams.start();
        long warmUp = reach(Long.parseLong(arguments[2]));
        long startNanos = System.nanoTime();
        long all = reach(Long.parseLong(arguments[3]));
        System.out.println((all - warmUp) / Bench.secondsSince(startNanos) + " " + TOTAL_MS.sum());
        streams.close();
    }

    private static long reach(long records) throws InterruptedException {
        while (PROCESSED.get() < records) {
            Thread.sleep(10);
        }
        return PROCESSED.get();
    }

    @Override
    public void init(ProcessorContext<Void, Void> context) {
        super.init(context);
        seen = context.getStateStore("seen");
        sums = context.getStateStore("sums");
    }

    @Override
    public void process(Record<String, String> record) {
        PeerCall call = PeerCall.of(record.value());
        if (seen.putIfAbsent(call.identity(), call.ms()) == null) {
            sums.put(call.line(), requireNonNullElse(sums.get(call.line()), 0L) + call.ms());
            TOTAL_MS.add(call.ms());
        }
        PROCESSED.incrementAndGet();
    }
}
