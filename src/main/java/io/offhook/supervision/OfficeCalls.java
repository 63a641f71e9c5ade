package io.offhook.supervision;

import io.offhook.call.Times;
import io.offhook.store.Packer;
import io.offhook.store.Unpacker;

/** What is known of an end office's open calls as a whole, and the time its events have reached. */
final class OfficeCalls {
    static final String KEY = "open-calls/";

    long open;
    /** No open call is older than these, by its own time and by its arrival. */
    long oldestOpenedMs = Long.MAX_VALUE;

    long oldestHeardMs = Long.MAX_VALUE;
    boolean changed;

    private long latestCircuit;
    private long latestMs;
    private long otherCircuitMs;

    void onEvent(CircuitId circuit, long timeMs) {
        otherCircuitMs = circuit.hashCode() == latestCircuit ? otherCircuitMs : latestMs;
        latestCircuit = circuit.hashCode();
        latestMs = timeMs;
        changed = true;
    }

    void remember(long openedMs, long heardMs) {
        oldestOpenedMs = Math.min(oldestOpenedMs, openedMs);
        oldestHeardMs = Math.min(oldestHeardMs, heardMs);
    }

    /** Two circuits must agree on the time, and it cannot be ahead of the clock: one misdated call times out no other. */
    boolean isOverdue(long openedMs, long heardMs, long nowMs) {
        long reachedMs = Math.min(nowMs, Math.min(latestMs, otherCircuitMs));
        return reachedMs - Times.LONGEST_CALL_MS > openedMs || nowMs - Times.LONGEST_CALL_MS > heardMs;
    }

    byte[] toBytes() {
        return new Packer()
                .number(open)
                .number(oldestOpenedMs)
                .number(oldestHeardMs)
                .number(latestCircuit)
                .number(latestMs)
                .number(otherCircuitMs)
                .toBytes();
    }

    static OfficeCalls fromBytes(byte[] stored) {
        Unpacker in = new Unpacker(stored);
        OfficeCalls office = new OfficeCalls();
        office.open = in.number();
        office.oldestOpenedMs = in.number();
        office.oldestHeardMs = in.number();
        office.latestCircuit = in.number();
        office.latestMs = in.number();
        office.otherCircuitMs = in.number();
        return office;
    }
}
