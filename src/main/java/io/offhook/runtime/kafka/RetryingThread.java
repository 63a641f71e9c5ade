package io.offhook.runtime.kafka;

import io.offhook.runtime.node.NotReady;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A thread that keeps a piece of work with Kafka going: when the work fails, it says so once and starts it afresh. */
public final class RetryingThread implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(RetryingThread.class);
    private static final long RETRY_MS = 1000;
    private static final long STOP_WAIT_MS = 5000;

    private final String name;
    private final CountDownLatch stop = new CountDownLatch(1);
    private @Nullable Thread thread;

    public RetryingThread(String name) {
        this.name = name;
    }

    /** The work should return once {@link #isRunning} is false. */
    public void start(Runnable work) {
        thread = new Thread(() -> repeat(work), "offhook-" + name.replace(' ', '-'));
        thread.setDaemon(true);
        thread.start();
    }

    private void repeat(Runnable work) {
        String lastReported = "";
        do {
            try {
                work.run();
            } catch (Exception failed) {
                String kind = NotReady.unwrap(failed).getClass().getName();
                if (isRunning() && !kind.equals(lastReported)) {
                    LOG.warn("The {} will be tried again: {}", name, NotReady.describe(failed));
                }
                lastReported = kind;
            }
        } while (rest(RETRY_MS));
    }

    public boolean isRunning() {
        return stop.getCount() > 0;
    }

    /** Sleeps, and says whether to go on. */
    public boolean rest(long ms) {
        try {
            return !stop.await(ms, TimeUnit.MILLISECONDS);
        } catch (InterruptedException stopping) {
            return false;
        }
    }

    @Override
    public void close() {
        stop.countDown();
        try {
            if (thread != null) {
                thread.join(STOP_WAIT_MS);
            }
        } catch (InterruptedException impatient) {
            Thread.currentThread().interrupt();
        }
    }
}
