package io.offhook.upgrade;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.offhook.core.entry.CorrectionStep;
import io.offhook.core.entry.Entry;
import io.offhook.runtime.cluster.JournalMessage;
import io.offhook.runtime.kafka.Kafka;
import io.offhook.store.Packer;
import io.offhook.store.Unpacker;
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
import java.util.function.Consumer;
import java.util.zip.GZIPInputStream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * A fixture is every message on the topics of a cluster. Those of the later releases are described in {@link Fixtures}. The first is of commit f86f6bc: it was sent
 * {@link #BEFORE}, and closed March. A line is a topic, a partition, an offset, and a key and a value in hex.
 */
@Execution(ExecutionMode.CONCURRENT)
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

    /** The withdrawal takes 600 s from January at DEN, and 120 s at PHX. February has 180 s of late usage there. */
    @ParameterizedTest
    @CsvSource({"2, data-2-months", "3, data-3"})
    void shouldFinishASwapThatOnlyOnePartitionHadApplied(int format, String fixture) throws Exception {
        Fixtures.unpack(fixture, directory);
        try (Broker broker = new Broker(directory.resolve("broker"))) {
            restore(broker, untilHalfSwapped(Message.all("cluster-topics-" + format)));

            try (ServerProcess node = launch(broker, "one").awaitReady()) {
                assertThat(node.json("/v1/usage?basis=corrected").findValuesAsText("seconds"))
                        .containsExactly("1200", "780");
                assertThat(node.balance("withdrawn")).isEqualTo(2);
                assertThat(node.get("/v1/notices"))
                        .contains("replayed-at-upgrade", "withdraw")
                        .doesNotContain("read-differently");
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

    /** One message of a fixture. Its value is null if it deletes its key. */
    @SuppressWarnings("ArrayRecordComponent")
    private record Message(TopicPartition place, long offset, byte[] key, byte[] value) {
        static List<Message> all(String fixture) throws IOException {
            try (InputStream in =
                    new GZIPInputStream(Files.newInputStream(Fixtures.STORED.resolve(fixture + ".txt.gz")))) {
                return new String(in.readAllBytes(), UTF_8)
                        .lines()
                        .map(line -> line.split(" ", -1))
                        .map(words -> new Message(
                                new TopicPartition(words[0], Integer.parseInt(words[1])),
                                Long.parseLong(words[2]),
                                HexFormat.of().parseHex(words[3]),
                                words[4].equals("null") ? null : HexFormat.of().parseHex(words[4])))
                        .toList();
            }
        }

        boolean isJournaled() {
            return place.topic().equals("old.journal");
        }

        boolean isSwap() {
            return isJournaled()
                    && JournalMessage.fromBytes(value, new Upgrade()) instanceof JournalMessage.Apply apply
                    && apply.entry() instanceof Entry.Correct correct
                    && correct.step() instanceof CorrectionStep.Swap;
        }

        /** The offset in the journal that the books have reached, if this ends one of their commits; else -1. */
        long applied() {
            return new String(key, UTF_8).equals("applied-offset") ? new Unpacker(value, 1).number() : -1;
        }
    }

    /** The journal and the books, as they were when partition 0 had applied the swap and partition 1 had not. */
    private static List<Message> untilHalfSwapped(List<Message> all) {
        List<Message> kept = new ArrayList<>();
        for (Message swap : all.stream().filter(Message::isSwap).toList()) {
            int partition = swap.place.partition();
            TopicPartition books = new TopicPartition("old-books-changelog", partition);
            List<Message> commits = all.stream()
                    .filter(each -> each.place.equals(books) && each.applied() >= 0)
                    .toList();
            int before = (int) commits.stream()
                    .filter(commit -> commit.applied() < swap.offset)
                    .count();
            Message last = commits.get(partition == 0 ? before : before - 1);
            all.stream()
                    .filter(each -> (each.place.equals(books) && each.offset <= last.offset)
                            || (each.place.equals(swap.place) && each.offset <= Math.max(swap.offset, last.applied())))
                    .forEach(kept::add);
        }
        return kept;
    }

    /** Also gives the cluster its place at the journal's end. */
    private static void restoreTopics(Broker broker, String fixture) throws IOException {
        Map<TopicPartition, OffsetAndMetadata> ends = restore(broker, Message.all(fixture));
        try (Admin admin = broker.kafka().newAdmin()) {
            await().atMost(PATIENCE)
                    .ignoreExceptions()
                    .until(() -> Kafka.result(
                                    admin.alterConsumerGroupOffsets("old", ends).all())
                            == null);
        }
    }

    /** Journal messages must keep their offsets, so an old tick stands in for each transaction marker. Gives the journal's ends. */
    private static Map<TopicPartition, OffsetAndMetadata> restore(Broker broker, List<Message> messages) {
        Map<TopicPartition, OffsetAndMetadata> ends = new HashMap<>();
        try (KafkaProducer<byte[], byte[]> producer = broker.kafka().newProducer();
                Admin admin = broker.kafka().newAdmin()) {
            Set<String> made = new HashSet<>();
            for (Message message : messages) {
                TopicPartition place = message.place;
                if (made.add(place.topic())) {
                    Kafka.ensureTopic(
                            admin,
                            place.topic(),
                            2,
                            Map.of("cleanup.policy", message.isJournaled() ? "delete" : "compact"));
                }
                Consumer<byte[]> send = value -> Kafka.result(
                        producer.send(new ProducerRecord<>(place.topic(), place.partition(), message.key, value)));
                if (message.isJournaled()) {
                    for (long at = ends.getOrDefault(place, new OffsetAndMetadata(0))
                                    .offset();
                            at < message.offset;
                            at++) {
                        send.accept(HexFormat.of().parseHex("02020000040600"));
                    }
                    ends.put(place, new OffsetAndMetadata(message.offset + 1));
                }
                send.accept(message.value);
            }
        }
        return ends;
    }
}
