package io.offhook.runtime.disk;

import io.offhook.core.assembly.circuit.CircuitMemory;
import io.offhook.core.assembly.circuit.RecordBudget;

/**
 * One job's part of the memory for circuits and identities. A server runs at most one correction and one comparison beside its
 * books, so the three shares here are its whole budget: 60% of the heap for circuits, and 90% of the direct memory, which
 * the JVM allows as much of as heap. A correction may also borrow direct memory that the books are not using.
 * What does not fit a share goes to disk, and changes no result.
 *
 * @param circuitBytes heap for the circuits' rows
 * @param recordBytes direct memory for the records that they hold
 * @param identityBytes heap for the hot hours of seen identities. Sorting one briefly needs as much again
 */
public record MemoryShare(long circuitBytes, long recordBytes, long identityBytes) {
    private static final long MOST_IDENTITY_BYTES = 400 << 20;

    /** A server's own shards, or all of a command's work. */
    public static final MemoryShare BOOKS = percent(45, 75, 12.5);

    public static final MemoryShare CORRECTION = percent(10, 10, 5);
    public static final MemoryShare COMPARISON = percent(5, 5, 2.5);

    private static final RecordBudget OF_THE_BOOKS = new RecordBudget(BOOKS.recordBytes);

    private static MemoryShare percent(double circuits, double records, double identities) {
        double onePercent = Runtime.getRuntime().maxMemory() / 100.0;
        return new MemoryShare(
                (long) (circuits * onePercent), (long) (records * onePercent), Math.min(MOST_IDENTITY_BYTES, (long)
                        (identities * onePercent)));
    }

    /** One of some equal parts. */
    public MemoryShare dividedBy(int parts) {
        return new MemoryShare(circuitBytes / parts, recordBytes / parts, identityBytes / parts);
    }

    /** Each call makes a new allowance, so shards that share this must be given the same one. */
    public CircuitMemory newCircuitMemory() {
        return CircuitMemory.owning(circuitBytes, recordBytes, OF_THE_BOOKS);
    }

    /** The same for a correction. Reading events again needs about as much as taking them in did. */
    public CircuitMemory borrowCircuitMemory() {
        return CircuitMemory.borrowing(circuitBytes, recordBytes, OF_THE_BOOKS);
    }
}
