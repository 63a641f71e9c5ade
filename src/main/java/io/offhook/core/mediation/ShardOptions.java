package io.offhook.core.mediation;

import io.offhook.core.circuit.CircuitMemory;
import io.offhook.core.usage.ScratchIdentities;

/**
 * How much a shard keeps beyond its sums.
 *
 * @param receipts whether to note which records are behind each line
 * @param mostSuspended how many suspended records to keep; all are counted
 */
public record ShardOptions(
        boolean receipts,
        long mostSuspended,
        CircuitMemory circuits,
        ScratchIdentities scratch,
        CallObserver observer) {
    /** Receipts point into a journal. A run that has none cannot be recovered, so it needs no snapshot either. */
    public boolean takesSnapshots() {
        return receipts;
    }

    public static ShardOptions everything(CircuitMemory circuits, ScratchIdentities scratch) {
        return new ShardOptions(true, Long.MAX_VALUE, circuits, scratch, CallObserver.NONE);
    }
}
