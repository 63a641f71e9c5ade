package io.offhook.core.assembly.circuit;

import io.offhook.core.assembly.held.NumberStack;
import io.offhook.core.assembly.held.PendingRecords;
import io.offhook.core.state.KeyKind;
import io.offhook.input.record.SupervisionEvent;
import io.offhook.store.Store;
import java.util.BitSet;
import java.util.HexFormat;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.function.LongPredicate;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Keeps circuits in memory for as long as there is room, and in a store when asked or when there is none. Where a
 * circuit is never changes a result.
 */
public final class Circuits {
    static final String CIRCUIT = KeyKind.CIRCUIT.prefix();

    /**
     * The keys that list the circuits which were moved to the store while events waited on them, by when each was last
     * heard.
     */
    static final String WAITING = KeyKind.WAITING.prefix();

    private static final int EVICTED_AT_ONCE = 64;
    private static final int ROWS_AT_ONCE = 32;
    private static final long BYTES_BETWEEN_CHECKS = 4 << 20;

    public final CircuitRows rows = new CircuitRows();
    public final PendingRecords records;

    private final Store store;
    private final KnownTrunks trunks;
    private final CircuitMemory memory;
    private final CircuitIndex index = new CircuitIndex(rows);
    private final StoredCircuit stored;
    private final NumberStack changed = new NumberStack();
    private final NumberStack unused = new NumberStack();
    private final int[] someRows = new int[ROWS_AT_ONCE];
    private final long[] someHandles = new long[ROWS_AT_ONCE * CircuitRows.INLINE_EVENTS];
    private boolean storeMayHaveWaiting = true;
    private int hand;
    private int countedCircuits;
    private long countedBytes;
    private long checkedBytes;

    /** Never read: it keeps the compiler from dropping the loads that warm the cache. */
    @SuppressWarnings("UnusedVariable")
    private long touched;

    public Circuits(Store store, KnownTrunks trunks, CircuitMemory memory) {
        this.store = store;
        this.trunks = trunks;
        this.memory = memory;
        this.records = new PendingRecords(memory.keepsRecords, memory.mostOpenings(), memory.budget.spareSlabs);
        this.stored = new StoredCircuit(rows, records);
    }

    /** Reads an office's circuits in, as far as there is room, so that a new circuit needs no look in the store. */
    public void load(OfficeCalls office) {
        office.hasStoredOnly = false;
        forEachStored(office, () -> {});
    }

    /** The row that a circuit is likely to have, or a negative number. */
    public int guess(TrunkState trunk, long circuit) {
        return index.guess(trunk, circuit);
    }

    /** Moves the cursor to a circuit that is about to change. */
    public void edit(TrunkState trunk, long circuit) {
        int row = find(trunk, circuit);
        edit(row == CircuitIndex.ABSENT ? bringIn(trunk, circuit, null) : row);
    }

    /** Whether a trunk group has a circuit that passes a test at the cursor. The cursor is then put back. */
    public boolean has(TrunkState trunk, long circuit, BooleanSupplier test) {
        int home = rows.row();
        int row = find(trunk, circuit);
        if (row == CircuitIndex.ABSENT) {
            return false;
        }
        rows.moveTo(row);
        boolean passes = test.getAsBoolean();
        rows.moveTo(home);
        return passes;
    }

    /** A circuit that is in the store alone is brought in. */
    private int find(TrunkState trunk, long circuit) {
        int row = index.find(trunk, circuit);
        byte[] bytes = row == CircuitIndex.ABSENT && trunk.office.hasStoredOnly
                ? store.get(CIRCUIT + trunk.path + circuit)
                : null;
        return bytes == null ? row : bringIn(trunk, circuit, bytes);
    }

    /** The same for a row that is known. */
    public void edit(int row) {
        rows.moveTo(row);
        rows.setStage(OrdinaryOrder.NONE);
        if (!rows.has(CircuitRows.CHANGED)) {
            rows.set(CircuitRows.CHANGED, true);
            if (!rows.has(CircuitRows.LISTED)) {
                rows.set(CircuitRows.LISTED, true);
                changed.push(row);
            }
        }
    }

    private int bringIn(TrunkState trunk, long circuit, byte @Nullable [] bytes) {
        int row = unused.size() > 0 ? unused.pop() : rows.add();
        rows.start(row, trunk, circuit);
        index.add(trunk, circuit, row);
        if (bytes != null) {
            stored.read(bytes);
        }
        return row;
    }

    /**
     * Visits the circuits whose events have waited since a count of quiet time or before.
     *
     * @return whether any others still wait
     */
    public boolean forEachQuiet(long sinceQuietMs, Predicate<String> ownsOffice, Runnable visitor) {
        boolean othersWait = false;
        for (int row = 0; row < rows.count(); row++) {
            if (rows.hasWaiting(row)) {
                othersWait |= !visitIfQuiet(row, sinceQuietMs, visitor);
            }
        }
        if (storeMayHaveWaiting) {
            storeMayHaveWaiting = false;
            store.scan(
                    WAITING,
                    (key, value) -> !ownsOffice.test(CircuitId.fromKey(key).endOffice())
                            || visitListed(key, sinceQuietMs, visitor));
        }
        return othersWait || storeMayHaveWaiting;
    }

    private boolean visitIfQuiet(int row, long sinceQuietMs, Runnable visitor) {
        rows.moveTo(row);
        if (rows.heardQuietMs() > sinceQuietMs) {
            return false;
        }
        edit(row);
        visitor.run();
        return true;
    }

    private boolean visitListed(String key, long sinceQuietMs, Runnable visitor) {
        if (HexFormat.fromHexDigitsToLong(key, WAITING.length(), WAITING.length() + 16) > sinceQuietMs) {
            storeMayHaveWaiting = true;
            return false;
        }
        store.delete(key);
        CircuitId id = CircuitId.fromKey(key);
        TrunkState trunk = trunks.named(id.endOffice(), id.trunkGroup());
        edit(trunk, id.circuit());
        if (rows.heardQuietMs() <= sinceQuietMs) {
            visitor.run();
        }
        makeRoom();
        return true;
    }

    /** Visits each circuit with an open call at some offices, and marks it as changed if the visitor says so. */
    public void forEachOpen(Set<OfficeCalls> offices, BooleanSupplier visitor) {
        Runnable visit = () -> {
            if (rows.callSize() > 0 && offices.contains(trunks.get(rows.trunk()).office) && visitor.getAsBoolean()) {
                edit(rows.row());
            }
        };
        for (int row = 0; row < rows.count(); row++) {
            rows.moveTo(row);
            visit.run();
        }
        offices.stream().filter(office -> office.hasStoredOnly).forEach(office -> forEachStored(office, visit));
    }

    /** Brings in and visits those of an office's circuits that are in the store alone. */
    private void forEachStored(OfficeCalls office, Runnable visitor) {
        store.forEach(CIRCUIT + Store.step(office.name) + "/", (key, whenScanned) -> {
            CircuitId id = CircuitId.fromKey(key);
            TrunkState trunk = trunks.named(id.endOffice(), id.trunkGroup());
            if (index.find(trunk, id.circuit()) == CircuitIndex.ABSENT) {
                // Read only now, since making room may have stored a newer state than the scan saw.
                bringIn(trunk, id.circuit(), store.get(key));
                visitor.run();
                makeRoom();
            }
        });
    }

    /**
     * Moves circuits from memory to the store until the rest fit. This moves the cursor, and must not be called
     * between keeping an event's record and giving the event to its circuit.
     */
    public void makeRoom() {
        count();
        if (records.hasTooManySources()) {
            evict(index.count());
            records.forgetSources();
        }
        while (memory.hasTooManyCircuits() && index.count() > 0) {
            evict(Math.min(EVICTED_AT_ONCE, index.count()));
        }
        // A few long calls can keep many slabs from being reused.
        if (countedBytes > checkedBytes + BYTES_BETWEEN_CHECKS) {
            if (records.slabs().wastedBytes() > Math.max(BYTES_BETWEEN_CHECKS, countedBytes / 2)) {
                packRecords();
            }
            checkedBytes = countedBytes;
        }
        checkedBytes = Math.min(checkedBytes, countedBytes);
        while (memory.hasTooManyRecords() && countedBytes > 0) {
            if (records.slabs().wastedBytes() < countedBytes / 8) {
                evict((index.count() + 7) / 8);
            }
            packRecords();
        }
    }

    private void packRecords() {
        BitSet emptied = records.slabs().sparsest();
        for (int first = 0; first < rows.count(); first += ROWS_AT_ONCE) {
            int count = Math.min(ROWS_AT_ONCE, rows.count() - first);
            for (int i = 0; i < count; i++) {
                someRows[i] = first + i;
            }
            touchRecords(count, emptied);
            for (int row = first; row < first + count; row++) {
                moveRecords(row, emptied);
            }
        }
        count();
    }

    private void moveRecords(int row, BitSet emptied) {
        rows.moveTo(row);
        for (int i = 0; i < rows.size(); i++) {
            rows.setHeld(i, records.movedOutOf(emptied, rows.held(i)));
        }
    }

    /** Reads the records of {@link #someRows} together, so that their cache misses overlap. */
    private void touchRecords(int count, @Nullable BitSet slabs) {
        int held = 0;
        for (int i = 0; i < count; i++) {
            touched += rows.touch(someRows[i]);
        }
        for (int i = 0; i < count; i++) {
            held = rows.copyHandles(someRows[i], someHandles, held);
        }
        for (int i = 0; i < held; i++) {
            touched += records.touchWhole(someHandles[i], slabs);
        }
    }

    /**
     * Drops the SIP calls that ended long ago. A circuit is used for call after call, but a Call-ID only once, so
     * these would pile up.
     */
    public void forgetDialogs(long heardBeforeMs) {
        for (int row = 0; row < rows.count(); row++) {
            rows.moveTo(row);
            if (rows.has(CircuitRows.IN_USE)
                    && SupervisionEvent.isDialog(rows.circuit())
                    && rows.size() == 0
                    && rows.heardMs() < heardBeforeMs) {
                TrunkState trunk = trunks.get(rows.trunk());
                store.delete(CIRCUIT + trunk.path + rows.circuit());
                free(trunk, row);
            }
        }
        count();
    }

    private void free(TrunkState trunk, int row) {
        index.remove(trunk, rows.circuit(), row);
        rows.clear(row);
        unused.push(row);
    }

    public void retire() {
        memory.add(-countedCircuits, -countedBytes);
    }

    private void count() {
        memory.add(index.count() - countedCircuits, records.slabs().heldBytes() - countedBytes);
        countedCircuits = index.count();
        countedBytes = records.slabs().heldBytes();
    }

    private void evict(int circuits) {
        for (int left = circuits; left > 0; hand = (hand + 1) % rows.count()) {
            rows.moveTo(hand);
            if (rows.has(CircuitRows.IN_USE)) {
                evictRow(hand);
                left--;
            }
        }
        count();
    }

    private void evictRow(int row) {
        TrunkState trunk = trunks.get(rows.trunk());
        write();
        if (rows.hasWaiting(row)) {
            store.put(WAITING + Store.step(rows.heardQuietMs()) + "/" + trunk.path + rows.circuit(), new byte[0]);
            storeMayHaveWaiting = true;
        }
        for (int i = 0; i < rows.size(); i++) {
            if (rows.held(i) != PendingRecords.NONE) {
                records.release(rows.held(i));
            }
        }
        trunk.office.hasStoredOnly = true;
        free(trunk, row);
    }

    /** Stores up to a number of the circuits that have changed, and says how many may be left. */
    public int flush(int most) {
        for (int left = Math.min(most, changed.size()); left > 0; left -= ROWS_AT_ONCE) {
            int count = Math.min(left, ROWS_AT_ONCE);
            for (int i = 0; i < count; i++) {
                someRows[i] = changed.pop();
            }
            touchRecords(count, null);
            for (int i = 0; i < count; i++) {
                rows.moveTo(someRows[i]);
                rows.set(CircuitRows.LISTED, false);
                write();
            }
        }
        return changed.size();
    }

    /** Copies an office's idle circuits whose last event is at a wanted time to another store, unless they are busy there. False if it copied none. */
    public boolean copyIdle(OfficeCalls office, LongPredicate wanted, Store to) {
        boolean[] copied = {false};
        store.forEach(CIRCUIT + Store.step(office.name) + "/", (key, value) -> {
            if (StoredCircuit.idleSinceMs(value).stream().anyMatch(wanted)) {
                byte[] there = to.get(key);
                if (there == null || StoredCircuit.idleSinceMs(there).isPresent()) {
                    to.put(key, value);
                    copied[0] = true;
                }
            }
        });
        return copied[0];
    }

    public int inMemory() {
        return index.count();
    }

    public int changed() {
        return changed.size();
    }

    private void write() {
        if (rows.has(CircuitRows.CHANGED)) {
            rows.set(CircuitRows.CHANGED, false);
            rows.setStage(OrdinaryOrder.NONE);
            store.put(CIRCUIT + trunks.get(rows.trunk()).path + rows.circuit(), stored.toBytes());
        }
    }
}
