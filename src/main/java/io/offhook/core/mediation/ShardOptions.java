package io.offhook.core.mediation;

import io.offhook.core.assembly.circuit.CircuitMemory;
import io.offhook.core.identity.ScratchIdentities;
import io.offhook.core.period.DaySet;

/**
 * How much a shard keeps beyond its sums.
 *
 * @param booked the days whose records get rows in the call book
 * @param mostSuspended how many suspended records to keep; all are counted
 */
public record ShardOptions(
        DaySet booked, long mostSuspended, CircuitMemory circuits, ScratchIdentities scratch, CallObserver observer) {
    /** Rows point into a journal. A run that has none cannot be recovered, so it needs no snapshot either. */
    public boolean hasJournal() {
        return !booked.isEmpty();
    }

    public static ShardOptions everything(CircuitMemory circuits, ScratchIdentities scratch) {
        return new ShardOptions(DaySet.ALL, Long.MAX_VALUE, circuits, scratch, CallObserver.NONE);
    }

    public ShardOptions booking(DaySet days) {
        return new ShardOptions(days, mostSuspended, circuits, scratch, observer);
    }
}
