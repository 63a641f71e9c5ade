package io.offhook.runtime.node;

import static java.util.Objects.requireNonNullElse;

import io.offhook.config.Configuration;
import io.offhook.core.entry.CorrectionStep;
import io.offhook.core.entry.Entry;
import io.offhook.core.entry.EntryCodec;
import io.offhook.core.entry.EntrySource;
import io.offhook.core.entry.HistoryLine;
import io.offhook.core.shard.Shard;
import io.offhook.core.state.Generation;
import io.offhook.core.state.Generations;
import io.offhook.core.state.SharedState;
import io.offhook.model.call.Times;
import io.offhook.report.books.Books;
import io.offhook.report.effects.ReloadEffects;
import io.offhook.runtime.disk.Damage;
import io.offhook.runtime.disk.DataDirectory;
import io.offhook.runtime.journal.JournalReader;
import io.offhook.store.Store;
import io.vertx.core.Vertx;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ScheduledFuture;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Hosts the core on one machine. Its own thread sends ticks, takes snapshots and watches the disk; after a failure it
 * recovers just as a restart would, once the cause is mended.
 */
public final class SingleNode implements CoreHost {
    private static final Logger LOG = LoggerFactory.getLogger(SingleNode.class);
    private static final long MOST_BYTES_IN_FLIGHT = 16 << 20;
    private static final long ROUND_MS = 100;
    private static final long RETRY_MS = 2000;

    private final Vertx vertx;
    private final DataDirectory data;
    private final int shards;
    private final Telemetry telemetry;
    private final NodeUpgrade upgrade;
    private final Backpressure backpressure;
    private final Ticker ticker = new Ticker();
    private final Configuration onDisk;
    private final ScheduledExecutorService keeper =
            Executors.newSingleThreadScheduledExecutor(task -> new Thread(task, "offhook-keeper"));
    private volatile @Nullable RecoveredState state;
    private volatile Configuration configuration;
    private volatile @Nullable String failure = "recovery is not complete";
    private volatile @Nullable Pipeline working;
    private Set<Long> skipped = Set.of();
    private boolean started;
    private long retryAtMs;

    public SingleNode(
            Vertx vertx,
            DataDirectory data,
            Configuration configuration,
            int shards,
            Telemetry telemetry,
            NodeUpgrade upgrade) {
        this.upgrade = upgrade;
        this.vertx = vertx;
        this.data = data;
        this.shards = shards;
        this.telemetry = telemetry;
        this.backpressure = new Backpressure(MOST_BYTES_IN_FLIGHT, telemetry);
        this.configuration = configuration;
        this.onDisk = configuration;
    }

    /** Recovers, and returns when ready. While the disk is short of space it waits; damage throws. */
    public synchronized void start(Set<Long> skippedEntries) throws IOException, InterruptedException {
        while (lacksSpace(data.freeBytes()).isPresent() && !keeper.isShutdown()) {
            report(lacksSpace(data.freeBytes()).orElse(""));
            wait(RETRY_MS);
        }
        skipped = skippedEntries;
        try {
            recover(false);
        } catch (IOException | CompletionException | UncheckedIOException failed) {
            if (!(NotReady.unwrap(failed) instanceof Damage)) {
                throw failed;
            }
            LOG.warn("Checking every snapshot in full, since {}", NotReady.describe(failed));
            recover(true);
        }
        if (!skippedEntries.isEmpty()) {
            running().snapshot();
        }
        ScheduledFuture<?> unused = keeper.scheduleWithFixedDelay(this::keep, 0, ROUND_MS, TimeUnit.MILLISECONDS);
    }

    private void recover(boolean thorough) throws IOException {
        RecoveredState fresh = new RecoveredState(vertx, data, shards, backpressure, thorough, upgrade, skipped);
        working = fresh.pipeline;
        try {
            fresh.recover(vertx, backpressure, telemetry);
            if (!started
                    && !(fresh.pipeline.isConfigured()
                            && fresh.pipeline.configuration().fingerprint().equals(onDisk.fingerprint()))) {
                configure(fresh);
            }
            Generations generations = SharedState.read(fresh.store).generations();
            if (generations.isPending()) {
                LOG.warn(
                        "A correction was broken off. Unless 'offhook history' lists it, it has changed nothing: run it again");
                fresh.pipeline
                        .submit(new Entry.Correct(new CorrectionStep.End(generations.token())))
                        .join();
            }
            if (started) {
                // After a failed force the page cache may show entries that the disk lacks. A snapshot covers them.
                fresh.snapshot();
            }
        } catch (IOException | RuntimeException failed) {
            fresh.close();
            throw failed;
        }
        started = true;
        configuration = fresh.pipeline.configuration();
        state = fresh;
        failure = null;
    }

    /** A start with changed files is a reload. */
    private void configure(RecoveredState fresh) {
        Entry entry = ReloadCheck.entryFor(onDisk, fresh.store);
        if (fresh.pipeline.isConfigured()) {
            ReloadEffects effects = new ReloadEffects(Books.open(fresh.store), onDisk);
            effects.warnings().forEach(LOG::warn);
            LOG.info("reload at start: {}", effects.changes());
            fresh.pipeline
                    .submit(new Entry.History(new HistoryLine(
                            System.currentTimeMillis(),
                            0,
                            "start-up",
                            "",
                            "reload",
                            onDisk.fingerprint(),
                            "",
                            effects.changes())))
                    .join();
        }
        fresh.pipeline.submit(entry).join();
    }

    private synchronized void keep() {
        try {
            RecoveredState current = state;
            if (current != null && failure == null) {
                current.pipeline
                        .shards
                        .failure()
                        .ifPresentOrElse(cause -> report(NotReady.describe(cause)), () -> tend(current));
            } else if (System.currentTimeMillis() >= retryAtMs
                    && lacksSpace(data.freeBytes()).isEmpty()
                    && !keeper.isShutdown()) {
                state = null;
                if (current != null) {
                    current.close();
                }
                recover(true);
                LOG.info("Ready again");
            }
        } catch (IOException | RuntimeException | Error failed) {
            report(NotReady.describe(failed));
        }
    }

    private void tend(RecoveredState current) {
        try {
            boolean lacked = problem().isPresent();
            current.journal().measureDisk();
            if (problem().isEmpty()) {
                ticker.tick(this, current.pipeline.shards.hasWaiting());
                current.tend();
            } else if (!lacked || System.currentTimeMillis() >= retryAtMs) {
                retryAtMs = System.currentTimeMillis() + Times.MINUTE_MS;
                LOG.error("Not ready: {}", problem().orElse(""));
            }
        } catch (IOException failed) {
            throw new UncheckedIOException(failed);
        }
    }

    private void report(String why) {
        if (!why.equals(failure)) {
            LOG.error("Not ready: {}", why);
        }
        failure = why;
        retryAtMs = System.currentTimeMillis() + RETRY_MS;
    }

    private Optional<String> lacksSpace(long freeBytes) {
        long least = configuration.settings().leastFreeDiskBytes();
        return freeBytes >= least
                ? Optional.empty()
                : Optional.of("the disk is full: it has less than " + (least >> 20) + " MiB free (min_free_disk_mb)");
    }

    @Override
    public Optional<String> problem() {
        Pipeline pipeline = working;
        Optional<String> stall = pipeline == null
                ? Optional.empty()
                : pipeline.stall(configuration.settings().stallMs());
        if (stall.isPresent()) {
            return stall;
        }
        RecoveredState current = state;
        if (failure != null || current == null) {
            return Optional.of(requireNonNullElse(failure, "recovery is not complete"));
        }
        return current.pipeline
                .shards
                .failure()
                .map(NotReady::describe)
                .or(() -> lacksSpace(current.journal().freeBytes()));
    }

    @Override
    public CompletableFuture<Integer> submit(Entry entry) {
        EntryCodec.requireFits(entry);
        RecoveredState current = state;
        Optional<String> problem = problem();
        return problem.isPresent() || current == null
                ? CompletableFuture.failedFuture(new NotReady(problem.orElse("recovery is not complete")))
                : current.pipeline.submit(entry);
    }

    @Override
    public void command(Entry entry) {
        submit(entry).join();
        configuration = running().pipeline.configuration();
    }

    @Override
    public CompletableFuture<?> enqueue(Entry entry) {
        return submit(entry);
    }

    @Override
    public Backpressure backpressure() {
        return backpressure;
    }

    @Override
    public Store store() {
        RecoveredState current = running();
        current.pipeline.shards.settle();
        return Generation.inForce(current.store);
    }

    @Override
    public Store held() {
        RecoveredState current = running();
        current.pipeline.shards.storeCircuitsAhead();
        current.pipeline.shards.finishWith(Shard::flush);
        return Generation.inForce(current.store);
    }

    @Override
    public Configuration configuration() {
        return configuration;
    }

    @Override
    public EntrySource entries() throws IOException {
        return new JournalReader(data.journal(), upgrade);
    }

    @Override
    public Path scratch() {
        return data.scratch();
    }

    @Override
    public Path backUp() throws IOException {
        return running().backUp();
    }

    private RecoveredState running() {
        RecoveredState current = state;
        if (current == null) {
            throw new NotReady(problem().orElse("recovery is not complete"));
        }
        return current;
    }

    /** Ends with a snapshot, so that the next start has nothing to replay. */
    @Override
    public void close() {
        keeper.shutdown();
        synchronized (this) {
            RecoveredState last = state;
            boolean sound = problem().isEmpty();
            failure = "the server is stopping";
            state = null;
            if (last == null) {
                return;
            }
            try (last) {
                if (sound) {
                    last.snapshot();
                }
            } catch (IOException | RuntimeException failed) {
                LOG.warn(
                        "No last snapshot was taken, so the next start replays the journal: {}",
                        NotReady.describe(failed));
            }
        }
    }
}
