package io.offhook.cli.replay;

import org.HdrHistogram.Histogram;

/** Acknowledgement latency by record, measured from when each send was due, so that a stall counts in full. */
public final class Latencies {
    private final Histogram micros = new Histogram(3);

    synchronized void onAcknowledged(long records, long dueNanos) {
        micros.recordValueWithCount(Math.max(0, System.nanoTime() - dueNanos) / 1000, records);
    }

    public synchronized long records() {
        return micros.getTotalCount();
    }

    public synchronized double percentileMs(double percentile) {
        return micros.getValueAtPercentile(percentile) / 1000.0;
    }

    /** Forgets a warm-up. */
    public synchronized void reset() {
        micros.reset();
    }
}
