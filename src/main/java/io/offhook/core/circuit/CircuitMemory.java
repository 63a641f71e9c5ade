package io.offhook.core.circuit;

import java.nio.ByteBuffer;
import java.util.Deque;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.concurrent.atomic.AtomicLong;

/** How much memory circuits may take before some are left to the store. Shards may share one. */
public final class CircuitMemory {
    /** A row, its place in the index, and its share of the lists. */
    private static final int HEAP_BYTES_PER_CIRCUIT = 200;

    final boolean keepsRecords;

    /** Slabs that one shard has emptied, for any to use. Otherwise each would keep as many as it ever needed. */
    final Deque<ByteBuffer> spareSlabs = new ConcurrentLinkedDeque<>();

    private final long mostCircuits;
    private final long mostRecordBytes;
    private final AtomicLong circuits = new AtomicLong();
    private final AtomicLong recordBytes = new AtomicLong();

    public CircuitMemory(long mostCircuits, long mostRecordBytes) {
        this(mostCircuits, mostRecordBytes, true);
    }

    private CircuitMemory(long mostCircuits, long mostRecordBytes, boolean keepsRecords) {
        this.keepsRecords = keepsRecords;
        this.mostCircuits = mostCircuits;
        this.mostRecordBytes = mostRecordBytes;
    }

    public static CircuitMemory unlimited() {
        return new CircuitMemory(Long.MAX_VALUE, Long.MAX_VALUE);
    }

    public static CircuitMemory ofBytes(long heapBytes, long directBytes) {
        return new CircuitMemory(heapBytes / HEAP_BYTES_PER_CIRCUIT, directBytes);
    }

    /** For a run that never shows a suspended record, and so needs only to know where each came from. */
    public CircuitMemory withoutRecords() {
        return new CircuitMemory(mostCircuits, mostRecordBytes, false);
    }

    /** Where records are not kept, a shard may have so many openings on the heap. It keeps any others whole, outside it. */
    long mostOpenings() {
        return mostCircuits / 16;
    }

    void add(long moreCircuits, long moreRecordBytes) {
        circuits.addAndGet(moreCircuits);
        recordBytes.addAndGet(moreRecordBytes);
    }

    boolean hasTooManyCircuits() {
        return circuits.get() > mostCircuits;
    }

    boolean hasTooManyRecords() {
        return recordBytes.get() > mostRecordBytes;
    }
}
