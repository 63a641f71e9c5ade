package io.offhook.core.assembly.circuit;

import java.util.concurrent.atomic.AtomicLong;

/** How much memory circuits may take before some are left to the store. Shards may share one. */
public final class CircuitMemory implements AutoCloseable {
    /** A row, its place in the index, and its share of the lists. */
    private static final int HEAP_BYTES_PER_CIRCUIT = 200;

    final boolean keepsRecords;
    final RecordBudget budget;

    private final boolean borrows;
    private final long mostCircuits;
    private final long mostRecordBytes;
    private final AtomicLong circuits = new AtomicLong();
    private final AtomicLong recordBytes = new AtomicLong();

    public CircuitMemory(long mostCircuits, long mostRecordBytes) {
        this(mostCircuits, mostRecordBytes, true, new RecordBudget(Math.max(1, mostRecordBytes)), false);
    }

    private CircuitMemory(
            long mostCircuits, long mostRecordBytes, boolean keepsRecords, RecordBudget budget, boolean borrows) {
        this.keepsRecords = keepsRecords;
        this.mostCircuits = mostCircuits;
        this.mostRecordBytes = mostRecordBytes;
        this.budget = budget;
        this.borrows = borrows;
    }

    public static CircuitMemory unlimited() {
        return new CircuitMemory(Long.MAX_VALUE, Long.MAX_VALUE);
    }

    /** @param directBytes its part of the budget */
    public static CircuitMemory owning(long heapBytes, long directBytes, RecordBudget budget) {
        CircuitMemory owner = new CircuitMemory(heapBytes / HEAP_BYTES_PER_CIRCUIT, directBytes, true, budget, false);
        budget.addOwner(owner);
        return owner;
    }

    /**
     * Only one may borrow at a time, and it must be closed.
     *
     * @param directBytes what it has without borrowing
     */
    public static CircuitMemory borrowing(long heapBytes, long directBytes, RecordBudget budget) {
        return new CircuitMemory(heapBytes / HEAP_BYTES_PER_CIRCUIT, directBytes, true, budget, true);
    }

    /** For a run that never shows a suspended record, and so needs only to know where each came from. */
    public CircuitMemory withoutRecords() {
        return new CircuitMemory(mostCircuits, mostRecordBytes, false, budget, false);
    }

    /** Where records are not kept, a shard may have so many openings on the heap. It keeps any others whole, outside it. */
    long mostOpenings() {
        return mostCircuits / 16;
    }

    void add(long moreCircuits, long moreRecordBytes) {
        circuits.addAndGet(moreCircuits);
        long held = recordBytes.addAndGet(moreRecordBytes);
        if (borrows) {
            budget.setLent(held - mostRecordBytes);
        }
    }

    long recordBytes() {
        return recordBytes.get();
    }

    boolean hasTooManyCircuits() {
        return circuits.get() > mostCircuits;
    }

    boolean hasTooManyRecords() {
        return recordBytes.get() > (borrows ? mostRecordBytes + budget.lendable() : budget.leftOf(mostRecordBytes));
    }

    /** Its circuits must not be used any more. */
    @Override
    public void close() {
        add(-circuits.get(), -recordBytes.get());
    }
}
