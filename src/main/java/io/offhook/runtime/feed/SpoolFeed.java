package io.offhook.runtime.feed;

import io.offhook.core.entry.Entry;
import io.offhook.core.suspense.Load;
import io.offhook.input.chunk.Buffers;
import io.offhook.input.chunk.Chunk;
import io.offhook.input.chunk.Feed;
import io.offhook.input.chunk.LoadDay;
import io.offhook.input.frame.ChunkSink;
import io.offhook.input.frame.PassingSink;
import io.offhook.input.frame.Source;
import io.offhook.input.stream.RecordStream;
import io.offhook.input.tap.PassedOver;
import io.offhook.model.call.Hashing;
import io.offhook.runtime.disk.Disk;
import io.offhook.runtime.node.CoreHost;
import io.offhook.runtime.node.NotReady;
import io.offhook.runtime.node.Telemetry;
import io.offhook.text.Labels;
import io.offhook.text.Mistake;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ScheduledFuture;
import java.util.concurrent.TimeUnit;
import org.apache.commons.io.input.ProxyInputStream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Reads the files that switches drop into a directory, one at a time, and moves each aside once it is safe. */
public final class SpoolFeed implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(SpoolFeed.class);
    private static final long POLL_MS = 250;

    /** Change this whenever a release may cut a file into other chunks than the last did. */
    private static final String WAY_OF_CUTTING = "2/2";

    private final CoreHost host;
    private final Telemetry telemetry;
    private final Path directory;
    private final SpoolWatch watch;
    private final SpoolAttempts attempts;
    private final ScheduledExecutorService thread =
            Executors.newSingleThreadScheduledExecutor(task -> new Thread(task, "offhook-spool"));

    public SpoolFeed(CoreHost host, Telemetry telemetry, Path directory) throws IOException {
        this.host = host;
        this.telemetry = telemetry;
        this.directory = Files.createDirectories(directory).toRealPath();
        this.watch = new SpoolWatch(this.directory);
        this.attempts = new SpoolAttempts(this.directory);
    }

    public void start() {
        ScheduledFuture<?> unused = thread.scheduleWithFixedDelay(this::poll, 0, POLL_MS, TimeUnit.MILLISECONDS);
    }

    private void poll() {
        try {
            for (SpoolWatch.Arrived file :
                    watch.finished(host.configuration().settings().spoolSettleMs(), this::onFolder)) {
                if (host.problem().isEmpty() && !thread.isShutdown()) {
                    take(file);
                }
            }
        } catch (IOException | RuntimeException failed) {
            LOG.warn("The spool will be tried again: {}", Labels.printable(NotReady.describe(failed)));
        }
    }

    private void onFolder(Path folder) {
        String message =
                "the folder " + Labels.quote(Disk.name(folder)) + " is not read: move its files into the spool itself";
        LOG.warn("In the spool, {}", message);
        new FeedWriter(host, telemetry, () -> {}).remark(Feed.SPOOL.toString(), message);
    }

    /** Chunks are cut the same way each time only while their size and the way of cutting are the same. */
    static String cursorOf(SpoolWatch.Arrived file) {
        return Feed.SPOOL.source(file + "/" + Buffers.SIZE + "/" + WAY_OF_CUTTING);
    }

    private void take(SpoolWatch.Arrived file) {
        String cursor = cursorOf(file);
        ResumingFeedWriter writer = new ResumingFeedWriter(host, telemetry);
        writer.setLoad(LoadDay.number(Hashing.high(cursor)));
        long journaled = Math.max(0, Entry.Cursor.read(host.store(), cursor));
        writer.numberFrom(cursor, 0, journaled);
        String problem = "";
        try {
            if (!attempts.begin(cursor, journaled)) {
                problem =
                        "the server has stopped twice while reading it, and got no further the last time: split the file, or give the server a larger heap";
            } else if (!read(file, writer)) {
                return;
            }
        } catch (IOException | Mistake unreadable) {
            problem = NotReady.describe(unreadable);
        } catch (OutOfMemoryError exhausted) {
            // The launchers end the process at this. Without them, the error would end the spool's polling in silence.
            problem = "the server ran out of memory while reading it: split the file, or give the server a larger heap";
        } finally {
            attempts.end();
        }
        long added = writer.acknowledged().join();
        // After a restart, the writer has not counted what was taken before.
        long records = journaled == 0
                ? added
                : Math.max(
                        added,
                        Load.find(host.store(), writer.load())
                                .map(load -> load.balance.read())
                                .orElse(0L));
        String name = Labels.printable(Disk.name(file.path()));
        try {
            moveAside(
                    file.path(),
                    problem.isEmpty() ? "" : problem + "\n" + FeedWriter.describeTaken(records, writer.load()) + "\n");
            host.submit(new Entry.Cursor(cursor, Entry.Cursor.DONE)).join();
        } catch (IOException stuck) {
            watch.leave(file);
            LOG.error(
                    "Spool file {} was read but cannot be moved aside: {}",
                    name,
                    stuck.getClass().getSimpleName());
        }
        if (problem.isEmpty() && records == 0) {
            LOG.info("Spool file {} held no records", name);
        } else if (problem.isEmpty()) {
            LOG.info("Spool file {} is load {}: {} records", name, LoadDay.label(writer.load()), records);
        } else {
            telemetry.onRefused(Feed.SPOOL);
            LOG.warn("Spool file {} cannot be read; see its .error file in failed/", name);
        }
    }

    /** False if it must be left for later: the server is stopping, or the file has grown after all. */
    private boolean read(SpoolWatch.Arrived file, FeedWriter writer) throws IOException {
        Source source = Source.file(Feed.SPOOL.source(Disk.name(file.path())), "");
        try (InputStream in = Files.newInputStream(file.path())) {
            RecordStream stream = RecordStream.ofFeed(
                    source, host.configuration().mappings(), untilShutdown(writer), whileUnchanged(file, in));
            stream.readAll();
            if (!stream.passedOver().isEmpty()) {
                LOG.info(
                        "Packets passed over in spool file {}: {}",
                        Labels.printable(Disk.name(file.path())),
                        PassedOver.describe(stream.passedOver()));
            }
            return true;
        } catch (Stopped forLater) {
            return false;
        }
    }

    /** The end of a file that has grown is not its end, and must not be judged as one. */
    private InputStream whileUnchanged(SpoolWatch.Arrived file, InputStream in) {
        return new ProxyInputStream(in) {
            @Override
            protected void afterRead(int count) throws IOException {
                if (thread.isShutdown()
                        || (count < 0 && !SpoolWatch.look(file.path()).equals(file))) {
                    throw new Stopped();
                }
            }
        };
    }

    /** A zip is read long after its last byte. */
    private ChunkSink untilShutdown(ChunkSink writer) {
        return new PassingSink(writer) {
            @Override
            public void onChunk(Chunk chunk) {
                if (thread.isShutdown()) {
                    throw new Stopped();
                }
                output.onChunk(chunk);
            }
        };
    }

    private void moveAside(Path file, String problem) throws IOException {
        Path folder = Files.createDirectories(directory.resolve(problem.isEmpty() ? "done" : "failed"));
        Path target = folder.resolve(Disk.name(file));
        for (int copy = 1; Files.exists(target); copy++) {
            target = folder.resolve(Disk.name(file) + "." + copy);
        }
        Files.move(file, target);
        if (!problem.isEmpty()) {
            Files.writeString(folder.resolve(Disk.name(target) + ".error"), problem);
        }
        Disk.force(folder);
        Disk.force(directory);
    }

    @Override
    public void close() {
        thread.shutdown();
        try {
            thread.awaitTermination(30, TimeUnit.SECONDS);
        } catch (InterruptedException impatient) {
            Thread.currentThread().interrupt();
        }
    }
}
