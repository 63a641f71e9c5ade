package io.offhook.runtime.node;

import io.offhook.core.entry.CorrectionStep;
import io.offhook.core.entry.Entry;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** Counts the bytes in flight. Above its limit the feeds pause, until half of them are done. */
public final class Backpressure {
    /** What an entry costs besides its bytes, so that many small ones fill the pipeline too. */
    private static final int ENTRY_BYTES = 2048;

    private final long mostBytes;
    private final Telemetry telemetry;
    private final List<Runnable> waiting = new ArrayList<>();
    private long bytes;
    private long fullSinceNanos;
    private volatile boolean full;

    public Backpressure(long mostBytes, Telemetry telemetry) {
        this.mostBytes = mostBytes;
        this.telemetry = telemetry;
    }

    public static int weight(Entry entry) {
        if (entry instanceof Entry.Correct correct && correct.step() instanceof CorrectionStep.Part part) {
            return ENTRY_BYTES + part.size();
        }
        return ENTRY_BYTES
                + (entry instanceof Entry.Records records ? records.chunk().bytes().length : 0);
    }

    public boolean isFull() {
        return full;
    }

    public synchronized void add(int weight) {
        bytes += weight;
        if (!full && bytes > mostBytes) {
            full = true;
            fullSinceNanos = System.nanoTime();
        }
    }

    public void remove(int weight) {
        List<Runnable> resumed;
        synchronized (this) {
            bytes -= weight;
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
