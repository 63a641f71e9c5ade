package io.offhook.runtime.node;

import io.offhook.core.entry.CorrectionStep;
import io.offhook.core.entry.Entry;
import io.offhook.input.chunk.Feed;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/**
 * Counts the bytes in flight. Above its limit the feeds pause, until half of them are done. The live feeds, HEP and RADIUS,
 * come first: their bytes hold the others back, but only their own hold them back.
 */
public final class Backpressure {
    /** What an entry costs besides its bytes, so that many small ones fill the pipeline too. */
    private static final int ENTRY_BYTES = 2048;

    /** What one entry has added, to be removed when it is done. */
    public record Weight(int bytes, boolean live) {}

    private final long mostBytes;
    private final Telemetry telemetry;
    private final List<Runnable> waiting = new ArrayList<>();
    private long bytes;
    private volatile long liveBytes;
    private long fullSinceNanos;
    private volatile boolean full;

    public Backpressure(long mostBytes, Telemetry telemetry) {
        this.mostBytes = mostBytes;
        this.telemetry = telemetry;
    }

    static int weight(Entry entry) {
        if (entry instanceof Entry.Correct correct && correct.step() instanceof CorrectionStep.Part part) {
            return ENTRY_BYTES + part.size();
        }
        return ENTRY_BYTES
                + (entry instanceof Entry.Records records ? records.chunk().bytes().length : 0);
    }

    public boolean isFull() {
        return full;
    }

    /** The live feeds cannot ask for a record again, so they have room to outlast a snapshot or a long collection. */
    public boolean isFullForLiveFeeds() {
        return liveBytes > 2 * mostBytes;
    }

    public synchronized Weight add(Entry entry) {
        Weight weight = new Weight(
                weight(entry),
                entry instanceof Entry.Records records
                        && Feed.of(records.chunk().source()).isLive());
        bytes += weight.bytes;
        liveBytes += weight.live ? weight.bytes : 0;
        if (!full && bytes > mostBytes) {
            full = true;
            fullSinceNanos = System.nanoTime();
        }
        return weight;
    }

    public void remove(Weight weight) {
        List<Runnable> resumed;
        synchronized (this) {
            bytes -= weight.bytes;
            liveBytes -= weight.live ? weight.bytes : 0;
            if (!full || bytes > mostBytes / 2) {
                return;
            }
            full = false;
            telemetry.onPaused(System.nanoTime() - fullSinceNanos);
            resumed = List.copyOf(waiting);
            waiting.clear();
        }
        resumed.forEach(Runnable::run);
    }

    /** Runs something quick, on any thread, as soon as there is room. */
    public void whenRoom(Runnable resume) {
        synchronized (this) {
            if (full) {
                waiting.add(resume);
                return;
            }
        }
        resume.run();
    }

    /** For a feed that has a thread to block. */
    public void awaitRoom() {
        if (full) {
            CompletableFuture<Boolean> room = new CompletableFuture<>();
            whenRoom(() -> room.complete(true));
            room.join();
        }
    }
}
