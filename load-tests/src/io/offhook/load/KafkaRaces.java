package io.offhook.load;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.offhook.cli.generate.Totals;
import io.offhook.cli.generate.TrafficFormat;
import io.offhook.runtime.kafka.Kafka;
import io.offhook.testing.Broker;
import io.offhook.testing.ServerProcess;
import java.io.BufferedReader;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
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

    /** A node joins under load, and is then killed. */
    static void failover(Bench bench) throws IOException {
        Path configuration = bench.network(20);
        Bench.Generated month =
                bench.generate(configuration, TrafficFormat.CSV, Bench.profile(configuration, CALLS, 0, 10));
        Bench.Generated probe =
                bench.generate(configuration, TrafficFormat.CSV, Bench.profile(configuration, 1000, 10, 1));
        Path data = bench.fresh("data");
        bench.columns("measure,seconds");
        try (Broker broker = new Broker(bench.fresh("broker"))) {
            Object[] member = {"--kafka", broker.address(), "--cluster", "load"};
            try (ServerProcess first = bench.serve(configuration, data, "1g", member)) {
                ClusterRaces.post(month, first);
                try (ServerProcess second = bench.serve(configuration, bench.fresh("data"), "1g", member)) {
                    // The newcomer gets partitions once its copy of their state has caught up.
                    await().pollInterval(Duration.ofSeconds(5))
                            .atMost(Duration.ofMinutes(6))
                            .until(() -> {
                                ClusterRaces.post(probe, first);
                                return second.metric("offhook_records_total") > 0;
                            });
                    second.kill();
                    long startNanos = System.nanoTime();
                    ClusterRaces.post(probe, first);
                    bench.row("kill -9 of one node until all partitions count again", Bench.secondsSince(startNanos));
                }
                Bench.checkTotals(first, List.of(month, probe));
            }
        }
    }

    /** A cluster of one is restarted with a little history and with ten times as much. */
    static void restart(Bench bench) throws IOException {
        Path configuration = bench.network(20);
        Path data = bench.fresh("data");
        List<Bench.Generated> sent = new ArrayList<>();
        bench.columns("calls,stopped_by,ready_s,counting_s");
        try (Broker broker = new Broker(bench.fresh("broker"))) {
            Object[] member = {"--kafka", broker.address(), "--cluster", "load"};
            ServerProcess node = bench.serve(configuration, data, "1g", member);
            for (int millions : new int[] {1, 9}) {
                sent.add(bench.generate(
                        configuration,
                        TrafficFormat.CSV,
                        Bench.profile(configuration, millions * 1_000_000L, millions * 3, millions * 3)));
                ClusterRaces.post(sent.get(sent.size() - 1), node);
                for (String signal : List.of("SIGTERM", "SIGKILL")) {
                    sent.add(bench.generate(
                            configuration, TrafficFormat.CSV, Bench.profile(configuration, 1000, 60 + sent.size(), 1)));
                    if (signal.equals("SIGTERM")) {
                        node.terminate();
                    }
                    node.close();
                    long startNanos = System.nanoTime();
                    node = bench.serve(configuration, data, "1g", member);
                    double ready = Bench.secondsSince(startNanos);
                    ClusterRaces.post(sent.get(sent.size() - 1), node);
                    bench.row(node.balance("mediated"), signal, ready, Bench.secondsSince(startNanos));
                }
            }
            Bench.checkTotals(node, sent);
            node.close();
        }
    }
}
