package io.offhook.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.awaitility.Awaitility.await;

import io.offhook.runtime.kafka.Kafka;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.KafkaFuture;
import org.apache.kafka.common.TopicPartition;

/** A real KRaft broker on loopback, started from the test class path. */
public final class Broker implements AutoCloseable {
    private final Path directory;
    private final int port = Outside.freePort();
    private Process process;

    public Broker(Path directory) throws IOException {
        this(directory, Outside.freePort());
    }

    /**
     * @param saslPort a second listener, which takes the user offhook with the password made-up
     */
    public Broker(Path directory, int saslPort) throws IOException {
        this(directory, saslPort, 1, Outside.freePort(), 1);
    }

    /** Several brokers. The first is also the only controller. */
    public static List<Broker> several(Path directory, int count) throws IOException {
        int controller = Outside.freePort();
        List<Broker> brokers = new ArrayList<>();
        for (int id = 1; id <= count; id++) {
            brokers.add(new Broker(directory.resolve("broker-" + id), Outside.freePort(), id, controller, count));
        }
        return brokers;
    }

    private Broker(Path directory, int saslPort, int id, int controller, int replicas) throws IOException {
        this.directory = Files.createDirectories(directory);
        Files.writeString(properties(), """
                process.roles=%5$s
                node.id=%6$d
                controller.quorum.voters=1@127.0.0.1:%2$d
                listeners=PLAINTEXT://127.0.0.1:%1$d,%7$sSASL_PLAINTEXT://127.0.0.1:%4$d
                controller.listener.names=CONTROLLER
                listener.security.protocol.map=PLAINTEXT:PLAINTEXT,CONTROLLER:PLAINTEXT,SASL_PLAINTEXT:SASL_PLAINTEXT
                log.dirs=%3$s
                auto.create.topics.enable=false
                offsets.topic.replication.factor=%8$d
                offsets.topic.num.partitions=1
                transaction.state.log.replication.factor=%8$d
                transaction.state.log.min.isr=1
                transaction.state.log.num.partitions=1
                group.initial.rebalance.delay.ms=0
                sasl.enabled.mechanisms=PLAIN
                listener.name.sasl_plaintext.plain.sasl.jaas.config=org.apache.kafka.common.security.plain.PlainLoginModule required user_offhook="made-up";
                """.formatted(
                        port,
                        controller,
                        logs(),
                        saslPort,
                        id == 1 ? "broker,controller" : "broker",
                        id,
                        id == 1 ? "CONTROLLER://127.0.0.1:" + controller + "," : "",
                        replicas));
        Jar.Result formatted = Jar.exec(
                java("kafka.tools.StorageTool", "format", "-t", "b2ZmaG9vay10ZXN0cy0wMQ", "-c", properties()),
                new byte[0]);
        if (formatted.status() != 0) {
            throw new IllegalStateException(formatted.toString());
        }
        Runtime.getRuntime().addShutdownHook(new Thread(this::close));
        start();
    }

    public void start() throws IOException {
        process = new ProcessBuilder(java("kafka.Kafka", properties()))
                .redirectErrorStream(true)
                .redirectOutput(directory.resolve("broker.log").toFile())
                .start();
        try (Admin admin = kafka().newAdmin()) {
            await().atMost(Duration.ofMinutes(2))
                    .ignoreExceptions()
                    .until(() -> !admin.describeCluster().nodes().get().isEmpty());
        }
    }

    public Path logs() {
        return directory.resolve("logs");
    }

    /** Sends messages to one partition of a topic, which gets two if it is new. */
    public void produce(String topic, int partition, List<String> messages) {
        try (Admin admin = kafka().newAdmin();
                KafkaProducer<byte[], byte[]> producer = kafka().newProducer()) {
            Kafka.ensureTopic(admin, topic, 2, Map.of());
            messages.stream()
                    .map(message -> producer.send(
                            new ProducerRecord<byte[], byte[]>(topic, partition, null, message.getBytes(UTF_8))))
                    .toList()
                    .forEach(Kafka::result);
        }
    }

    public void administer(Function<Admin, KafkaFuture<?>> action) {
        try (Admin admin = kafka().newAdmin()) {
            Kafka.result(action.apply(admin));
        }
    }

    public String address() {
        return "127.0.0.1:" + port;
    }

    public Kafka kafka() {
        return new Kafka(address(), Map.of());
    }

    /** The last value of each key on a topic. */
    public Map<String, String> compacted(String topic) {
        Map<String, String> values = new TreeMap<>();
        try (KafkaConsumer<byte[], byte[]> reader = kafka().newReader()) {
            reader.assign(reader.partitionsFor(topic).stream()
                    .map(each -> new TopicPartition(topic, each.partition()))
                    .toList());
            Kafka.readToEnd(
                    reader,
                    message -> values.compute(
                            new String(message.key(), UTF_8),
                            (key, before) -> message.value() == null ? null : new String(message.value(), UTF_8)));
        }
        return values;
    }

    /** Stops it as an operator would for a restart. */
    public void stop() {
        process.destroy();
        process.onExit().join();
    }

    private Path properties() {
        return directory.resolve("server.properties");
    }

    private static List<String> java(Object... arguments) {
        String classPath = Arrays.stream(System.getProperty("java.class.path").split(File.pathSeparator))
                .map(entry -> Path.of(entry).toAbsolutePath().toString())
                .collect(joining(File.pathSeparator));
        return Jar.command(
                List.of(
                        Jar.JAVA,
                        "-Xmx1g",
                        "-XX:TieredStopAtLevel=" + System.getProperty("broker.tier", "1"),
                        "-cp",
                        classPath),
                arguments);
    }

    @Override
    public void close() {
        if (process != null) {
            process.destroyForcibly().onExit().join();
        }
    }
}
