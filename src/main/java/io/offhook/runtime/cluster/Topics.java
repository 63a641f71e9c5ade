package io.offhook.runtime.cluster;

import io.offhook.config.Settings;
import io.offhook.model.call.Times;
import io.offhook.model.network.EndOffice;
import io.offhook.runtime.kafka.Kafka;
import io.offhook.text.Mistake;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;

/** A cluster's own topics. */
public record Topics(String cluster, int partitions) {
    public static final String BOOKS = "books";
    public static final String CIRCUITS = "circuits";
    public static final String IDENTITIES = "identities";

    /** Above every id that a single node gives, so that a migrated record keeps its own. */
    private static final long FIRST_ENTRY_ID = 1L << 56;

    /** Creates what is missing. A cluster keeps the number of partitions that it was created with. */
    static Topics ensure(Admin admin, String cluster, int partitions, Settings settings) {
        // Records that no node has applied yet must outlast any outage, and a node's wrong clock.
        long retentionMs = Math.max(settings.journalRetentionMs(), 30 * Times.DAY_MS);
        int actual = Kafka.ensureTopic(
                        admin,
                        journal(cluster),
                        partitions,
                        Map.of(
                                "retention.ms",
                                Long.toString(retentionMs),
                                "retention.bytes",
                                "-1",
                                "message.timestamp.type",
                                "LogAppendTime"))
                .partitions()
                .size();
        Topics topics = new Topics(cluster, actual);
        for (String store : List.of(BOOKS, CIRCUITS, IDENTITIES)) {
            if (Kafka.ensureTopic(
                                            admin,
                                            topics.changelog(store),
                                            actual,
                                            Map.of(
                                                    "cleanup.policy",
                                                    "compact",
                                                    "delete.retention.ms",
                                                    Long.toString(7 * Times.DAY_MS)))
                                    .partitions()
                                    .size()
                            != actual
                    || actual > EndOffice.LANES) {
                throw new Mistake("topic " + journal(cluster)
                        + " must keep the number of partitions it was created with, " + EndOffice.LANES + " at most");
            }
        }
        return topics;
    }

    static String journal(String cluster) {
        return cluster + ".journal";
    }

    public String journal() {
        return journal(cluster);
    }

    public String changelog(String store) {
        return changelog(cluster, store);
    }

    public static List<String> changelogs(String cluster) {
        return Stream.of(BOOKS, CIRCUITS, IDENTITIES)
                .map(store -> changelog(cluster, store))
                .toList();
    }

    private static String changelog(String cluster, String store) {
        return cluster + "-" + store + "-changelog";
    }

    public List<TopicPartition> partitionsOf(String topic) {
        return IntStream.range(0, partitions)
                .mapToObj(partition -> new TopicPartition(topic, partition))
                .toList();
    }

    ProducerRecord<byte[], byte[]> record(int partition, JournalMessage message) {
        return new ProducerRecord<>(journal(), partition, key(partition), message.toBytes());
    }

    /** A message's key is the partition it is meant for. */
    static byte[] key(int partition) {
        return new byte[] {(byte) partition};
    }

    public static long entryId(int partition, long offset) {
        return FIRST_ENTRY_ID | offset << Byte.SIZE | partition;
    }

    public static int partitionOf(long entryId) {
        return (int) entryId & 0xFF;
    }

    public static long offsetOf(long entryId) {
        return (entryId & ~FIRST_ENTRY_ID) >>> Byte.SIZE;
    }
}
