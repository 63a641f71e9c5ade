package io.offhook.runtime.cluster;

import io.offhook.runtime.kafka.Kafka;
import io.offhook.runtime.node.NotReady;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.AutoOffsetReset;
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.errors.StreamsUncaughtExceptionHandler;
import org.apache.kafka.streams.processor.StreamPartitioner;
import org.apache.kafka.streams.processor.WallclockTimestampExtractor;
import org.apache.kafka.streams.state.Stores;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Builds a node's Kafka Streams application, which owns membership, state recovery and exactly-once. */
final class ClusterStreams {
    private static final Logger LOG = LoggerFactory.getLogger(ClusterStreams.class);

    private ClusterStreams() {}

    static Topology topology(
            Topics topics, String feedTopic, Supplier<ShardProcessor> shards, Supplier<FeedProcessor> feeds) {
        StreamPartitioner<byte[], byte[]> byKey = (topic, key, value, count) -> Optional.of(Set.of(key[0] & 0xFF));
        Topology topology = new Topology()
                .addSource(
                        AutoOffsetReset.earliest(),
                        (message, partitionTime) -> Math.max(0, message.timestamp()),
                        "journal",
                        topics.journal())
                .addProcessor("shard", shards::get, "journal")
                .addSink("relay", topics.journal(), byKey, "shard")
                .addSource("feed", feedTopic)
                .addProcessor("route", feeds::get, "feed")
                .addSink("routed", topics.journal(), byKey, "route");
        for (String name : List.of(Topics.BOOKS, Topics.CIRCUITS, Topics.IDENTITIES)) {
            // The shard is the cache: it stores what has changed once for each commit.
            topology.addStateStore(
                    Stores.keyValueStoreBuilder(
                            Stores.persistentKeyValueStore(name), Serdes.Bytes(), Serdes.ByteArray()),
                    "shard");
        }
        return topology.addStateStore(new CommitHook.Builder(), "shard");
    }

    static KafkaStreams create(Topology topology, Kafka kafka, Topics topics, Path stateDirectory) {
        Map<String, Object> defaults = new HashMap<>(Map.of(
                "num.stream.threads",
                        Math.min(topics.partitions(), Runtime.getRuntime().availableProcessors()),
                "num.standby.replicas", 1,
                "commit.interval.ms", CommitPace.LONGEST_MS,
                "buffered.records.per.partition", 100,
                "probing.rebalance.interval.ms", 60_000,
                "task.timeout.ms", 600_000));
        defaults.putAll(Map.of(
                "consumer.session.timeout.ms", 6000,
                "consumer.heartbeat.interval.ms", 1000,
                "main.consumer.max.poll.records", 100,
                "producer.compression.type", "lz4",
                "producer.batch.size", 131_072,
                "producer.max.request.size", Kafka.LARGEST_MESSAGE));
        Map<String, Object> config = kafka.config(
                defaults,
                Map.of(
                        "application.id", topics.cluster(),
                        "processing.guarantee", StreamsConfig.EXACTLY_ONCE_V2,
                        "state.dir", stateDirectory.toString(),
                        "auto.offset.reset", "earliest",
                        "default.timestamp.extractor", WallclockTimestampExtractor.class,
                        "default.key.serde", Serdes.ByteArraySerde.class,
                        "default.value.serde", Serdes.ByteArraySerde.class));
        config.remove("group.id");
        config.remove("group.protocol");
        config.remove("enable.metrics.push");
        KafkaStreams streams = new KafkaStreams(topology, new StreamsConfig(config));
        streams.setUncaughtExceptionHandler(failure -> {
            LOG.warn("A stream thread failed and is replaced: {}", NotReady.describe(failure));
            return StreamsUncaughtExceptionHandler.StreamThreadExceptionResponse.REPLACE_THREAD;
        });
        return streams;
    }
}
