package io.offhook.runtime.feed;

import io.offhook.core.entry.Entry;
import io.offhook.input.chunk.Chunk;
import io.offhook.input.chunk.FileNote;
import io.offhook.input.chunk.LoadDay;
import io.offhook.runtime.node.CoreHost;
import io.offhook.runtime.node.EntrySink;
import io.offhook.runtime.node.Telemetry;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ThreadLocalRandom;

/** Submits one stream's chunks, and counts its records as they become safe, in order and with no gaps. */
public class FeedWriter implements EntrySink {
    private static final int MOST_REMARKS = 20;

    private final List<String> remarks = new ArrayList<>();
    private final CoreHost host;
    private final Telemetry telemetry;
    private final Runnable onProgress;
    private volatile CompletableFuture<Long> acknowledged = CompletableFuture.completedFuture(0L);
    private volatile long records;
    private long load = LoadDay.number(ThreadLocalRandom.current().nextLong());

    /**
     * @param onProgress runs, on any thread, whenever more is safe or the stream has failed
     */
    public FeedWriter(CoreHost host, Telemetry telemetry, Runnable onProgress) {
        this.host = host;
        this.telemetry = telemetry;
        this.onProgress = onProgress;
    }

    @Override
    public void onNote(FileNote note) {
        if (note.isRemark() && remarks.size() < MOST_REMARKS) {
            remarks.add(note.source() + ": " + note.problem());
        }
        submit(new Entry.Note(note));
    }

    /** What its stream had to say about itself. */
    public final List<String> remarks() {
        return List.copyOf(remarks);
    }

    public final long load() {
        return load;
    }

    /** A source that can be read again must keep its number. */
    public final void setLoad(long number) {
        load = number;
    }

    @Override
    public void onChunk(Chunk chunk) {
        submit(new Entry.Records(chunk.inLoad(load), null));
    }

    /** Throws once anything has failed: nothing may follow a hole. */
    @Override
    public final void submit(Entry entry) {
        requireSound();
        long startNanos = System.nanoTime();
        CompletableFuture<Integer> safe = host.submit(entry);
        acknowledged = acknowledged().thenCombine(safe, (before, more) -> {
            telemetry.onAcknowledged(System.nanoTime() - startNanos);
            records = before + more;
            return before + more;
        });
        CompletableFuture<?> unused = acknowledged.whenComplete((total, failure) -> onProgress.run());
        requireSound(safe);
    }

    /** Runs something quick once all submitted so far is safe, and before any later such action. */
    public final void whenSafe(Runnable action) {
        acknowledged = acknowledged().thenApply(total -> {
            action.run();
            return total;
        });
    }

    /** Throws if anything submitted has failed. */
    public final void requireSound() {
        requireSound(acknowledged);
    }

    private static void requireSound(CompletableFuture<?> future) {
        if (future.isCompletedExceptionally()) {
            future.join();
        }
    }

    /** How many records are safe so far. */
    public final long records() {
        return records;
    }

    /** For a sender whose stream has failed. */
    public final String describeTaken() {
        return describeTaken(records, load);
    }

    static String describeTaken(long records, long load) {
        return records == 0
                ? "No records were taken."
                : String.format(
                        Locale.ROOT,
                        "%d %s taken before this, as load %s. Sending it all again bills none twice.",
                        records,
                        records == 1 ? "record was" : "records were",
                        LoadDay.label(load));
    }

    /** Completes when all submitted so far is safe. */
    public final CompletableFuture<Long> acknowledged() {
        return acknowledged;
    }
}
