package io.offhook.runtime.cluster;

import io.offhook.config.Configuration;
import io.offhook.core.shard.Batch;
import io.offhook.core.shard.Entry;
import io.offhook.core.shard.Ownership;
import io.offhook.core.shard.Receipt;
import io.offhook.core.shard.RecordRereader;
import io.offhook.core.shard.RecycleGroups;
import io.offhook.core.shard.Shard;
import io.offhook.core.shard.ShardOptions;
import io.offhook.core.shard.Suspended;
import io.offhook.core.supervision.CircuitMemory;
import io.offhook.core.usage.Periods;
import io.offhook.core.usage.SharedState;
import io.offhook.runtime.node.Telemetry;
import io.offhook.store.Packer;
import io.offhook.store.Store;
import io.offhook.store.Unpacker;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.kafka.streams.processor.api.ContextualProcessor;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.processor.api.RecordMetadata;
import org.jspecify.annotations.Nullable;

/**
 * Hosts one shard in a Kafka Streams task. After each message the shard's state is all in the state stores, so it
 * commits with the message's offset, and any node can take the task over.
 */
final class ShardProcessor extends ContextualProcessor<byte[], byte[], byte[], byte[]> {
    /** The ids of the last commands applied. */
    static final String APPLIED = "applied";

    private static final int COMMANDS_REMEMBERED = 256;
    private static final int RECEIPTS_TRIMMED_AT_ONCE = 1000;

    private final int partitions;
    private final Telemetry telemetry;
    private final Map<Integer, Boolean> needsTicks;
    private final PartitionSplitter splitter;
    private @Nullable Hosted hosted;

    private record Hosted(Store store, StreamsIdentities identities, Shard shard) {}

    /**
     * @param needsTicks where this node's tasks say, by partition, whether they wait for time to pass
     */
    ShardProcessor(int partitions, Telemetry telemetry, Map<Integer, Boolean> needsTicks) {
        this.partitions = partitions;
        this.telemetry = telemetry;
        this.needsTicks = needsTicks;
        this.splitter = new PartitionSplitter(partitions);
    }

    @Override
    public void init(ProcessorContext<byte[], byte[]> context) {
        super.init(context);
        hosted = null;
        needsTicks.put(partition(), true);
    }

    @Override
    public void close() {
        needsTicks.remove(partition());
    }

    @Override
    public void process(Record<byte[], byte[]> record) {
        long offset = context().recordMetadata().map(RecordMetadata::offset).orElseThrow();
        Optional<AppliedOffset> last = AppliedOffset.read(hosted().store());
        if (last.isEmpty() || !last.get().covers(offset, record.timestamp())) {
            new AppliedOffset(
                            partition(),
                            offset,
                            Math.max(
                                    record.timestamp(),
                                    last.map(AppliedOffset::timestamp).orElse(0L)))
                    .write(hosted().store());
            onMessage(Topics.entryId(partition(), offset), JournalMessage.fromBytes(record.value()));
        }
    }

    private void onMessage(long id, JournalMessage message) {
        Shard shard = hosted().shard();
        if (message instanceof JournalMessage.Restore restore) {
            hosted().store().put(restore.key(), restore.value());
            hosted = null;
        } else if (message instanceof JournalMessage.RestoreIdentities identities) {
            for (ByteBuffer pairs = ByteBuffer.wrap(identities.pairs()); pairs.hasRemaining(); ) {
                hosted().identities().add(identities.hour(), pairs.getLong(), pairs.getLong());
            }
        } else if (message instanceof JournalMessage.Initial initial
                && shard.configuration().isEmpty()) {
            apply(id, new Entry.Configure(initial.files()));
        } else if (message instanceof JournalMessage.Apply apply) {
            apply(id, apply.entry());
            acknowledge(apply);
        }
    }

    private void apply(long id, Entry entry) {
        Shard shard = hosted().shard();
        boolean forgetting = false;
        if (entry instanceof Entry.Records records) {
            applyRecords(id, records);
        } else if (entry instanceof Entry.Recycled recycled) {
            handBack(id, recycled.records(), recycled.terms(), true);
        } else if (entry instanceof Entry.Recycle recycle) {
            handBack(id, shard.onEntry(id, entry), recycle.terms(), false);
        } else if (shard.configuration().isPresent() || entry instanceof Entry.Configure) {
            shard.onEntry(id, entry);
            forgetting = entry instanceof Entry.Tick && (hosted().identities().forgetSome() || trimReceipts());
        }
        shard.flush();
        telemetry.onApplied(shard.activity());
        shard.activity().clear();
        needsTicks.put(partition(), forgetting || shard.hasWaiting());
    }

    /** Kafka has dropped the journal behind a period that has been closed for its retention. True while more may be left. */
    private boolean trimReceipts() {
        Store store = hosted().store();
        SharedState shared = SharedState.read(store);
        List<String> doomed = new ArrayList<>();
        for (Periods.Closure closure : shared.closures()) {
            if (shared.running().sinceClose(closure.period())
                    >= configuration().settings().journalRetentionMs()) {
                store.scan(
                        Receipt.KEY + closure.period() + "/",
                        (key, value) -> doomed.add(key) && doomed.size() < RECEIPTS_TRIMMED_AT_ONCE);
            }
        }
        doomed.forEach(store::delete);
        return !doomed.isEmpty();
    }

    /** The sender routed by the configuration it knew. What this one places elsewhere is passed on. */
    private void applyRecords(long id, Entry.Records records) {
        Batch batch = splitter.decode(records.chunk(), configuration());
        splitter.strays(batch, partition())
                .forEach(
                        (partition, chunk) -> send(partition, JournalMessage.Apply.of(new Entry.Records(chunk, null))));
        hosted().shard().onRecords(id, records, batch);
    }

    /**
     * @param routed whether they were sent here, so that only those with no business here any more go on
     */
    private void handBack(long id, List<Suspended> records, Entry.Terms terms, boolean routed) {
        RecordRereader rereader = new RecordRereader(configuration());
        Map<Integer, List<Suspended>> byPartition = new TreeMap<>();
        for (Suspended record : records) {
            Set<Integer> wanted = rereader.lanes(record, terms)
                    .mapToObj(lane -> splitter.partitionOf(lane, partition()))
                    .collect(Collectors.toSet());
            for (int partition : routed && wanted.contains(partition()) ? Set.of(partition()) : wanted) {
                byPartition.computeIfAbsent(partition, any -> new ArrayList<>()).add(record);
            }
        }
        byPartition.forEach((partition, own) -> {
            if (partition == partition()) {
                hosted().shard().onEntry(id, new Entry.Recycled(own, terms));
            } else {
                RecycleGroups.of(own.stream()
                                .map(record -> RecycleGroups.Item.of(record, record, rereader))
                                .toList())
                        .forEach(group -> send(partition, JournalMessage.Apply.of(new Entry.Recycled(group, terms))));
            }
        });
    }

    private void acknowledge(JournalMessage.Apply apply) {
        for (int partition = 1; apply.relay() && partition < partitions; partition++) {
            send(partition, new JournalMessage.Apply(apply.entry(), apply.command(), false));
        }
        if (apply.command() != JournalMessage.NO_COMMAND) {
            Stream<Long> earlier =
                    applied(hosted().store().get(APPLIED)).stream().limit(COMMANDS_REMEMBERED);
            hosted().store()
                    .put(
                            APPLIED,
                            new Packer()
                                    .list(
                                            Stream.concat(Stream.of(apply.command()), earlier)
                                                    .toList(),
                                            (command, out) -> out.number(command))
                                    .toBytes());
        }
    }

    static List<Long> applied(byte @Nullable [] stored) {
        return stored == null ? List.of() : new Unpacker(stored).list(Unpacker::number);
    }

    private void send(int partition, JournalMessage message) {
        context()
                .forward(new Record<>(
                        Topics.key(partition), message.toBytes(), context().currentSystemTimeMs()));
    }

    private Configuration configuration() {
        return hosted().shard().configuration().orElseThrow();
    }

    private int partition() {
        return context().taskId().partition();
    }

    private Hosted hosted() {
        if (hosted == null) {
            Store store = new StreamsStore(
                    context().getStateStore(Topics.BOOKS), context().getStateStore(Topics.CIRCUITS));
            StreamsIdentities identities = new StreamsIdentities(context().getStateStore(Topics.IDENTITIES));
            hosted = new Hosted(
                    store,
                    identities,
                    new Shard(
                            new Ownership(partition(), partitions, true),
                            store,
                            identities,
                            ShardOptions.everything(CircuitMemory.share(partitions))));
        }
        return hosted;
    }
}
