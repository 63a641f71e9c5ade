package io.offhook;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.offhook.cli.generate.Profile;
import io.offhook.cli.generate.TrafficFormat;
import io.offhook.config.Configuration;
import io.offhook.core.entry.Entry;
import io.offhook.report.bills.Reports;
import io.offhook.report.books.Filter;
import io.offhook.report.statement.Statement;
import io.offhook.report.statement.StatementHtml;
import io.offhook.report.table.Style;
import io.offhook.runtime.cluster.ClusterNode;
import io.offhook.runtime.disk.DataDirectory;
import io.offhook.runtime.disk.Disk;
import io.offhook.runtime.kafka.Kafka;
import io.offhook.runtime.node.Telemetry;
import io.offhook.testing.Broker;
import io.offhook.testing.Client;
import io.offhook.testing.Core;
import io.offhook.testing.Jar;
import io.offhook.testing.Made;
import io.offhook.testing.Networks;
import io.offhook.testing.Outside;
import io.offhook.testing.ResendingSender;
import io.offhook.testing.Samples;
import io.offhook.testing.ServerProcess;
import io.offhook.upgrade.Upgrade;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.LocalDate;
import java.time.YearMonth;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** One node and a cluster, each in processes of its own, against a real broker. */
class KafkaIT {
    private static final Networks NETWORK = Networks.of(8).with("mappings/rows.yaml", """
            one_call: by-id-and-time
            fields:
              id: {column: Call}
              end_office: {value: OFFCAZ00000}
              trunk_group: {value: 101}
              direction: {value: terminating}
              answered: {column: Start}
              released: {column: Stop}
            """);
    private static final Configuration CONFIGURATION = NETWORK.read();
    private static final Duration PATIENCE = Duration.ofSeconds(90);
    private static final int SASL_PORT = Outside.freePort();

    @TempDir
    static Path directory;

    private static Broker broker;
    private static Path configuration;

    @BeforeAll
    static void startBroker() throws IOException {
        broker = new Broker(directory.resolve("broker"), SASL_PORT);
        configuration = NETWORK.writeTo(directory.resolve("config"));
    }

    @AfterAll
    static void stopBroker() {
        broker.close();
    }

    private static ServerProcess node(String data, String topic, Object... more) throws IOException {
        return ServerProcess.start(
                configuration,
                directory.resolve(data),
                Jar.command(List.of("--kafka", broker.address(), "--topic", topic), more)
                        .toArray());
    }

    private static ServerProcess member(String cluster, String data) throws IOException {
        return node(data, cluster + ".records", "--cluster", cluster, "--partitions", 3);
    }

    private static void produce(String topic, List<String> messages) {
        try (Admin admin = broker.kafka().newAdmin();
                KafkaProducer<byte[], byte[]> producer = broker.kafka().newProducer()) {
            Kafka.ensureTopic(admin, topic, 2, Map.of());
            List<java.util.concurrent.Future<RecordMetadata>> sent = IntStream.range(0, messages.size())
                    .mapToObj(i -> producer.send(new ProducerRecord<>(
                            topic,
                            ("any key " + i).getBytes(UTF_8),
                            messages.get(i).getBytes(UTF_8))))
                    .toList();
            sent.forEach(Kafka::result);
        }
    }

    private static void awaitSame(Client server, Core expected) {
        await().pollInSameThread().atMost(PATIENCE).ignoreExceptions().untilAsserted(() -> {
            assertThat(server.api().balance()).isEqualTo(expected.balance());
            assertThat(server.usage()).isEqualTo(expected.usage());
        });
    }

    @Test
    void shouldFeedOneNodeThroughAKillPublishItsUsageAndMoveItsHistoryIntoACluster() throws Exception {
        List<String> json =
                Made.of(CONFIGURATION, TrafficFormat.JSONL, 1, 20_000).lines();
        String csv =
                new String(Made.of(CONFIGURATION, TrafficFormat.CSV, 2, 4000).bytes(), UTF_8);
        String opened =
                "end_office,trunk_group,circuit,event,time,direction\nOFFCAZ00000,101,9999,iam,2026-04-02T10:00:00Z,originating\n";
        Core expected = new Core(CONFIGURATION)
                .send(String.join("\n", json))
                .send(csv)
                .send("{oops")
                .send(opened)
                .close("2026-03");
        produce(
                "moved.records",
                Stream.concat(json.stream(), Stream.of(csv, "oops")).toList());
        Path sasl = Files.writeString(
                directory.resolve("sasl.properties"),
                "bootstrap.servers=127.0.0.1:" + SASL_PORT
                        + "\nsecurity.protocol=SASL_PLAINTEXT\nsasl.mechanism=PLAIN\n"
                        + "sasl.jaas.config=org.apache.kafka.common.security.plain.PlainLoginModule required username=\"offhook\" password=\"made-up\";\nmax.poll.records=500\nsession.timeout.ms=6000\n");
        try (ServerProcess server = node("single", "moved.records", "--kafka-properties", sasl)) {
            await().pollInterval(Duration.ofMillis(5)).atMost(PATIENCE).until(() -> server.balance("read") > 0);
        }
        try (ServerProcess server = node("single", "moved.records")) {
            Jar.exec(
                    List.of(Outside.tool("kcat"), "-b", broker.address(), "-P", "-t", "moved.records", "-D", "|"),
                    opened.getBytes(UTF_8));
            awaitSame(server, expected);
            server.post("/v1/periods/2026-03/close");
            await().pollInSameThread()
                    .atMost(PATIENCE)
                    .ignoreExceptions()
                    .until(() -> broker.compacted("offhook.periods").containsKey("2026-03"));
            assertThat(broker.compacted("offhook.usage").values())
                    .containsExactlyInAnyOrderElementsOf(
                            Style.jsonObjects(Reports.usage(expected.books(), Filter.ALL)));
            assertThat(broker.compacted("offhook.periods")).hasSize(1 + 8 * 3);
            assertThat(server.log()).doesNotContain("made-up");
            assertThat(server.terminate()).isZero();
        }
        Jar.Result moved = Jar.run(
                "migrate",
                "--data",
                directory.resolve("single"),
                "--kafka",
                broker.address(),
                "--topic",
                "moved.records",
                "--cluster",
                "moved",
                "--partitions",
                3);
        assertThat(moved.status()).as(moved.err()).isZero();
        try (ServerProcess server = member("moved", "moved-a")) {
            awaitSame(server, expected);
            String released = opened.replace("iam,2026-04-02T10:00", "rel,2026-04-02T10:05");
            String late =
                    new String(Made.of(CONFIGURATION, TrafficFormat.CSV, 3, 500).bytes(), UTF_8);
            server.send(csv + released + late);
            Jar.exec(
                    List.of("kcat", "-b", broker.address(), "-P", "-t", "moved.records"),
                    String.join("\n", json.subList(0, 50)).getBytes(UTF_8));
            awaitSame(
                    server,
                    expected.send(csv + released + late)
                            .send(String.join("\n", json.subList(0, 50)))
                            .tick(7));
            assertThat(server.json("/v1/explain/calls?period=2026-04")).hasSize(501);
        }
    }

    @Test
    void shouldJoinRowsToCallsThatWereWholeBeforeAMigrationOrARestart() throws Exception {
        String first = "Call,Start,Stop\na,2026-03-02T09:00:00Z,2026-03-02T09:01:00Z\n";
        String second = "Call,Start,Stop\na,2026-03-02T09:01:00Z,2026-03-02T09:02:00Z\n";
        Core expected = new Core(CONFIGURATION).readingEveryCallInFull();
        try (ServerProcess server = node("rows", "rows.records")) {
            server.send(first);
            awaitSame(server, expected.send(first));
            assertThat(server.terminate()).isZero();
        }
        Jar.Result moved = Jar.run(
                "migrate",
                "--data",
                directory.resolve("rows"),
                "--kafka",
                broker.address(),
                "--topic",
                "rows.records",
                "--cluster",
                "rows",
                "--partitions",
                3);
        assertThat(moved.status()).as(moved.err()).isZero();
        for (String more : List.of(first.replace("\na,", "\nb,"), second.replace("\na,", "\nb,"))) {
            try (ServerProcess server = member("rows", "rows-a")) {
                server.send(second);
                server.send(more);
                awaitSame(server, expected.send(second).send(more));
                assertThat(server.terminate()).isZero();
            }
        }
        assertThat(expected.usage("calls,seconds")).containsExactly("2 240");
    }

    @Test
    void shouldStayExactWhileANodeJoinsOneIsLostForGoodAndTheBrokerRestarts() throws Exception {
        Made events = Made.of(
                CONFIGURATION,
                TrafficFormat.EVENTS,
                Profile.days(CONFIGURATION.network(), 4, 12_000, Made.MARCH, 1).flawless());
        ResendingSender sender = new ResendingSender(events.lines());
        try (ServerProcess single = node("alone", "alone.records", "--publish-prefix", "alone");
                ServerProcess first = member("busy", "busy-a")) {
            CompletableFuture<Void> sending = sendInBackground(sender, first, 0.6);
            ServerProcess second = member("busy", "busy-b");
            try (second) {
                await().pollInSameThread()
                        .atMost(PATIENCE)
                        .until(() -> first.balance("mediated") > 0 && sender.acknowledged() > sender.size() / 3);
                first.kill();
                Disk.deleteTree(directory.resolve("busy-a"));
                sending.join();
                sending = sendInBackground(sender, second, 0.9);
                broker.stop();
                await().pollInSameThread()
                        .atMost(PATIENCE)
                        .until(() -> single.metric("offhook_kafka_down") == 1
                                && second.request("GET", "/health/ready").status() == 503);
                assertThat(single.get("/health/ready")).contains("Kafka cannot be reached");
                assertThat(single.send(events.bytes())).as("other feeds go on").isEqualTo(sender.size());
                broker.start();
                sending.join();
                await().pollInSameThread().atMost(PATIENCE).until(() -> {
                    sender.sendUpTo(sender.size(), second, 0);
                    return sender.acknowledged() == sender.size();
                });
                await().pollInSameThread()
                        .atMost(PATIENCE)
                        .untilAsserted(
                                () -> assertThat(Made.totalsOf(second.usage())).isEqualTo(events.totals()));
                await().pollInSameThread()
                        .atMost(PATIENCE)
                        .until(() -> second.balance("pending") == 0 && single.balance("pending") == 0);
                assertThat(second.usage()).isEqualTo(single.usage());
                assertThat(List.of(second.balance("mediated"), second.balance("suspended")))
                        .containsExactly((long) sender.size(), 0L);
                runTheMonthFromANodeWithOtherFiles(second, events);
            }
        }
    }

    @Test
    void shouldFinishTheCloseOfANodeThatIsLostAndKeepItsResultInTheTopics() throws Exception {
        Made calls = Made.of(CONFIGURATION, TrafficFormat.CSV, 1, 2000);
        Core expected = new Core(CONFIGURATION).send(calls.bytes());
        YearMonth march = YearMonth.of(2026, 3);
        Entry.Close close = new Entry.Close(march, System.currentTimeMillis(), LocalDate.of(2026, 4, 1));
        try (ServerProcess server = member("sealed", "sealed-a")) {
            server.send(calls.bytes());
            awaitSame(server, expected);
            try (DataDirectory data = DataDirectory.open(directory.resolve("sealed-b"));
                    ClusterNode lost = new ClusterNode(
                            new ClusterNode.Membership(broker.kafka(), "sealed", "sealed.records", 3),
                            data,
                            CONFIGURATION,
                            Telemetry.NONE,
                            new Upgrade())) {
                lost.start();
                lost.command(close);
            }
            await().atMost(PATIENCE)
                    .until(() -> broker.compacted("sealed-books-changelog").keySet().stream()
                            .anyMatch(key -> key.matches("result/2026-03/\\w+")));
            assertThat(server.terminate()).isZero();
        }
        try (ServerProcess server = member("sealed", "sealed-c")) {
            Filter carrier = Filter.of(march).withCarrier(288);
            assertThat(server.get("/v1/statement?period=2026-03&carrier=288"))
                    .isEqualTo(
                            StatementHtml.of(Statement.of(expected.apply(close).books(), march, carrier)));
        }
    }

    private static void runTheMonthFromANodeWithOtherFiles(ServerProcess member, Made history) throws IOException {
        Networks grown = Networks.of(12);
        Made fresh = Made.of(grown.read(), TrafficFormat.CSV, 5, 3000);
        Core expected = new Core(CONFIGURATION).send(history.bytes()).tick(7).send(fresh.bytes());
        try (ServerProcess third = ServerProcess.start(
                grown.writeTo(directory.resolve("grown")),
                directory.resolve("busy-c"),
                "--kafka",
                broker.address(),
                "--topic",
                "busy.records",
                "--cluster",
                "busy")) {
            assertThat(third.get("/health/ready") + third.log()).contains("configuration differs");
            third.send(Samples.join(history.bytes(), fresh.bytes()));
            await().pollInSameThread()
                    .atMost(PATIENCE)
                    .untilAsserted(() -> assertThat(member.json("/v1/suspense").findValuesAsText("position"))
                            .hasSameSizeAs(expected.suspense()));
            third.post("/v1/config/reload");
            assertThat(third.post("/v1/suspense/recycle").get("still_suspended").asInt())
                    .isZero();
            third.post("/v1/periods/2026-03/close");
            assertThat(third.usage())
                    .isEqualTo(expected.configure(grown.read()).recycle().usage());
            await().pollInSameThread()
                    .atMost(PATIENCE)
                    .until(() -> member.get("/health/ready").contains("configuration differs")
                            && member.get("/v1/periods").contains("closed"));
        }
    }

    private static CompletableFuture<Void> sendInBackground(ResendingSender sender, Client server, double share) {
        return CompletableFuture.runAsync(
                () -> sender.sendUpTo((int) (sender.size() * share), server, 40_000), task -> new Thread(task).start());
    }
}
