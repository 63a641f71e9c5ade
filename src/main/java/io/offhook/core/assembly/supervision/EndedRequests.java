package io.offhook.core.assembly.supervision;

import io.offhook.core.assembly.circuit.CircuitRows;
import io.offhook.core.assembly.circuit.IdleReset;
import io.offhook.input.record.Side;
import io.offhook.model.call.Hashing;
import io.offhook.model.call.Times;

/**
 * The last INVITEs and BYEs of the SIP legs that have ended under one Call-ID, so that one which is sent again opens or ends
 * no other leg. Three short hashes share the word in which a real circuit keeps its {@link IdleReset}.
 */
final class EndedRequests {
    /** SIP sends a message again for up to this long. */
    static final long RESENDING_MS = 32_000;

    /** A Call-ID with nothing open is forgotten when it has been silent for this long. */
    static final long REMEMBERED_MS = 5 * Times.MINUTE_MS;

    private static final int KEPT = 3;
    private static final int BITS = 21;
    private static final long MASK = (1L << BITS) - 1;

    private EndedRequests() {}

    static void add(CircuitRows circuit, Side requester, int transaction) {
        circuit.setIdleReset(circuit.idleReset() << BITS | hash(requester, transaction));
    }

    static boolean has(CircuitRows circuit, Side requester, int transaction) {
        for (int i = 0; i < KEPT; i++) {
            if ((circuit.idleReset() >>> (i * BITS) & MASK) == hash(requester, transaction)) {
                return true;
            }
        }
        return false;
    }

    static void forget(CircuitRows circuit) {
        circuit.setIdleReset(0);
    }

    /** Never 0, which stands for an empty place. */
    private static long hash(Side requester, int transaction) {
        return Math.max(
                1,
                Hashing.high((long) requester.ordinal() << Integer.SIZE, Integer.toUnsignedLong(transaction)) & MASK);
    }
}
