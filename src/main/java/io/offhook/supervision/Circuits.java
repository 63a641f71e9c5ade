package io.offhook.supervision;

import io.offhook.store.Store;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Predicate;

/**
 * Keeps circuits in a store, and the busy ones on the heap as well, so that open calls need no more heap than is set
 * aside for them. What is cached never changes a result.
 */
final class Circuits {
    static final String CIRCUIT = "circuit/";
    static final String WAITING = "waiting/";

    private final Store store;
    private final int mostCached;
    private final Map<CircuitId, Circuit> cached = new HashMap<>();
    private final List<Circuit> changed = new ArrayList<>();
    private boolean storeMayHaveWaiting = true;

    Circuits(Store store, int mostCached) {
        this.store = store;
        this.mostCached = mostCached;
    }

    /** A circuit to change. It is valid until the next call here. */
    Circuit edit(CircuitId id) {
        Circuit circuit = cached.get(id);
        if (circuit == null) {
            if (cached.size() >= mostCached) {
                flush();
                cached.clear();
            }
            byte[] stored = store.get(CIRCUIT + id.key());
            circuit = stored == null ? new Circuit(id) : Circuit.fromBytes(id, stored);
            cached.put(id, circuit);
        }
        if (!circuit.changed) {
            circuit.changed = true;
            changed.add(circuit);
        }
        return circuit;
    }

    /**
     * Visits the circuits whose events have waited since a count of quiet time or before.
     *
     * @return whether any others still wait
     */
    boolean forEachQuiet(long sinceQuietMs, Predicate<String> ownsOffice, Consumer<Circuit> visitor) {
        boolean othersWait = false;
        for (Circuit circuit : changed) {
            if (circuit.heardQuietMs <= sinceQuietMs) {
                visitor.accept(circuit);
            }
            othersWait |= circuit.hasWaiting();
        }
        if (storeMayHaveWaiting) {
            storeMayHaveWaiting = false;
            store.scan(WAITING, (key, value) -> visitStored(key, sinceQuietMs, ownsOffice, visitor));
        }
        return othersWait || storeMayHaveWaiting;
    }

    private boolean visitStored(
            String key, long sinceQuietMs, Predicate<String> ownsOffice, Consumer<Circuit> visitor) {
        CircuitId id = CircuitId.fromKey(key);
        if (!ownsOffice.test(id.endOffice())) {
            return true;
        }
        if (HexFormat.fromHexDigitsToLong(key, WAITING.length(), WAITING.length() + 16) > sinceQuietMs) {
            storeMayHaveWaiting = true;
            return false;
        }
        store.delete(key);
        Circuit circuit = edit(id);
        if (circuit.heardQuietMs <= sinceQuietMs) {
            visitor.accept(circuit);
        }
        return true;
    }

    /** Visits a copy of each of an office's circuits. */
    void forEachAt(String endOffice, Consumer<Circuit> visitor) {
        flush();
        store.forEach(
                CIRCUIT + Store.step(endOffice) + "/",
                (key, value) -> visitor.accept(Circuit.fromBytes(CircuitId.fromKey(key), value)));
    }

    void flush() {
        for (Circuit circuit : changed) {
            circuit.changed = false;
            store.put(CIRCUIT + circuit.id.key(), circuit.toBytes());
            if (circuit.hasWaiting()) {
                store.put(WAITING + Store.step(circuit.heardQuietMs) + "/" + circuit.id.key(), new byte[0]);
                storeMayHaveWaiting = true;
            }
        }
        changed.clear();
    }
}
