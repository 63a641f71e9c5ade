package io.offhook.upgrade;

import io.offhook.core.entry.CorrectionStep;
import io.offhook.core.entry.EarlierEntries;
import io.offhook.core.entry.Entry;
import io.offhook.core.entry.Ownership;
import io.offhook.core.state.SharedState;
import io.offhook.runtime.cluster.AppliedOffset;
import io.offhook.runtime.cluster.JournalMessage;
import io.offhook.runtime.cluster.TopicEntries;
import io.offhook.runtime.cluster.Topics;
import io.offhook.runtime.disk.DataDirectory;
import io.offhook.runtime.disk.Disk;
import io.offhook.runtime.kafka.Kafka;
import io.offhook.runtime.kafka.KafkaWatch;
import io.offhook.runtime.node.NotReady;
import io.offhook.store.Store;
import io.offhook.store.Unpacker;
import io.offhook.text.Mistake;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.ApplicationRecoverableException;
import org.apache.kafka.common.serialization.ByteArraySerializer;

/**
 * Upgrades a cluster. One node copies the changelogs to its disk, converts the copy, and writes what has changed back in one
 * transaction. Kafka Streams then applies whatever is left in the journal's topic.
 */
final class ClusterUpgrade {
    /** The longest that brokers allow by default. */
    private static final int TRANSACTION_MS = 900_000;

    private final EarlierEntries earlier;
    private long nextTryMs;

    ClusterUpgrade(EarlierEntries earlier) {
        this.earlier = earlier;
    }

    /** Does what is due now, and says whether all is done. */
    boolean step(Kafka kafka, Topics topics, DataDirectory data, List<byte[]> standings) throws IOException {
        if (standings.size() < topics.partitions()) {
            requireNoMigrationWaiting(kafka, topics);
        }
        if (standings.stream().noneMatch(OldStanding::is)) {
            data.markCurrent();
            return true;
        }
        if (System.currentTimeMillis() >= nextTryMs) {
            boolean running = hasNodesRunning(kafka, topics);
            if (running) {
                Progress.LOG.warn("Upgrade: waiting for every node of the earlier release to stop");
            } else {
                convert(kafka, topics, data.scratch().resolve("upgrade"));
            }
            // After its turn a node only waits to see the result, its own or another's.
            nextTryMs = System.currentTimeMillis() + (running ? 3000 : TRANSACTION_MS);
        }
        return false;
    }

    private void requireNoMigrationWaiting(Kafka kafka, Topics topics) {
        try (KafkaConsumer<byte[], byte[]> reader = kafka.newReader()) {
            if (Kafka.firstFrom(reader, new TopicPartition(topics.journal(), 0), 0)
                    .filter(first -> new Unpacker(first.value()).number() < SharedState.FORMAT)
                    .filter(first -> JournalMessage.fromBytes(first.value(), earlier) instanceof JournalMessage.Restore)
                    .isPresent()) {
                throw new Mistake("an earlier release migrated a node into cluster " + topics.cluster()
                        + ", which has not taken it in yet: run 'offhook migrate' again, under another cluster name");
            }
        }
    }

    private static boolean hasNodesRunning(Kafka kafka, Topics topics) {
        try (Admin admin = kafka.newAdmin()) {
            return Kafka.hasMembers(admin, topics.cluster());
        }
    }

    /** Of nodes that start together, the last to take the transaction's id fences the others off. */
    private void convert(Kafka kafka, Topics topics, Path scratch) throws IOException {
        Map<String, Object> config = kafka.producerConfig();
        config.put("transactional.id", topics.cluster() + "-upgrade");
        config.put("max.block.ms", TRANSACTION_MS);
        config.put("transaction.timeout.ms", TRANSACTION_MS);
        Disk.deleteTree(scratch);
        try (KafkaProducer<byte[], byte[]> producer =
                        new KafkaProducer<>(config, new ByteArraySerializer(), new ByteArraySerializer());
                ChangelogCopy copy = new ChangelogCopy(topics, scratch)) {
            producer.initTransactions();
            copy.read(kafka);
            byte[] standing = copy.books().get(SharedState.KEY);
            if (standing != null && OldStanding.is(standing)) {
                convert(kafka, topics, copy, scratch);
                commit(producer, copy);
            }
        } finally {
            Disk.deleteTree(scratch);
        }
    }

    private static void commit(KafkaProducer<byte[], byte[]> producer, ChangelogCopy copy) {
        try {
            producer.beginTransaction();
            copy.writeChanges(producer);
            producer.commitTransaction();
            Progress.LOG.info("Upgrade: done");
        } catch (KafkaException failed) {
            if (!(failed instanceof ApplicationRecoverableException
                    || failed.getCause() instanceof ApplicationRecoverableException)) {
                throw failed;
            }
            Progress.LOG.warn("Upgrade: waiting for the node that has taken it over ({})", NotReady.describe(failed));
        }
    }

    private void convert(Kafka kafka, Topics topics, ChangelogCopy copy, Path scratch) throws IOException {
        Progress progress = new Progress("converting the books", "values");
        Set<Integer> unaltered = new TreeSet<>();
        copy.partitions().forEach(store -> unaltered.addAll(BooksUpgrade.convert(store, progress)));
        unaltered.forEach(copy.identities::alter);

        long[] unapplied = firstUnapplied(kafka, topics, copy);
        TailReport report = new TailReport();
        for (int partition = 0; partition < topics.partitions(); partition++) {
            Store store = copy.partitions().get(partition);
            if (store.get(SharedState.KEY) != null) {
                BooksUpgrade books = new BooksUpgrade(
                        store, new Ownership(partition, topics.partitions(), true), copy.identities.seen(), scratch);
                takeTail(kafka, new TopicPartition(topics.journal(), partition), unapplied[partition], books, report);
            }
        }
        try (TopicEntries entries = new TopicEntries(kafka, topics, earlier)) {
            Rereading.run(
                    copy.books(),
                    entries,
                    id -> Topics.offsetOf(id) < unapplied[Topics.partitionOf(id)],
                    copy.identities,
                    scratch);
        }
        report.toHistory().write(copy.books());
    }

    /** The books of format 1 did not keep their own place in the journal. */
    private static long[] firstUnapplied(Kafka kafka, Topics topics, ChangelogCopy copy) {
        try (Admin admin = kafka.newAdmin()) {
            Map<TopicPartition, Long> committed = KafkaWatch.committed(admin, topics.cluster());
            return topics.partitionsOf(topics.journal()).stream()
                    .mapToLong(partition -> Math.max(
                            committed.getOrDefault(partition, 0L),
                            AppliedOffset.read(copy.partitions().get(partition.partition()))
                                    .map(applied -> applied.offset() + 1)
                                    .orElse(0L)))
                    .toArray();
        }
    }

    /**
     * Settles a correction that was under way, whose parts hold old values. It is swapped in if partition 0 has passed its swap
     * on, and otherwise dropped. Once it has ended, Kafka Streams passes its steps over.
     */
    private void takeTail(Kafka kafka, TopicPartition partition, long from, BooksUpgrade books, TailReport report) {
        try (KafkaConsumer<byte[], byte[]> reader = kafka.newReader()) {
            reader.assign(List.of(partition));
            reader.seek(partition, from);
            Kafka.readToEnd(reader, message -> {
                if (JournalMessage.fromBytes(message.value(), earlier) instanceof JournalMessage.Apply apply) {
                    if (!(apply.entry() instanceof Entry.Correct correct)) {
                        report.add(apply.entry());
                    } else if (!apply.relay() && !(correct.step() instanceof CorrectionStep.Begin)) {
                        books.apply(Topics.entryId(partition.partition(), message.offset()), correct);
                        report.add(correct);
                    }
                }
            });
        }
        books.finish();
    }
}
