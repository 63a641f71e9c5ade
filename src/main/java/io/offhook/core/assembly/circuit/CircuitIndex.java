package io.offhook.core.assembly.circuit;

import java.util.Arrays;

/**
 * Finds a circuit's row. A trunk group's circuits have small numbers, so most are simply looked up by number in its
 * {@link NumberedRows}. The others, such as SIP calls, are in an open-addressed table, where each place holds a hash above
 * a row's number plus one.
 */
final class CircuitIndex {
    static final int ABSENT = -1;

    private final CircuitRows rows;
    private long[] places = new long[64];
    private int hashed;
    private int count;

    CircuitIndex(CircuitRows rows) {
        this.rows = rows;
    }

    int count() {
        return count;
    }

    /** The row that a search would try first, without reading it. */
    int guess(TrunkState trunk, long circuit) {
        return NumberedRows.takes(circuit) ? trunk.rows.get((int) circuit) : guess(trunk.hash(circuit));
    }

    private int guess(int hash) {
        int mask = places.length - 1;
        int at = hash & mask;
        while (places[at] != 0 && hashOf(places[at]) != hash) {
            at = (at + 1) & mask;
        }
        return (int) places[at] - 1;
    }

    int find(TrunkState trunk, long circuit) {
        return NumberedRows.takes(circuit) ? trunk.rows.get((int) circuit) : find(trunk, circuit, trunk.hash(circuit));
    }

    private int find(TrunkState trunk, long circuit, int hash) {
        int mask = places.length - 1;
        for (int at = hash & mask; places[at] != 0; at = (at + 1) & mask) {
            if (hashOf(places[at]) == hash && rows.is((int) places[at] - 1, trunk, circuit)) {
                return (int) places[at] - 1;
            }
        }
        return ABSENT;
    }

    void add(TrunkState trunk, long circuit, int row) {
        count++;
        if (NumberedRows.takes(circuit)) {
            trunk.rows.set((int) circuit, row);
        } else {
            add(trunk.hash(circuit), row);
        }
    }

    void remove(TrunkState trunk, long circuit, int row) {
        count--;
        if (NumberedRows.takes(circuit)) {
            trunk.rows.set((int) circuit, ABSENT);
        } else {
            remove(trunk.hash(circuit), row);
        }
    }

    private void add(int hash, int row) {
        if (++hashed > places.length / 8 * 5) {
            long[] old = places;
            places = new long[old.length * 2];
            Arrays.stream(old).filter(place -> place != 0).forEach(this::put);
        }
        put((long) hash << Integer.SIZE | (row + 1));
    }

    /** The entries that follow it are inserted again, since a search would stop at the empty place that it leaves. */
    private void remove(int hash, int row) {
        int mask = places.length - 1;
        int at = hash & mask;
        while ((int) places[at] != row + 1) {
            at = (at + 1) & mask;
        }
        places[at] = 0;
        hashed--;
        for (at = (at + 1) & mask; places[at] != 0; at = (at + 1) & mask) {
            long place = places[at];
            places[at] = 0;
            put(place);
        }
    }

    private void put(long place) {
        int mask = places.length - 1;
        int at = hashOf(place) & mask;
        while (places[at] != 0) {
            at = (at + 1) & mask;
        }
        places[at] = place;
    }

    private static int hashOf(long place) {
        return (int) (place >>> Integer.SIZE);
    }
}
