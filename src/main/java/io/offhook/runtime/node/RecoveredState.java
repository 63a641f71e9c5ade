package io.offhook.runtime.node;

import static java.util.Objects.requireNonNull;

import io.offhook.config.Settings;
import io.offhook.core.mediation.ShardOptions;
import io.offhook.runtime.disk.DataDirectory;
import io.offhook.runtime.disk.Disk;
import io.offhook.runtime.disk.HourlyIdentities;
import io.offhook.runtime.disk.MemoryShare;
import io.offhook.runtime.disk.RocksStore;
import io.offhook.runtime.disk.Snapshots;
import io.offhook.runtime.journal.GivenUpEntries;
import io.offhook.runtime.journal.JournalReader;
import io.offhook.runtime.journal.Segment;
import io.vertx.core.Vertx;
import java.io.Closeable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A node's state from one recovery to the next: the store, the pipeline and the journal. */
final class RecoveredState implements Closeable {
    private static final Logger LOG = LoggerFactory.getLogger(RecoveredState.class);

    private static final long FORCE_AHEAD_BYTES = 32 << 20;

    /** Storing a great many circuits slows intake, so it gets only one part in this many of the time. */
    private static final int RESTS_PER_SNAPSHOT = 8;

    final RocksStore store;
    final Pipeline pipeline;

    private final DataDirectory data;
    private final Snapshots snapshots;
    private final NodeUpgrade upgrade;
    private final Set<Long> skipped;
    private final Set<Long> givenUp;
    private @Nullable JournalVerticle journal;
    private long scrubbedAtNanos = System.nanoTime();
    private long snapshotEntry;
    private long storingCircuitsMs;
    private long snapshotAtBytes;
    private long forcedAheadAtBytes;
    private long snapshotAtMs = System.currentTimeMillis();

    /** Restores the newest sound snapshot. {@link #recover} must follow. */
    RecoveredState(
            Vertx vertx,
            DataDirectory data,
            int shards,
            Backpressure backpressure,
            boolean thorough,
            NodeUpgrade upgrade,
            Set<Long> skipped)
            throws IOException {
        this.data = data;
        this.upgrade = upgrade;
        this.skipped = skipped;
        this.givenUp = new HashSet<>(GivenUpEntries.read(data.journal()));
        givenUp.addAll(skipped);
        this.snapshots = new Snapshots(data);
        this.snapshotEntry = snapshots.restore(thorough);
        this.store = new RocksStore(data.live());
        try {
            snapshotEntry = upgrade.convert(data, snapshots, store, snapshotEntry, givenUp);
        } catch (IOException | RuntimeException failed) {
            store.close();
            throw failed;
        }
        this.pipeline = new Pipeline(
                vertx,
                store,
                data.identities(),
                MemoryShare.BOOKS,
                shards,
                ShardOptions.everything(
                        MemoryShare.BOOKS.newCircuitMemory(),
                        HourlyIdentities.scratchUnder(data.scratch(), MemoryShare.BOOKS.dividedBy(shards))),
                backpressure,
                snapshotEntry);
    }

    /** Replays the journal's tail, and starts to journal. */
    void recover(Vertx vertx, Backpressure backpressure, Telemetry telemetry) throws IOException {
        long last;
        try (JournalReader reader = new JournalReader(data.journal(), upgrade)) {
            reader.forceLastSegment();
            last = reader.replay(snapshotEntry, givenUp, (entry, id) -> {
                backpressure.awaitRoom();
                snapshotAtBytes -= Backpressure.weight(entry);
                pipeline.replay(id, entry);
            });
        }
        if (pipeline.shards.failure().isPresent()) {
            throw new CompletionException(pipeline.shards.failure().get());
        }
        pipeline.shards.settle();
        GivenUpEntries.add(data.journal(), skipped, last);
        LongSupplier segmentBytes = () ->
                pipeline.isConfigured() ? pipeline.configuration().settings().journalSegmentBytes() : Long.MAX_VALUE;
        journal = new JournalVerticle(data, last, segmentBytes, telemetry);
        journal.deploy(vertx, "journal");
        pipeline.goLive(last, journal, telemetry);
        LOG.info(
                "Recovered to journal entry {}: a snapshot held {}, and {} were replayed",
                last,
                snapshotEntry,
                last - snapshotEntry);
    }

    JournalVerticle journal() {
        return requireNonNull(journal);
    }

    /** Looks for damage, takes a snapshot if one is due, and otherwise keeps the next one small. */
    synchronized void tend() throws IOException {
        store.requireSound();
        if (System.nanoTime() - scrubbedAtNanos > TimeUnit.DAYS.toNanos(1)) {
            scrubbedAtNanos = System.nanoTime();
            snapshots.startScrub();
        }
        snapshots.scrub();
        Settings settings = pipeline.configuration().settings();
        long writtenBytes = journal().writtenBytes();
        long sinceMs = System.currentTimeMillis() - snapshotAtMs;
        if ((writtenBytes - snapshotAtBytes >= settings.snapshotEveryBytes()
                        && Math.abs(sinceMs) >= RESTS_PER_SNAPSHOT * storingCircuitsMs)
                || sinceMs >= settings.snapshotEveryMs()) {
            snapshot();
        } else if (writtenBytes - forcedAheadAtBytes >= FORCE_AHEAD_BYTES) {
            forcedAheadAtBytes = writtenBytes;
            snapshots.forceAhead();
        }
    }

    synchronized void snapshot() throws IOException {
        snapshotAtBytes = journal().writtenBytes();
        snapshotAtMs = System.currentTimeMillis();
        if (pipeline.lastId() == snapshotEntry) {
            return;
        }
        pipeline.shards.storeCircuitsAhead();
        storingCircuitsMs = System.currentTimeMillis() - snapshotAtMs;

        AtomicReference<Snapshots.Draft> draft = new AtomicReference<>();
        pipeline.freeze(id -> {
                    try {
                        draft.set(snapshots.begin(id, store));
                    } catch (IOException failed) {
                        throw new UncheckedIOException(failed);
                    }
                })
                .join();
        snapshots.complete(requireNonNull(draft.get()));
        snapshotEntry = requireNonNull(draft.get()).entry();
        Retention.trim(
                data.journal(),
                store,
                snapshots.fallbackEntry(),
                snapshotAtMs,
                pipeline.configuration().settings().journalRetentionMs());
    }

    /** Links a fresh snapshot and the ended journal segments into a directory that is a data directory itself. */
    synchronized Path backUp() throws IOException {
        snapshot();
        List<Path> files = new ArrayList<>(snapshots.newestFiles());
        for (Segment segment : journal().roll()) {
            files.addAll(Disk.list(segment.directory()));
        }
        Optional.of(data.journal().resolve(GivenUpEntries.FILE))
                .filter(Files::exists)
                .ifPresent(files::add);
        Path backups = data.root().resolve("backups");
        Path draft = backups.resolve("draft");
        Disk.deleteTree(draft);
        for (Path file : files) {
            Disk.share(file, draft.resolve(data.root().relativize(file)));
        }
        DataDirectory.writeFormat(draft);
        String name = DateTimeFormatter.ofPattern("uuuuMMdd'T'HHmmss.SSS'Z'")
                .format(Instant.now().atOffset(ZoneOffset.UTC));
        return Files.move(draft, backups.resolve(name)).toAbsolutePath();
    }

    @Override
    public synchronized void close() {
        pipeline.close();
        if (journal != null) {
            journal.undeploy();
        }
        store.close();
    }
}
