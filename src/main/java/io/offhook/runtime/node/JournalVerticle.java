package io.offhook.runtime.node;

import io.offhook.core.entry.Entry;
import io.offhook.model.call.Times;
import io.offhook.runtime.disk.DataDirectory;
import io.offhook.runtime.journal.JournalWriter;
import io.offhook.runtime.journal.Segment;
import io.vertx.core.Future;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** Writes whatever entries have gathered, forces them once, and only then lets them be acknowledged. */
final class JournalVerticle extends ThreadedVerticle implements EntryJournal {
    /** Stopping this far short of a full disk leaves room to recover. */
    private static final long SPARE_BYTES = 4 << 20;

    private record Waiting(long id, Entry entry, CompletableFuture<Long> forced) {}

    private final DataDirectory data;
    private final JournalWriter writer;
    private final LongSupplier segmentBytes;
    private final Telemetry telemetry;
    private final Queue<Waiting> waiting = new ConcurrentLinkedQueue<>();
    private final AtomicBoolean scheduled = new AtomicBoolean();
    private final AtomicLong writtenBytes = new AtomicLong();
    private long segmentStartMs = System.currentTimeMillis();
    private volatile long freeBytes = Long.MAX_VALUE;
    private @Nullable JournalFailure failure;

    JournalVerticle(DataDirectory data, long lastEntry, LongSupplier segmentBytes, Telemetry telemetry)
            throws IOException {
        this.data = data;
        this.writer = new JournalWriter(data.journal(), lastEntry);
        this.segmentBytes = segmentBytes;
        this.telemetry = telemetry;
    }

    @Override
    public CompletableFuture<Long> append(long id, Entry entry) {
        Waiting next = new Waiting(id, entry, new CompletableFuture<>());
        waiting.add(next);
        if (scheduled.compareAndSet(false, true)) {
            execute(this::commit);
        }
        return next.forced();
    }

    long writtenBytes() {
        return writtenBytes.get();
    }

    /** As of the last group or the last {@link #measureDisk}. */
    long freeBytes() {
        return freeBytes;
    }

    void measureDisk() throws IOException {
        freeBytes = data.freeBytes();
    }

    /** Ends the segment, and returns the segments that will never change again. */
    List<Segment> roll() {
        CompletableFuture<List<Segment>> ended = new CompletableFuture<>();
        execute(() -> {
            try {
                writer.roll();
                ended.complete(Segment.all(data.journal()));
            } catch (IOException | RuntimeException failed) {
                failure = new JournalFailure(failed);
                ended.completeExceptionally(failure);
            }
        });
        return ended.join();
    }

    private void commit() {
        scheduled.set(false);
        List<Waiting> group = new ArrayList<>();
        for (Waiting next = waiting.poll(); next != null; next = waiting.poll()) {
            group.add(next);
        }
        try {
            if (failure == null && !group.isEmpty()) {
                begin(group.get(0).id());
                write(group);
            }
        } catch (IOException | RuntimeException | Error failed) {
            // A second force could succeed without the lost pages, so there is none: recovery reads what is there.
            failure = new JournalFailure(failed);
        }
        end();
        for (Waiting each : group) {
            if (failure == null) {
                each.forced().complete(each.id());
            } else {
                each.forced().completeExceptionally(failure);
            }
        }
    }

    private void write(List<Waiting> group) throws IOException {
        long nowMs = System.currentTimeMillis();
        if (writer.segmentBytes() >= segmentBytes.getAsLong() || nowMs - segmentStartMs > Times.DAY_MS) {
            writer.roll();
            segmentStartMs = nowMs;
        }
        measureDisk();
        if (freeBytes
                < SPARE_BYTES
                        + group.stream()
                                .mapToLong(each -> Backpressure.weight(each.entry()))
                                .sum()) {
            throw new NotReady("the disk is full");
        }
        long startNanos = System.nanoTime();
        for (Waiting each : group) {
            writtenBytes.addAndGet(writer.append(each.id(), each.entry()));
        }
        writer.force();
        telemetry.onForced(System.nanoTime() - startNanos);
    }

    @Override
    public Future<?> stop() throws IOException {
        writer.close();
        return Future.succeededFuture();
    }
}
