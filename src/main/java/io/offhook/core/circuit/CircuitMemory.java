package io.offhook.core.circuit;

import java.util.concurrent.atomic.AtomicLong;

/** How much memory circuits may take before some are left to the store. Shards may share one. */
public final class CircuitMemory {
    /** A row, its place in the index, and its share of the lists. */
    private static final int HEAP_BYTES_PER_CIRCUIT = 200;

    private final long mostCircuits;
    private final long mostRecordBytes;
    private final AtomicLong circuits = new AtomicLong();
    private final AtomicLong recordBytes = new AtomicLong();

    public CircuitMemory(long mostCircuits, long mostRecordBytes) {
        this.mostCircuits = mostCircuits;
        this.mostRecordBytes = mostRecordBytes;
    }

    public static CircuitMemory unlimited() {
        return new CircuitMemory(Long.MAX_VALUE, Long.MAX_VALUE);
    }

    /** One of some equal shares. The JVM allows as much direct memory as heap, and the feeds need a little of it. */
    public static CircuitMemory share(int shares) {
        long heap = Runtime.getRuntime().maxMemory() / shares;
        return new CircuitMemory(heap * 9 / 20 / HEAP_BYTES_PER_CIRCUIT, heap * 3 / 4);
    }

    void add(long moreCircuits, long moreRecordBytes) {
        circuits.addAndGet(moreCircuits);
        recordBytes.addAndGet(moreRecordBytes);
    }

    boolean isExceeded() {
        return circuits.get() > mostCircuits || recordBytes.get() > mostRecordBytes;
    }

    /** How much may lie in free cells that no record fits. */
    long mostWastedBytes() {
        return mostRecordBytes / 4;
    }

    /** Whether this much more, beyond what records use, would pass the limit. */
    boolean lacks(long bytes) {
        return recordBytes.get() + bytes > mostRecordBytes;
    }
}
