package io.offhook;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import io.offhook.cli.generate.Profile;
import io.offhook.cli.generate.TrafficFormat;
import io.offhook.core.entry.Ownership;
import io.offhook.model.network.EndOffice;
import io.offhook.runtime.kafka.Kafka;
import io.offhook.testing.Broker;
import io.offhook.testing.Captures;
import io.offhook.testing.Client;
import io.offhook.testing.Jar;
import io.offhook.testing.Made;
import io.offhook.testing.Networks;
import io.offhook.testing.Samples;
import io.offhook.testing.ServerProcess;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.time.Instant;
import java.time.YearMonth;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.RecordsToDelete;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.awaitility.core.ThrowingRunnable;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What brokers, backups and other readers can do to a node on a topic, and to a cluster. */
class KafkaFaultsIT {
    private static final Duration PATIENCE = Duration.ofSeconds(Integer.getInteger("patience", 90));
    private static final Networks NETWORK = Networks.of(4);
    private static final List<String> CALLS = Made.of(
                    NETWORK.read(),
                    TrafficFormat.JSONL,
                    Profile.days(NETWORK.read().network(), 1, 4000, Made.MARCH, 20)
                            .flawless())
            .lines();

    @TempDir
    static Path shared;

    private static Broker broker;

    @TempDir
    Path directory;

    @BeforeAll
    static void startBroker() throws IOException {
        broker = new Broker(shared);
    }

    @AfterAll
    static void stopBroker() {
        broker.close();
    }

    private ServerProcess start(String data, String topic, Object... more) throws IOException {
        Path configuration = directory.resolve("config");
        return ServerProcess.start(
                Files.exists(configuration) ? configuration : NETWORK.writeTo(configuration),
                directory.resolve(data),
                Jar.command(List.of("--kafka", broker.address(), "--topic", topic), more)
                        .toArray());
    }

    private ServerProcess node(String data, String topic, Object... more) throws IOException {
        return start(
                data,
                topic,
                Jar.command(List.of("--publish-prefix", topic), more).toArray());
    }

    private ServerProcess member(String cluster) throws IOException {
        return start("data", cluster + ".records", "--cluster", cluster, "--partitions", 2);
    }

    private static void eventually(ThrowingRunnable check) {
        await().pollInSameThread().atMost(PATIENCE).ignoreExceptions().untilAsserted(check);
    }

    private static void awaitBalance(Client server, String place, long records) {
        eventually(() -> assertThat(server.balance(place)).as(place).isEqualTo(records));
    }

    @Test
    void shouldReadAgainAndPublishAgainAfterARestore() throws IOException {
        String backup;
        try (ServerProcess server = node("data", "restored")) {
            broker.produce("restored", 0, CALLS.subList(0, 1000));
            awaitBalance(server, "read", 1000);
            backup = server.post("/v1/backup").get("backup").asText();
            broker.produce("restored", 1, CALLS.subList(1000, 3000));
            awaitBalance(server, "read", 3000);
            closeAndAwaitItsBills(server);
        }
        try (ServerProcess server = node(backup, "restored")) {
            eventually(() -> assertThat(broker.compacted("restored.periods"))
                    .as("the close that the backup lacks")
                    .isEmpty());
            awaitBalance(server, "read", 3000);
            server.send(String.join("\n", CALLS.subList(3000, 4000)));
            closeAndAwaitItsBills(server);
        }
    }

    @Test
    void shouldTakeBackThePublishedBillsOfAReopenedPeriod() throws IOException {
        String coming = YearMonth.now(ZoneOffset.UTC).plusMonths(1).toString();
        try (ServerProcess server = node("data", "reopened")) {
            server.send(String.join("\n", CALLS.subList(0, 20)).replace("2026-03", coming));
            server.post("/v1/periods/" + coming + "/close");
            eventually(() -> assertThat(broker.compacted("reopened.periods")).containsKey(coming));
            server.post("/v1/periods/" + coming + "/reopen?note=early");
            eventually(() -> assertThat(broker.compacted("reopened.periods")).isEmpty());
        }
    }

    private static void closeAndAwaitItsBills(Client server) {
        server.post("/v1/periods/2026-03/close");
        long minutes = server.json("/v1/usage").findValues("minutes").stream()
                .mapToLong(JsonNode::asLong)
                .sum();
        eventually(() -> assertThat(broker.compacted("restored.periods").get("2026-03"))
                .containsPattern("\"minutes\":" + minutes + "\\b"));
    }

    @Test
    void shouldReadNewMessagesAtOffsetsThatABrokerHasUsedBefore() throws IOException {
        Path log = broker.logs().resolve("cut-0/00000000000000000000.log");
        broker.produce("cut", 0, CALLS.subList(0, 500));
        long kept = Files.size(log);
        broker.produce("cut", 0, CALLS.subList(500, 1000));
        try (ServerProcess server = node("data", "cut")) {
            awaitBalance(server, "mediated", 1000);
        }
        broker.stop();
        try (FileChannel file = FileChannel.open(log, StandardOpenOption.WRITE)) {
            file.truncate(kept);
        }
        Files.deleteIfExists(broker.logs().resolve(".kafka_cleanshutdown"));
        broker.start();
        broker.produce("cut", 0, CALLS.subList(1000, 2000));
        try (ServerProcess server = node("data", "cut")) {
            awaitBalance(server, "mediated", 2000);
            assertThat(server.balance("duplicate"))
                    .as("the epochs say where the log was cut")
                    .isZero();
        }
    }

    @Test
    void shouldReadATopicThatIsMadeAnewFromItsStart() throws IOException {
        broker.produce("anew", 0, CALLS.subList(0, 100));
        try (ServerProcess server = node("data", "anew")) {
            awaitBalance(server, "mediated", 100);
            Jar.exec("kill", "-STOP", server.process().pid());
            broker.administer(admin -> admin.deleteTopics(List.of("anew")).all());
            eventually(() -> broker.produce("anew", 0, CALLS.subList(100, 1000)));
            Jar.exec("kill", "-CONT", server.process().pid());
            awaitBalance(server, "mediated", 1000);
            assertThat(server.get("/v1/notices")).contains("feed-gap", "made anew");
        }
    }

    @Test
    void shouldGiveEveryMessageToEachOfTwoNodesWhateverTheGroupProtocol() throws IOException {
        Path properties = Files.writeString(directory.resolve("client.properties"), "group.protocol=consumer\n");
        try (ServerProcess one = node("one", "both");
                ServerProcess other =
                        start("other", "both", "--publish-prefix", "other", "--kafka-properties", properties)) {
            broker.produce("both", 0, CALLS.subList(0, 500));
            broker.produce("both", 3, CALLS.subList(500, 1000));
            awaitBalance(one, "read", 1000);
            awaitBalance(other, "read", 1000);
        }
    }

    @Test
    void shouldRaiseANoticeForMessagesThatRetentionTookFirst() throws IOException {
        broker.produce("trimmed", 0, CALLS.subList(0, 100));
        try (ServerProcess server = node("data", "trimmed")) {
            awaitBalance(server, "read", 100);
            server.terminate();
        }
        broker.produce("trimmed", 0, CALLS.subList(100, 400));
        broker.administer(admin -> admin.deleteRecords(
                        Map.of(new TopicPartition("trimmed", 0), RecordsToDelete.beforeOffset(250)))
                .all());
        try (ServerProcess server = node("data", "trimmed")) {
            awaitBalance(server, "read", 250);
            assertThat(server.get("/v1/notices")).contains("feed-gap", "offsets 100 to 249");
            assertThat(server.metric("offhook_notices{kind=\"feed-gap\"")).isEqualTo(1);
        }
    }

    @Test
    void shouldApplyNothingTwiceOnceTheBrokersHaveForgottenTheClustersOffsets() throws IOException {
        Map<String, Long> balance;
        Networks.of(2).writeTo(directory.resolve("config"));
        broker.produce("idle.records", 0, CALLS.subList(0, 1000));
        try (ServerProcess server = member("idle")) {
            awaitBalance(server, "read", 1000);
            server.post("/v1/suspense/write-off?all=true&note=unknown");
            NETWORK.writeTo(directory.resolve("config"));
            server.post("/v1/config/reload");
            balance = server.api().balance();
            assertThat(balance.get("written_off")).isPositive();
            server.terminate();
        }
        eventually(() -> broker.administer(
                admin -> admin.deleteConsumerGroups(List.of("idle")).all()));
        broker.produce("idle.records", 0, CALLS.subList(1000, 1001));
        try (ServerProcess server = member("idle")) {
            awaitBalance(server, "read", 1001);
            server.post("/v1/periods/2026-03/close");
            assertThat(List.of(server.balance("read"), server.balance("mediated")))
                    .containsExactly(1001L, balance.get("mediated") + 1);
        }
    }

    @Test
    void shouldKeepCountingThroughAnAbortedTransactionALargeRecycleAndALostTopic() throws IOException {
        Networks.of(1).with("offhook.yaml", "reorder_window_seconds: 1").writeTo(directory.resolve("config"));
        try (ServerProcess server = member("tough")) {
            abortATransaction("tough.records");
            eventually(
                    () -> assertThat(server.metric("offhook_kafka_lag_records")).isZero());
            server.send(callsOnOneCircuit("OFFCAZ00000", 1));
            awaitBalance(server, "mediated", 2);

            // Unknown offices wait in partition 0, so this one's records must travel.
            String office = Stream.of("OFFCCO00001", "OFFCID00002", "OFFCAZ00003")
                    .filter(name -> Ownership.shardOf(EndOffice.laneOf(name), 2) == 1)
                    .findFirst()
                    .orElseThrow();
            server.send(callsOnOneCircuit(office, 41_000));
            awaitBalance(server, "suspended", 82_000);
            NETWORK.writeTo(directory.resolve("config"));
            server.post("/v1/config/reload");
            server.post("/v1/suspense/recycle");
            awaitBalance(server, "mediated", 82_002);

            broker.administer(
                    admin -> admin.deleteTopics(List.of("tough.records")).all());
            eventually(() -> assertThat(server.get("/v1/notices")).contains("made anew"));
            broker.produce("tough.records", 0, CALLS.subList(0, 10));
            awaitBalance(server, "mediated", 82_012);
        }
    }

    @Test
    void shouldBeUnreadyWhileItMakesNoProgress() throws IOException {
        Networks.of(4).with("offhook.yaml", "stall_seconds: 8").writeTo(directory.resolve("config"));
        try (ServerProcess server = member("stuck")) {
            server.send(String.join("\n", CALLS.subList(0, 100)));
            eventually(() -> server.post("/v1/periods/2026-03/close"));

            broker.produce("stuck.journal", 1, List.of("~"));
            eventually(() -> assertThat(server.request("GET", "/health/ready").body())
                    .contains("not ready", "has not got past offset", "stuck.journal-1"));
        }
    }

    @Test
    void shouldFindTheCallsThatAClusterStillHoldsAndThoseThatItHasReprocessed() throws IOException {
        Networks.small().with("offhook.yaml", "reorder_window_seconds: 0").writeTo(directory.resolve("config"));
        try (ServerProcess server = member("finding")) {
            server.send(Samples.HEADER
                    + Samples.call("DEN", 77, "originating", "6025550101", "4805550102", "2026-03-02", 60));
            server.send("""
          end_office,trunk_group,circuit,event,time,sender,direction,calling,called
          PHX,1,7,iam,2026-03-03T09:05:00,carrier,terminating,2125550143,6025550101
          PHX,1,7,anm,2026-03-03T09:05:09,office,,,
          """);
            eventually(() -> assertThat(server.json("/v1/calls?open=true").findValuesAsText("answered"))
                    .containsExactly("2026-03-03T09:05:09-07:00"));

            Files.writeString(
                    directory.resolve("config/trunk-groups.csv"),
                    "DEN,77,direct,ss7,0555\n",
                    StandardOpenOption.APPEND);
            server.post("/v1/config/reload");
            server.post("/v1/reprocess?note=added");
            eventually(
                    () -> assertThat(server.json("/v1/calls?number=6025550101").findValuesAsText("fate"))
                            .containsExactly("mediated", "pending"));
        }
    }

    @Test
    void shouldMeasureATrunkBetweenTwoOwnOfficesInBothTheirPartitions() throws IOException {
        Networks.small()
                .replacing("end-offices.csv", "5-1-2", "7-1-1")
                .replacing("trunk-groups.csv", "DEN,1,direct,ss7,0288,,7-1-2", "DEN,1,direct,ss7,0288,,5-1-1")
                .with("offhook.yaml", "reorder_window_seconds: 1")
                .writeTo(directory.resolve("config"));
        int partitions = IntStream.range(2, 9)
                .filter(count -> Ownership.shardOf(EndOffice.laneOf("PHX"), count)
                        != Ownership.shardOf(EndOffice.laneOf("DEN"), count))
                .findFirst()
                .orElseThrow();
        try (ServerProcess server = start("data", "own.records", "--cluster", "own", "--partitions", partitions)) {
            assertThat(server.send(Captures.oneCall(Captures.Framing.M3UA).pcap()))
                    .isEqualTo(5);
            eventually(() -> assertThat(server.json("/v1/usage").findValuesAsText("seconds"))
                    .containsExactlyInAnyOrder("61.25", "57.25"));
            awaitBalance(server, "mediated", 5);
            assertThat(server.balance("read")).isEqualTo(5);
        }
    }

    private static void abortATransaction(String topic) {
        Map<String, Object> config = broker.kafka().producerConfig();
        config.put("transactional.id", "aborter");
        try (KafkaProducer<byte[], byte[]> producer =
                new KafkaProducer<>(config, new ByteArraySerializer(), new ByteArraySerializer())) {
            producer.initTransactions();
            producer.beginTransaction();
            CALLS.subList(0, 5)
                    .forEach(call ->
                            Kafka.result(producer.send(new ProducerRecord<>(topic, 0, null, call.getBytes(UTF_8)))));
            producer.abortTransaction();
        }
    }

    private static String callsOnOneCircuit(String office, int calls) {
        String padding = "x".repeat(120);
        return IntStream.range(0, 2 * calls)
                .mapToObj(i -> office + ",101,1," + (i % 2 == 0 ? "iam" : "rel") + ",originating,"
                        + Instant.ofEpochMilli(Captures.START_MS + i * 10_000L) + "," + padding)
                .collect(joining("\n", "end_office,trunk_group,circuit,event,direction,time,remark\n", "\n"));
    }
}
