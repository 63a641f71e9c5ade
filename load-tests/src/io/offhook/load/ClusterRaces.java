package io.offhook.load;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.offhook.cli.generate.Totals;
import io.offhook.cli.generate.TrafficFormat;
import io.offhook.testing.Broker;
import io.offhook.testing.Client;
import io.offhook.testing.Jar;
import io.offhook.testing.ServerProcess;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.LongSupplier;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.ByteArraySerializer;

/** Kafka's ways in, beside one node and beside Flink. Each side gets the same files in turn; the first only warms it up. */
final class ClusterRaces {
    private static final int RUNS = 3;
    private static final int RECORDS = 3_000_000;

    private interface Way {
        double perSecond(Bench.Generated traffic) throws IOException;
    }

    private ClusterRaces() {}

    static void calls(Bench bench) throws IOException {
        besideOneNode(bench, TrafficFormat.CSV);
    }

    static void events(Bench bench) throws IOException {
        besideOneNode(bench, TrafficFormat.EVENTS);
    }

    private static void besideOneNode(Bench bench, TrafficFormat form) throws IOException {
        Path configuration = bench.network(20);
        try (Broker broker = new Broker(bench.fresh("broker"));
                ServerProcess cluster = bench.serve(
                        configuration, bench.fresh("data"), "1g", "--kafka", broker.address(), "--cluster", "load");
                ServerProcess node = bench.serve(configuration, bench.fresh("data"), "1g")) {
            List<Bench.Generated> sent = race(
                    bench,
                    configuration,
                    form,
                    RECORDS,
                    "cluster of one",
                    traffic -> post(traffic, cluster),
                    "one node",
                    traffic -> post(traffic, node));
            Bench.checkTotals(cluster, sent);
            Bench.checkTotals(node, sent);
        }
    }

    static void topic(Bench bench) throws IOException {
        Path configuration = bench.network(20);
        try (Broker broker = new Broker(bench.fresh("broker"));
                ServerProcess reading = bench.serve(
                        configuration, bench.fresh("data"), "1g", "--kafka", broker.address(), "--topic", "one");
                ServerProcess listening = bench.serve(configuration, bench.fresh("data"), "1g")) {
            List<Bench.Generated> sent = race(
                    bench,
                    configuration,
                    TrafficFormat.CSV,
                    RECORDS,
                    "from a topic",
                    traffic -> produce(traffic, broker, "one", () -> reading.balance("read")),
                    "from TCP",
                    traffic -> FeedRaces.pour(traffic.file(), listening, () -> listening.balance("read")));
            Bench.checkTotals(reading, sent);
        }
    }

    static void flink(Bench bench) throws IOException {
        Path configuration = bench.network(20);
        try (Broker broker = new Broker(bench.fresh("broker"))) {
            broker.produce("flink", 0, List.of());
            List<String> job =
                    new ArrayList<>(Bench.java(FlinkPeer.class, broker.address(), "flink", bench.fresh("checkpoints")));
            job.addAll(1, List.of("-Xms4g", "-Xmx8g", "-XX:+UseParallelGC"));
            try (ServerProcess flink = new ServerProcess(job).awaitReady();
                    ServerProcess cluster = bench.serve(
                            configuration,
                            bench.fresh("data"),
                            "1g",
                            "--kafka",
                            broker.address(),
                            "--cluster",
                            "load",
                            "--topic",
                            "ours")) {
                List<Bench.Generated> sent = race(
                        bench,
                        configuration,
                        TrafficFormat.CSV,
                        RECORDS / 2,
                        "cluster of one",
                        traffic -> produce(traffic, broker, "ours", () -> cluster.balance("read")),
                        "Flink",
                        traffic -> produce(traffic, broker, "flink", () -> said(flink, 0)));
                Bench.checkTotals(cluster, sent);
                assertThat(said(flink, 1))
                        .as("Flink's milliseconds")
                        .isEqualTo(sent.stream()
                                .flatMap(each -> each.totals().values().stream())
                                .mapToLong(Totals.Total::ms)
                                .sum());
                System.out.println("Peak MiB: the cluster " + Bench.peakMebibytes(cluster.process()) + ", Flink "
                        + Bench.peakMebibytes(flink.process()));
            }
        }
    }

    private static long said(ServerProcess peer, int word) {
        return peer.log()
                .lines()
                .filter(line -> line.matches("\\d+ \\d+"))
                .mapToLong(line -> Long.parseLong(line.split(" ")[word]))
                .max()
                .orElse(0);
    }

    private static List<Bench.Generated> race(
            Bench bench,
            Path configuration,
            TrafficFormat form,
            int records,
            String ourName,
            Way ours,
            String theirName,
            Way theirs)
            throws IOException {
        List<Bench.Generated> sent = new ArrayList<>();
        List<double[]> rates = new ArrayList<>();
        for (int run = 0; run <= RUNS; run++) {
            sent.add(bench.generate(
                    configuration,
                    form,
                    form == TrafficFormat.CSV
                            ? Bench.profile(configuration, records, run * 5, 5)
                            : Bench.profile(configuration, records / 5, run * 4, 3)
                                    .onCircuits(2000)));
            rates.add(new double[] {ours.perSecond(sent.get(run)), theirs.perSecond(sent.get(run))});
            System.out.printf("run %d: %.0f and %.0f a second%n", run, rates.get(run)[0], rates.get(run)[1]);
        }
        double our = Bench.median(rates.subList(1, rates.size()), pair -> pair[0]);
        double their = Bench.median(rates.subList(1, rates.size()), pair -> pair[1]);
        bench.columns("way,per_second,ratio");
        bench.row(ourName, our, our / their);
        bench.row(theirName, their, 1);
        return sent;
    }

    /** Records a second from the start of a POST until the balance shows them all. */
    static double post(Bench.Generated traffic, Client server) throws IOException {
        long before = server.balance("read");
        long startNanos = System.nanoTime();
        String answer = Jar.exec("curl", "-sS", "-X", "POST", "-T", traffic.file(), server.url() + "/v1/records")
                .out();
        long records = new Client.Answer(200, answer).json().get("records").asLong();
        reach(() -> server.balance("read"), before + records);
        return records / Bench.secondsSince(startNanos);
    }

    /** An open transaction holds the reader back while its topic fills, so that the producer's work is not counted as the reader's. */
    private static double produce(Bench.Generated traffic, Broker broker, String topic, LongSupplier counted)
            throws IOException {
        Tape tape = Tape.of(traffic.file(), 1500);
        long expected = counted.getAsLong() + tape.records();

        try (KafkaProducer<byte[], byte[]> producer = new KafkaProducer<>(
                broker.kafka().config(broker.kafka().producerConfig(), Map.of("transactional.id", topic)),
                new ByteArraySerializer(),
                new ByteArraySerializer())) {
            producer.initTransactions();
            producer.beginTransaction();
            int partitions = producer.partitionsFor(topic).size();
            for (int i = 0; i < tape.parcels().size(); i++) {
                var unused = producer.send(new ProducerRecord<>(
                        topic, i % partitions, null, tape.parcels().get(i).whole()));
            }
            producer.flush();
            long startNanos = System.nanoTime();
            producer.commitTransaction();
            reach(counted, expected);
            return tape.records() / Bench.secondsSince(startNanos);
        }
    }

    private static void reach(LongSupplier counted, long expected) {
        await().pollDelay(Duration.ZERO)
                .pollInterval(Duration.ofMillis(100))
                .atMost(Duration.ofMinutes(3))
                .until(() -> counted.getAsLong() >= expected);
    }
}
