package io.offhook.runtime.kafka;

import static java.util.Objects.requireNonNull;

import io.offhook.runtime.node.NotReady;
import io.offhook.text.Labels;
import io.offhook.text.Mistake;
import io.offhook.text.SavedText;
import java.io.IOException;
import java.io.StringReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Properties;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.AdminClientConfig;
import org.apache.kafka.clients.admin.DescribeClusterOptions;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.common.GroupState;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.TopicExistsException;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.jspecify.annotations.Nullable;

/** How to reach a Kafka cluster: its address, and the user's own client properties, which win over Offhook's. */
public record Kafka(String bootstrap, Map<String, Object> properties) {
    /** Room for a whole configuration in one message. */
    public static final int LARGEST_MESSAGE = 16 << 20;

    private static final long ADMIN_WAIT_SECONDS = 10;

    public static Kafka of(String bootstrap, @Nullable Path propertiesFile) throws IOException {
        Properties loaded = new Properties();
        if (propertiesFile != null) {
            loaded.load(new StringReader(SavedText.decode(Files.readAllBytes(propertiesFile))));
        }
        if (!bootstrap.matches("([^,\\s]+:\\d{1,5},?)+")) {
            throw new Mistake("--kafka is " + Labels.quote(bootstrap) + ": write HOST:PORT");
        }
        Map<String, Object> properties = new HashMap<>();
        loaded.forEach((name, value) ->
                properties.put(name.toString(), value.toString().strip()));
        return new Kafka(bootstrap, properties);
    }

    /**
     * @param defaults what the user's properties may change
     * @param fixed what exactness depends on
     */
    public Map<String, Object> config(Map<String, Object> defaults, Map<String, Object> fixed) {
        Map<String, Object> config =
                new HashMap<>(Map.of("bootstrap.servers", bootstrap, "enable.metrics.push", "false"));
        config.putAll(defaults);
        config.putAll(properties);
        config.putAll(fixed);
        return config;
    }

    public Map<String, Object> producerConfig() {
        return config(
                Map.of(
                        "compression.type",
                        "lz4",
                        "max.request.size",
                        LARGEST_MESSAGE,
                        "max.block.ms",
                        10_000,
                        "batch.size",
                        131_072,
                        "linger.ms",
                        1),
                Map.of("acks", "all", "enable.idempotence", "true"));
    }

    public KafkaProducer<byte[], byte[]> newProducer() {
        return new KafkaProducer<>(producerConfig(), new ByteArraySerializer(), new ByteArraySerializer());
    }

    /** A producer that waits out any outage. One that gave up on a batch and sent the next would put events out of order. */
    public KafkaProducer<byte[], byte[]> newPatientProducer() {
        Map<String, Object> config = producerConfig();
        config.putAll(Map.of("max.block.ms", Integer.MAX_VALUE, "delivery.timeout.ms", Integer.MAX_VALUE));
        return new KafkaProducer<>(config, new ByteArraySerializer(), new ByteArraySerializer());
    }

    /** A consumer in no group, to be assigned partitions. */
    public KafkaConsumer<byte[], byte[]> newReader() {
        return newConsumer(Map.of(), "earliest");
    }

    /** One that throws where its position is not in the log, and never moves by itself. */
    KafkaConsumer<byte[], byte[]> newExactReader(Map<String, Object> defaults) {
        return newConsumer(defaults, "none");
    }

    private KafkaConsumer<byte[], byte[]> newConsumer(Map<String, Object> defaults, String reset) {
        Map<String, Object> all = new HashMap<>(
                Map.of("fetch.max.wait.ms", 100, "max.poll.records", 5000, "default.api.timeout.ms", 10_000));
        all.putAll(defaults);
        Map<String, Object> config = config(
                all,
                Map.of(
                        "isolation.level",
                        "read_committed",
                        "enable.auto.commit",
                        "false",
                        "auto.offset.reset",
                        reset,
                        "allow.auto.create.topics",
                        "false",
                        "group.protocol",
                        "classic"));
        if (!defaults.containsKey("group.id")) {
            config.remove("group.id");
        }
        return new KafkaConsumer<>(config, new ByteArrayDeserializer(), new ByteArrayDeserializer());
    }

    /** The first committed message at or after an offset. It changes the reader's assignment. */
    public static Optional<ConsumerRecord<byte[], byte[]>> firstFrom(
            KafkaConsumer<byte[], byte[]> reader, TopicPartition partition, long offset) {
        reader.assign(List.of(partition));
        reader.seek(partition, offset);
        long end = requireNonNull(reader.endOffsets(List.of(partition)).get(partition));
        long deadline = System.nanoTime() + TimeUnit.SECONDS.toNanos(ADMIN_WAIT_SECONDS);
        while (reader.position(partition) < end) {
            List<ConsumerRecord<byte[], byte[]>> messages =
                    reader.poll(Duration.ofMillis(50)).records(partition);
            if (!messages.isEmpty()) {
                return Optional.of(messages.get(0));
            }
            if (System.nanoTime() > deadline) {
                throw new NotReady("Kafka did not answer: " + partition + " cannot be read");
            }
        }
        return Optional.empty();
    }

    /** Refuses properties that no client could work with, which would otherwise be retried for ever. */
    public void check() {
        try {
            new AdminClientConfig(config(Map.of(), Map.of())).values();
        } catch (KafkaException wrong) {
            throw new Mistake("the Kafka properties cannot be used: " + wrong.getMessage());
        }
    }

    public Admin newAdmin() {
        return Admin.create(config(Map.of("request.timeout.ms", 3000, "default.api.timeout.ms", 5000), Map.of()));
    }

    /** Creates a topic if it is missing, with as many replicas as the brokers allow, up to three. */
    public static TopicDescription ensureTopic(Admin admin, String name, int partitions, Map<String, String> settings) {
        if (!result(admin.listTopics().names()).contains(name)) {
            int replicas = replicas(admin);
            Map<String, String> all = new HashMap<>(settings);
            all.put("min.insync.replicas", Integer.toString(Math.min(2, replicas)));
            all.put("max.message.bytes", Integer.toString(LARGEST_MESSAGE));
            result(admin.createTopics(List.of(new NewTopic(name, partitions, (short) replicas).configs(all)))
                    .all()
                    .toCompletionStage()
                    .toCompletableFuture()
                    .exceptionallyCompose(failure -> NotReady.unwrap(failure) instanceof TopicExistsException
                            ? CompletableFuture.completedFuture(null)
                            : CompletableFuture.failedFuture(failure)));
        }
        // A new topic takes a moment to reach every broker.
        for (int tries = 0; tries < 50 && !result(admin.listTopics().names()).contains(name); tries++) {
            LockSupport.parkNanos(100_000_000);
        }
        return requireNonNull(
                result(admin.describeTopics(List.of(name)).allTopicNames()).get(name));
    }

    /** A broker that is down counts, where Kafka is new enough to say that there is one. */
    public static int replicas(Admin admin) {
        Collection<org.apache.kafka.common.Node> brokers;
        try {
            brokers = result(admin.describeCluster(new DescribeClusterOptions().includeFencedBrokers(true))
                    .nodes());
        } catch (NotReady tooOld) {
            brokers = result(admin.describeCluster().nodes());
        }
        return Math.min(3, brokers.size());
    }

    public static boolean hasMembers(Admin admin, String group) {
        return result(admin.listGroups().all()).stream()
                .anyMatch(each -> each.groupId().equals(group)
                        && each.groupState().filter(GroupState.EMPTY::equals).isEmpty());
    }

    public static List<TopicPartition> partitions(TopicDescription topic) {
        return topic.partitions().stream()
                .map(each -> new TopicPartition(topic.name(), each.partition()))
                .toList();
    }

    /** Passes on a topic's messages up to its present end. */
    public static void readToEnd(
            KafkaConsumer<byte[], byte[]> reader, Consumer<ConsumerRecord<byte[], byte[]>> consumer) {
        Map<TopicPartition, Long> ends = reader.endOffsets(reader.assignment());
        while (ends.entrySet().stream().anyMatch(end -> reader.position(end.getKey()) < end.getValue())) {
            reader.poll(Duration.ofMillis(100)).forEach(consumer);
        }
    }

    public static <T> T result(java.util.concurrent.Future<T> future) {
        try {
            return future.get(ADMIN_WAIT_SECONDS, TimeUnit.SECONDS);
        } catch (ExecutionException | java.util.concurrent.TimeoutException failed) {
            throw new NotReady("Kafka did not answer: " + NotReady.describe(failed));
        } catch (InterruptedException stopping) {
            Thread.currentThread().interrupt();
            throw new NotReady("the server is stopping");
        }
    }

    /** The properties may hold passwords. */
    @Override
    public String toString() {
        return bootstrap;
    }
}
