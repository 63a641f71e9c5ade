package io.offhook.core.assembly.circuit;

import java.nio.ByteBuffer;
import java.util.Collections;
import java.util.Deque;
import java.util.List;
import java.util.Set;
import java.util.WeakHashMap;
import java.util.concurrent.ConcurrentLinkedDeque;

/**
 * The direct memory for the records that a process's own circuits hold. A correction may borrow most of what they are not using.
 * It gives that back as they grow, and until it has, they make do with less.
 */
public final class RecordBudget {
    /** Slabs that one shard has emptied, for any to use. Otherwise each would keep as many as it ever needed. */
    final Deque<ByteBuffer> spareSlabs = new ConcurrentLinkedDeque<>();

    private final long bytes;
    private final Set<CircuitMemory> owners =
            Collections.synchronizedSet(Collections.newSetFromMap(new WeakHashMap<>()));
    private volatile long lent;

    public RecordBudget(long bytes) {
        this.bytes = bytes;
    }

    void addOwner(CircuitMemory owner) {
        owners.add(owner);
    }

    /** What is left of one owner's part. */
    long leftOf(long part) {
        return part - (long) ((double) lent / bytes * part);
    }

    /** A quarter is kept back, so that the owners can grow without waiting for the borrower. */
    long lendable() {
        return Math.max(
                0,
                bytes / 4 * 3
                        - List.copyOf(owners).stream()
                                .mapToLong(CircuitMemory::recordBytes)
                                .sum());
    }

    void setLent(long borrowed) {
        lent = Math.max(0, borrowed);
    }
}
