package io.offhook.upgrade;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.offhook.runtime.kafka.Kafka;
import io.offhook.store.Packer;
import io.offhook.testing.Broker;
import io.offhook.testing.Client;
import io.offhook.testing.Jar;
import io.offhook.testing.Networks;
import io.offhook.testing.ServerProcess;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.zip.GZIPInputStream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * A fixture is every message on the topics of a cluster. Those of the later releases are described in {@link Fixtures}. The first is of commit f86f6bc: it was sent
 * {@link #BEFORE}, and closed March. A line is a topic, a partition, an offset, and a key and a value in hex.
 */
class ClusterUpgradeIT {
    static final String CALLS = """
end_office,trunk_group,direction,seized,answered,released
PHX,1,terminating,2026-03-02T09:00:00,2026-03-02T09:00:00,2026-03-02T09:01:30
DEN,1,terminating,2026-03-02T09:00:00,2026-03-02T09:00:00,2026-03-02T09:05:00
PHX,1,terminating,2026-04-02T09:00:00,2026-04-02T09:00:00,2026-04-02T09:10:00
""";
    static final String OPENED =
            "end_office,trunk_group,circuit,event,time,direction\nDEN,1,7,iam,2026-04-03T10:00:00Z,originating\n";
    static final String BEFORE = CALLS + "SLC,1,terminating,2026-04-02T09:00:00,,2026-04-02T09:10:00\n" + OPENED;

    private static final Duration PATIENCE = Duration.ofSeconds(90);

    @TempDir
    Path directory;

    @Test
    void shouldCarryOnFromTheTopicsOfTheFirstRelease() throws Exception {
        try (Broker broker = new Broker(directory.resolve("broker"))) {
            restoreTopics(broker, "cluster-topics-1");
            try (ServerProcess node = node(broker)) {
                assertThat(lines(node)).containsExactly("2026-03 DEN 300", "2026-03 PHX 90", "2026-04 PHX 600");
                String march = node.get("/v1/charges?period=2026-03");

                node.send(CALLS + OPENED + "DEN,1,7,rel,2026-04-03T10:02:00Z,\n");
                // The open call has waited for over 72 hours by now, so its release may meet it in suspense.
                await().pollInSameThread()
                        .pollInterval(Duration.ofSeconds(1))
                        .atMost(PATIENCE)
                        .untilAsserted(() -> {
                            node.post("/v1/suspense/recycle");
                            assertThat(lines(node))
                                    .containsExactly(
                                            "2026-03 DEN 300", "2026-03 PHX 90", "2026-04 DEN 120", "2026-04 PHX 600");
                        });
                assertThat(List.of(node.balance("duplicate"), node.balance("suspended")))
                        .containsExactly(4L, 1L);
                assertThat(node.get("/v1/charges?period=2026-03")).isEqualTo(march);
                assertThat(node.json("/v1/explain/calls?period=2026-03").findValuesAsText("seconds"))
                        .containsExactlyInAnyOrder("300", "90");
                assertThat(node.terminate()).isZero();
            }
            try (ServerProcess node = node(broker)) {
                node.send(CALLS + OPENED + "DEN,1,7,rel,2026-04-03T10:02:00Z,\n");
                await().atMost(PATIENCE).until(() -> node.balance("duplicate") == 9);
                assertThat(lines(node))
                        .as("from the copy of the books that it kept")
                        .hasSize(4);

                node.post("/v1/reprocess?from=2026-03&note=upgrade");
                assertThat(lines(node))
                        .as("old records can be reprocessed")
                        .containsExactly("2026-03 DEN 300", "2026-03 PHX 90", "2026-04 DEN 120", "2026-04 PHX 600");
                assertThat(List.of(node.balance("duplicate"), node.balance("suspended"), node.balance("mediated")))
                        .containsExactly(9L, 1L, 5L);
            }
        }
    }

    /** Two nodes start together, and each finds the old topics. */
    @ParameterizedTest
    @CsvSource({"2, data-2-months", "3, data-3"})
    void shouldCarryOnFromTheTopicsOfALaterRelease(int format, String fixture) throws Exception {
        Fixtures.unpack(fixture, directory);
        try (Broker broker = new Broker(directory.resolve("broker"))) {
            restoreTopics(broker, "cluster-topics-" + format);

            try (ServerProcess one = launch(broker, "one");
                    ServerProcess two = launch(broker, "two")) {
                one.awaitReady();
                two.awaitReady();

                assertThat((one.log() + two.log()).split("Upgrade: done", -1)).hasSize(2);
                Fixtures.assertOpensWhole(
                        format, two, directory.resolve("sent"), directory.resolve("shown-by-cluster"));
            }
        }
    }

    /** The first node is killed in the middle, and the journal's topic ends with a close of March that nobody has applied. */
    @Test
    void shouldLeaveTheTopicsAsTheyWereUntilItIsDone() throws Exception {
        Fixtures.unpack("data-3", directory);
        try (Broker broker = new Broker(directory.resolve("broker"));
                KafkaProducer<byte[], byte[]> producer = broker.kafka().newProducer()) {
            restoreTopics(broker, "cluster-topics-3");
            byte[] close = new Packer()
                    .number(6)
                    .text("2026-03")
                    .number(System.currentTimeMillis())
                    .number(2)
                    .text("2026-04-03")
                    .toBytes();
            byte[] message = new Packer()
                    .number(3)
                    .number(1)
                    .number(7)
                    .flag(true)
                    .bytes(close)
                    .toBytes();
            Kafka.result(producer.send(new ProducerRecord<>("old.journal", 0, new byte[1], message)));
            Map<String, String> before = broker.compacted("old-books-changelog");

            try (ServerProcess node = launch(broker, "one")) {
                await().pollInterval(Duration.ofMillis(5))
                        .atMost(PATIENCE)
                        .until(() -> node.log().contains("Upgrade: reading the journal"));
                node.kill();
                if (!node.log().contains("Upgrade: writing the changelogs")) {
                    assertThat(broker.compacted("old-books-changelog")).isEqualTo(before);
                }
            }
            try (ServerProcess node = launch(broker, "one").awaitReady()) {
                await().atMost(PATIENCE)
                        .untilAsserted(() -> assertThat(node.json("/v1/periods").findValuesAsText("status"))
                                .startsWith("closed", "closed", "closed"));
                assertThat(node.get("/v1/notices")).contains("replayed-at-upgrade", "close 2026-03");
                Fixtures.assertShows(
                        node, directory.resolve("shown-by-cluster"), route -> route.contains("period=2026"));
                Fixtures.assertCallsAddUp(node);
            }
        }
    }

    private ServerProcess launch(Broker broker, String data) throws IOException {
        return ServerProcess.launch(
                Jar.QUICK,
                directory.resolve("config"),
                directory.resolve(data),
                "--kafka",
                broker.address(),
                "--cluster",
                "old");
    }

    private ServerProcess node(Broker broker) throws IOException {
        return ServerProcess.start(
                Networks.small().writeTo(directory.resolve("config")),
                directory.resolve("data"),
                "--kafka",
                broker.address(),
                "--cluster",
                "old");
    }

    private static List<String> lines(Client node) {
        List<String> lines = new ArrayList<>();
        node.json("/v1/usage")
                .forEach(line -> lines.add(line.get("period").asText() + " "
                        + line.get("end_office").asText() + " "
                        + line.get("seconds").asText()));
        return lines;
    }

    /** Journal messages must keep their offsets, so an old tick stands in for each transaction marker. */
    private static void restoreTopics(Broker broker, String name) throws IOException {
        Map<TopicPartition, OffsetAndMetadata> ends = new HashMap<>();
        try (InputStream fixture =
                        new GZIPInputStream(Files.newInputStream(Fixtures.STORED.resolve(name + ".txt.gz")));
                KafkaProducer<byte[], byte[]> producer = broker.kafka().newProducer();
                Admin admin = broker.kafka().newAdmin()) {
            Set<String> made = new HashSet<>();
            for (String line : new String(fixture.readAllBytes(), UTF_8).lines().toList()) {
                String[] words = line.split(" ", -1);
                TopicPartition partition = new TopicPartition(words[0], Integer.parseInt(words[1]));
                boolean journal = words[0].equals("old.journal");
                if (made.add(words[0])) {
                    Kafka.ensureTopic(admin, words[0], 2, Map.of("cleanup.policy", journal ? "delete" : "compact"));
                }
                byte[] key = HexFormat.of().parseHex(words[3]);
                for (long at = ends.getOrDefault(partition, new OffsetAndMetadata(0))
                                .offset();
                        journal && at < Long.parseLong(words[2]);
                        at++) {
                    Kafka.result(producer.send(new ProducerRecord<>(
                            words[0], partition.partition(), key, HexFormat.of().parseHex("02020000040600"))));
                }
                long offset = Kafka.result(producer.send(new ProducerRecord<>(
                                words[0],
                                partition.partition(),
                                key,
                                words[4].equals("null") ? null : HexFormat.of().parseHex(words[4]))))
                        .offset();
                if (journal) {
                    ends.put(partition, new OffsetAndMetadata(offset + 1));
                }
            }
            await().atMost(PATIENCE)
                    .ignoreExceptions()
                    .until(() -> Kafka.result(
                                    admin.alterConsumerGroupOffsets("old", ends).all())
                            == null);
        }
    }
}
