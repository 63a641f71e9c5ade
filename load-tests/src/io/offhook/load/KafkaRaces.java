package io.offhook.load;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.offhook.cli.generate.Totals;
import io.offhook.cli.generate.TrafficFormat;
import io.offhook.cli.replay.Credentials;
import io.offhook.cli.replay.KafkaSender;
import io.offhook.cli.replay.Latencies;
import io.offhook.cli.replay.Pace;
import io.offhook.cli.replay.Sender;
import io.offhook.cli.replay.TcpSender;
import io.offhook.runtime.kafka.Kafka;
import io.offhook.testing.Broker;
import io.offhook.testing.Client;
import io.offhook.testing.ServerProcess;
import java.io.BufferedReader;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;

/** Runs with a local broker, which shares the machine. */
final class KafkaRaces {
    private static final int CALLS = 3_000_000;

    private KafkaRaces() {}

    /** The peer's topic is filled beforehand and its start-up is not timed, both in its favour. Neither side's first third counts. */
    static void plainStreams(Bench bench) throws IOException, InterruptedException {
        Path configuration = bench.network(20);
        List<Bench.Generated> sent = List.of(
                bench.generate(configuration, TrafficFormat.CSV, Bench.profile(configuration, CALLS, 0, 10)),
                bench.generate(configuration, TrafficFormat.CSV, Bench.profile(configuration, 2 * CALLS, 10, 20)));
        double ours;
        try (ServerProcess server = bench.serve(configuration, bench.fresh("data"), "1g")) {
            FeedRaces.pour(sent.get(0).file(), server, () -> server.balance("read"));
            ours = FeedRaces.pour(sent.get(1).file(), server, () -> server.balance("read"));
            Bench.checkTotals(server, sent);
        }
        try (Broker broker = new Broker(bench.fresh("broker"));
                Admin admin = broker.kafka().newAdmin()) {
            Kafka.ensureTopic(admin, StreamsPeer.TOPIC, 2, Map.of());
            long warmUp = produce(broker, sent.get(0).file());
            long all = warmUp + produce(broker, sent.get(1).file());
            String[] result = Files.readString(bench.time(
                                    Bench.java(StreamsPeer.class, broker.address(), bench.fresh("state"), warmUp, all))
                            .out())
                    .strip()
                    .split(" ");
            assertThat(Long.parseLong(result[1]))
                    .as("the peer's milliseconds")
                    .isEqualTo(sent.stream()
                            .flatMap(each -> each.totals().values().stream())
                            .mapToLong(Totals.Total::ms)
                            .sum());
            bench.columns("program,per_second,over_peer");
            bench.row("Offhook, TCP to counted", ours, ours / Double.parseDouble(result[0]));
            bench.row("plain Kafka Streams", Double.parseDouble(result[0]), 1);
        }
    }

    private static long produce(Broker broker, Path file) throws IOException {
        long count = 0;
        try (KafkaProducer<byte[], byte[]> producer = broker.kafka().newProducer();
                BufferedReader lines = Files.newBufferedReader(file)) {
            lines.readLine();
            for (String line = lines.readLine(); line != null; line = lines.readLine(), count++) {
                var unused = producer.send(new ProducerRecord<>(
                        StreamsPeer.TOPIC, line.split(",", 3)[1].getBytes(UTF_8), line.getBytes(UTF_8)));
            }
        }
        return count;
    }

    static void cluster(Bench bench) throws IOException {
        Path configuration = bench.network(20);
        List<Bench.Generated> sent = new ArrayList<>();
        for (int part = 0; part < 4; part++) {
            sent.add(bench.generate(
                    configuration,
                    TrafficFormat.CSV,
                    Bench.profile(configuration, part < 2 ? CALLS : part == 2 ? CALLS / 3 : 1000, part * 5, 5)));
        }
        bench.columns("measure,value");
        try (Broker broker = new Broker(bench.fresh("broker"))) {
            try (ServerProcess node = bench.serve(
                    configuration, bench.fresh("data"), "1g", "--kafka", broker.address(), "--topic", "one")) {
                Function<Latencies, Sender> toTopic = latencies -> new KafkaSender(broker.kafka(), "one", 4, latencies);
                counted(sent.get(0), node, toTopic);
                bench.row("one node, topic to counted, records a second", counted(sent.get(1), node, toTopic));
                Bench.checkTotals(node, sent.subList(0, 2));
            }
            try (ServerProcess first = bench.serve(
                    configuration, bench.fresh("data"), "1g", "--kafka", broker.address(), "--cluster", "load")) {
                Function<Latencies, Sender> toFirst = latencies -> new TcpSender(
                        new InetSocketAddress(InetAddress.getLoopbackAddress(), first.tcpPort()),
                        Credentials.NONE,
                        1,
                        latencies);
                counted(sent.get(0), first, toFirst);
                bench.row("cluster of one, TCP to counted, records a second", counted(sent.get(1), first, toFirst));
                try (ServerProcess second = bench.serve(
                        configuration, bench.fresh("data"), "1g", "--kafka", broker.address(), "--cluster", "load")) {
                    // The newcomer gets partitions once its copy of their state has caught up.
                    await().pollInterval(Duration.ofSeconds(5))
                            .atMost(Duration.ofMinutes(6))
                            .until(() -> {
                                counted(sent.get(3), first, toFirst);
                                return second.metric("offhook_records_total") > 0;
                            });
                    bench.row("cluster of two, TCP to counted, records a second", counted(sent.get(2), first, toFirst));
                    second.kill();
                    long startNanos = System.nanoTime();
                    counted(sent.get(3), first, toFirst);
                    bench.row(
                            "kill -9 of one node until all partitions count again, seconds",
                            Bench.secondsSince(startNanos));
                }
                Bench.checkTotals(first, sent);
            }
        }
    }

    private static double counted(Bench.Generated traffic, Client server, Function<Latencies, Sender> sender)
            throws IOException {
        Tape tape = Tape.of(traffic.file(), 1500);
        long expected = server.balance("read") + tape.records();
        Latencies latencies = new Latencies();
        long startNanos = System.nanoTime();
        tape.play(sender.apply(latencies), latencies, Pace.FLAT_OUT);
        await().pollInterval(Duration.ofMillis(100))
                .atMost(Duration.ofMinutes(5))
                .until(() -> server.balance("read") >= expected);
        return tape.records() / Bench.secondsSince(startNanos);
    }
}
