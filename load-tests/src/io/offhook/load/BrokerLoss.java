package io.offhook.load;

import static org.awaitility.Awaitility.await;

import io.offhook.cli.generate.TrafficFormat;
import io.offhook.runtime.kafka.Kafka;
import io.offhook.runtime.kafka.KafkaWatch;
import io.offhook.testing.Broker;
import io.offhook.testing.ResendingSender;
import io.offhook.testing.ServerProcess;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.apache.kafka.clients.admin.Admin;

/** A cluster on three brokers: started while one is down, and fed while another is killed. */
final class BrokerLoss {
    private static final Duration PATIENCE = Duration.ofMinutes(4);

    private BrokerLoss() {}

    static void run(Bench bench) throws IOException {
        Path configuration = bench.network(8);
        Bench.Generated traffic =
                bench.generate(configuration, TrafficFormat.CSV, Bench.profile(configuration, 200_000, 0, 10));
        ResendingSender sender = new ResendingSender(Files.readAllLines(traffic.file()));
        List<Broker> brokers = Broker.several(bench.fresh("brokers"), 3);
        // The brokers' own topics can be made only while all three are up.
        createInternalTopics(brokers.get(0));
        brokers.get(2).stop();
        try (ServerProcess server = bench.serve(
                configuration,
                bench.fresh("data"),
                "512m",
                "--kafka",
                brokers.get(0).address(),
                "--cluster",
                "three",
                "--partitions",
                4)) {
            brokers.get(2).start();
            await().atMost(PATIENCE)
                    .pollInterval(Duration.ofSeconds(1))
                    .ignoreExceptions()
                    .until(() -> hasAllReplicas(brokers.get(0)));
            CompletableFuture<Void> sending = CompletableFuture.runAsync(() -> {
                await().pollInSameThread().atMost(PATIENCE).until(() -> {
                    sender.sendUpTo(sender.size(), server, 10_000);
                    return sender.acknowledged() == sender.size();
                });
            });
            await().atMost(PATIENCE).until(() -> sender.acknowledged() > sender.size() / 3);
            int acknowledgedAtKill = sender.acknowledged();
            brokers.get(1).close();
            sending.join();
            Bench.checkTotals(server, List.of(traffic));
            bench.columns("records,acknowledged_at_kill,read,mediated,duplicate");
            bench.row(
                    sender.size(),
                    acknowledgedAtKill,
                    server.balance("read"),
                    server.balance("mediated"),
                    server.balance("duplicate"));
        } finally {
            brokers.forEach(Broker::close);
        }
    }

    private static void createInternalTopics(Broker broker) {
        try (Admin admin = broker.kafka().newAdmin()) {
            await().atMost(PATIENCE).ignoreExceptions().until(() -> {
                KafkaWatch.committed(admin, "any");
                Kafka.result(admin.fenceProducers(List.of("any")).all());
                return true;
            });
        }
    }

    private static boolean hasAllReplicas(Broker broker) {
        try (Admin admin = broker.kafka().newAdmin()) {
            return Kafka.result(admin.describeTopics(List.of("three.journal", "three-books-changelog"))
                            .allTopicNames())
                    .values()
                    .stream()
                    .flatMap(topic -> topic.partitions().stream())
                    .allMatch(partition -> partition.isr().size() == 3);
        }
    }
}
