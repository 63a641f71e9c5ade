package io.offhook.runtime.cluster;

import static java.util.Objects.requireNonNull;

import io.micrometer.core.instrument.Timer;
import io.offhook.config.Configuration;
import io.offhook.core.batch.Batch;
import io.offhook.core.batch.BatchDecoder;
import io.offhook.core.entry.EarlierEntries;
import io.offhook.core.entry.Entry;
import io.offhook.core.entry.Ownership;
import io.offhook.core.mediation.RecordRereader;
import io.offhook.core.mediation.RecycleGroups;
import io.offhook.core.mediation.ShardOptions;
import io.offhook.core.shard.Shard;
import io.offhook.core.suspense.Suspended;
import io.offhook.runtime.disk.HourlyIdentities;
import io.offhook.runtime.disk.MemoryShare;
import io.offhook.runtime.node.Telemetry;
import io.offhook.store.Packer;
import io.offhook.store.Store;
import io.offhook.store.Unpacker;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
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
 * Hosts one shard in a Kafka Streams task. Before each commit the shard's state all goes into the state stores, so it
 * commits with the messages' offsets, and any node can take the task over.
 */
final class ShardProcessor extends ContextualProcessor<byte[], byte[], byte[], byte[]> {
    /** The ids of the last commands applied. */
    static final String APPLIED = "applied";

    private static final int COMMANDS_REMEMBERED = 256;

    private final int partitions;
    private final MemoryShare memory;
    private final Telemetry telemetry;
    private final Map<Integer, Boolean> needsTicks;
    private final PartitionSplitter splitter;
    private final Path scratch;
    private final CommitPace pace;
    private final EarlierEntries earlier;
    private CommitPace.@Nullable Timer timer;
    private @Nullable Hosted hosted;
    private @Nullable Shard shard;
    private @Nullable AppliedOffset applied;
    private boolean changed;

    private record Hosted(Store store, StreamsIdentities identities) {}

    /**
     * @param needsTicks where this node's tasks say, by partition, whether they wait for time to pass
     */
    ShardProcessor(
            int partitions,
            Telemetry telemetry,
            Map<Integer, Boolean> needsTicks,
            Path scratch,
            CommitPace pace,
            EarlierEntries earlier) {
        this.earlier = earlier;
        this.pace = pace;
        this.scratch = scratch;
        this.partitions = partitions;
        this.memory = MemoryShare.BOOKS.dividedBy(partitions);
        this.telemetry = telemetry;
        this.needsTicks = needsTicks;
        this.splitter = new PartitionSplitter(partitions, BatchDecoder::new);
    }

    @Override
    public void init(ProcessorContext<byte[], byte[]> context) {
        super.init(context);
        timer = pace.new Timer(context);
        hosted = null;
        shard = null;
        changed = false;
        context.<CommitHook>getStateStore(CommitHook.NAME).beforeEachCommit(this::flush);
        needsTicks.put(partition(), true);
    }

    private void flush() {
        requireNonNull(timer).stop();
        if (changed) {
            changed = false;
            long startNanos = System.nanoTime();
            if (shard != null && shard.configuration().isPresent()) {
                shard.flush();
            }
            hosted().identities().flush();
            requireNonNull(applied).write(hosted().store());
            pace.onStored(partition(), (System.nanoTime() - startNanos) / 1_000_000);
        }
    }

    @Override
    public void close() {
        needsTicks.remove(partition());
        flush();
        pace.onStored(partition(), 0);
        if (hosted != null) {
            hosted.identities().dropIndex();
        }
        shard = null;
    }

    @Override
    public void process(Record<byte[], byte[]> record) {
        long offset = context().recordMetadata().map(RecordMetadata::offset).orElseThrow();
        hosted();
        if (applied == null || !applied.covers(offset, record.timestamp())) {
            applied = new AppliedOffset(
                    partition(), offset, Math.max(record.timestamp(), applied == null ? 0 : applied.timestamp()));
            changed = true;
            onMessage(Topics.entryId(partition(), offset), JournalMessage.fromBytes(record.value(), earlier));
        }
        requireNonNull(timer).onProcessed();
    }

    private void onMessage(long id, JournalMessage message) {
        if (message instanceof JournalMessage.Restore restore) {
            hosted().store().put(restore.key(), restore.value());
            shard = null;
        } else if (message instanceof JournalMessage.RestoreIdentities identities) {
            hosted().identities().storeBlock(identities.hour(), identities.pairs());
        } else if (message instanceof JournalMessage.Initial initial
                && shard().configuration().isEmpty()) {
            apply(id, new Entry.Configure(initial.files()));
        } else if (message instanceof JournalMessage.Apply apply) {
            apply(id, apply.entry());
            acknowledge(apply);
        }
    }

    private void apply(long id, Entry entry) {
        Shard shard = shard();
        boolean forgetting = false;
        if (entry instanceof Entry.Records records) {
            applyRecords(id, records);
        } else if (entry instanceof Entry.Recycled recycled) {
            handBack(id, recycled.records(), recycled.terms(), true);
        } else if (entry instanceof Entry.Recycle recycle) {
            handBack(id, shard.onEntry(id, entry), recycle.terms(), false);
        } else if (shard.configuration().isPresent() || entry instanceof Entry.Configure) {
            shard.onEntry(id, entry);
            forgetting = entry instanceof Entry.Tick && hosted().identities().forgetSome();
        }
        telemetry.onApplied(shard.activity());
        shard.activity().clear();
        pace.onChanged(partition(), shard.changedCircuits());
        needsTicks.put(partition(), forgetting || shard.hasWaiting());
    }

    /** The sender routed by the configuration it knew. What this one places elsewhere is passed on. */
    private void applyRecords(long id, Entry.Records records) {
        Batch batch = splitter.decode(records.chunk(), configuration());
        splitter.strays(batch, partition())
                .forEach(
                        (partition, chunk) -> send(partition, JournalMessage.Apply.of(new Entry.Records(chunk, null))));
        shard().onRecords(id, records, batch);
    }

    /**
     * @param routed whether they were sent here, so that only those with no business here any more go on
     */
    private void handBack(long id, List<Suspended> records, Entry.Terms terms, boolean routed) {
        RecordRereader rereader = new RecordRereader(configuration());
        Map<Integer, List<Suspended>> byPartition = new TreeMap<>();
        for (Suspended record : records) {
            Set<Integer> wanted = rereader.lanes(record)
                    .mapToObj(lane -> splitter.partitionOf(lane, partition()))
                    .collect(Collectors.toSet());
            for (int partition : routed && wanted.contains(partition()) ? Set.of(partition()) : wanted) {
                byPartition.computeIfAbsent(partition, any -> new ArrayList<>()).add(record);
            }
        }
        byPartition.forEach((partition, own) -> {
            if (partition == partition()) {
                shard().onEntry(id, new Entry.Recycled(own, terms));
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
        return shard().configuration().orElseThrow();
    }

    private int partition() {
        return context().taskId().partition();
    }

    private Hosted hosted() {
        if (hosted == null) {
            Store store = new StreamsStore(
                    context().getStateStore(Topics.BOOKS), context().getStateStore(Topics.CIRCUITS));
            hosted = new Hosted(
                    store,
                    new StreamsIdentities(
                            context().getStateStore(Topics.IDENTITIES),
                            scratch.resolve(Integer.toString(partition())),
                            memory.identityBytes()));
            applied = AppliedOffset.read(store).orElse(null);
        }
        return hosted;
    }

    private Shard shard() {
        if (shard == null) {
            shard = new Shard(
                    new Ownership(partition(), partitions, true),
                    hosted().store(),
                    hosted().identities(),
                    ShardOptions.everything(memory.newCircuitMemory(), HourlyIdentities.scratchUnder(scratch, memory)));
        }
        return shard;
    }
}
