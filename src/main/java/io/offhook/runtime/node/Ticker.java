package io.offhook.runtime.node;

import io.offhook.core.entry.Entry;
import io.offhook.model.call.Times;
import java.util.concurrent.CompletableFuture;

/** Gives the core its time: often while events wait to be applied, otherwise once a minute. */
public final class Ticker {
    private static final long BUSY_MS = 500;
    private static final long IDLE_MS = Times.MINUTE_MS;

    private CompletableFuture<Integer> last = CompletableFuture.completedFuture(0);
    private long lastMs;

    /** While the feeds are held back a circuit only seems quiet, so no time passes for it. */
    public void tick(CoreHost host, boolean eventsWait) {
        long nowMs = System.currentTimeMillis();
        if (last.isDone()
                && !host.backpressure().isFull()
                && Math.abs(nowMs - lastMs) >= (eventsWait ? BUSY_MS : IDLE_MS)) {
            lastMs = nowMs;
            last = host.submit(new Entry.Tick(nowMs));
        }
    }
}
