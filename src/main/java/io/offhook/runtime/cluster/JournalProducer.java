package io.offhook.runtime.cluster;

import io.offhook.config.Configuration;
import io.offhook.core.batch.Batch;
import io.offhook.core.batch.BatchDecoder;
import io.offhook.core.entry.CorrectionStep;
import io.offhook.core.entry.Entry;
import io.offhook.core.entry.Ownership;
import io.offhook.core.state.SharedState;
import io.offhook.input.chunk.Buffers;
import io.offhook.runtime.kafka.Kafka;
import io.offhook.runtime.node.NotReady;
import java.time.Duration;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.apache.kafka.clients.producer.KafkaProducer;

/** Sends a node's entries to the cluster's journal topic, in order, each to the partitions that it concerns. */
final class JournalProducer implements AutoCloseable {
    private final Topics topics;
    private final KafkaProducer<byte[], byte[]> producer;
    private final PartitionSplitter splitter;
    private final ExecutorService sender =
            Executors.newSingleThreadExecutor(task -> new Thread(task, "offhook-sender"));

    /** What was queued before a failure must not be sent after it, or a stream would have a hole. */
    private final AtomicLong failures = new AtomicLong();

    JournalProducer(Kafka kafka, Topics topics) {
        this.topics = topics;
        this.producer = kafka.newPatientProducer();
        this.splitter = new PartitionSplitter(topics.partitions(), BatchDecoder::forRouting);
    }

    /** Completes with the entry's count of records once every in-sync replica has it. */
    CompletableFuture<Integer> submit(
            Entry entry, Supplier<Configuration> configuration, Supplier<SharedState> shared) {
        long failuresBefore = failures.get();
        return CompletableFuture.completedFuture(entry)
                .thenComposeAsync(
                        queued -> failures.get() == failuresBefore
                                ? route(queued, configuration.get(), shared)
                                : CompletableFuture.failedFuture(new NotReady("Kafka did not take earlier records")),
                        sender);
    }

    /** Sends one message, behind all that have been submitted. */
    CompletableFuture<Boolean> send(int partition, JournalMessage message) {
        return CompletableFuture.completedFuture(message)
                .thenComposeAsync(queued -> produce(partition, queued), sender);
    }

    /** A cursor is dropped: it could not be atomic with records in other partitions, so a source is simply read again. */
    private CompletableFuture<Integer> route(Entry entry, Configuration configuration, Supplier<SharedState> shared) {
        Map<Integer, Entry> byPartition = new TreeMap<>();
        int count = 0;
        if (entry instanceof Entry.Records records) {
            Batch batch = splitter.decode(records.chunk(), configuration);
            splitter.split(batch)
                    .forEach((partition, chunk) -> byPartition.put(partition, new Entry.Records(chunk, null)));
            count = batch.records();
        } else if (entry instanceof Entry.Correct correct && correct.step() instanceof CorrectionStep.Part part) {
            SharedState state = shared.get();
            IntStream.range(0, topics.partitions())
                    .forEach(partition -> byPartition.put(
                            partition,
                            new Entry.Correct(
                                    part.shareOf(new Ownership(partition, topics.partitions(), true), state))));
        } else if (!(entry instanceof Entry.Cursor)) {
            IntStream.range(0, entry instanceof Entry.Tick ? topics.partitions() : 1)
                    .forEach(partition -> byPartition.put(partition, entry));
        }
        CompletableFuture<Integer> sent = CompletableFuture.completedFuture(count);
        for (Map.Entry<Integer, Entry> part : byPartition.entrySet()) {
            sent = sent.thenCombine(
                    produce(part.getKey(), JournalMessage.Apply.of(part.getValue())), (records, done) -> records);
        }
        if (entry instanceof Entry.Records records) {
            Buffers.release(records.chunk().bytes());
        }
        return sent;
    }

    private CompletableFuture<Boolean> produce(int partition, JournalMessage message) {
        CompletableFuture<Boolean> held = new CompletableFuture<>();
        var unused = producer.send(topics.record(partition, message), (where, failure) -> {
            if (failure == null) {
                held.complete(true);
            } else {
                failures.incrementAndGet();
                held.completeExceptionally(
                        new NotReady("Kafka did not take the records: " + NotReady.describe(failure)));
            }
        });
        return held;
    }

    @Override
    public void close() {
        sender.shutdown();
        producer.close(Duration.ofSeconds(10));
        sender.shutdownNow();
    }
}
