package io.offhook.usage;

import io.offhook.network.EndOffice;
import io.offhook.network.Network;
import io.offhook.store.Packer;
import io.offhook.store.Store;
import io.offhook.store.Unpacker;
import java.time.YearMonth;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Adds up calls by line and day in an open-addressed array of longs, and adds that to the store's sheets on a flush.
 * A slot is one cache line: the key plus one, then the six {@link Sums}. One thread.
 */
public final class Ledger {
    private static final int SLOT = 8;
    private static final int FEWEST_SLOTS = 1 << 10;
    private static final int MOST_SLOTS = 1 << 16;

    private final Store store;
    private long[] slots = new long[FEWEST_SLOTS * SLOT];
    private int used;

    public Ledger(Store store) {
        this.store = store;
    }

    /** Whether it is time to {@link #flush}; until then it only grows. */
    public boolean isFull() {
        return used > MOST_SLOTS / 4;
    }

    /**
     * @param marks as {@link Measurement#marks}
     */
    public void add(long key, long ms, long marks) {
        int at = find(slots, key);
        if (slots[at] == 0) {
            if (++used * 2L * SLOT > slots.length) {
                grow();
                at = find(slots, key);
            }
            slots[at] = key + 1;
        }
        slots[at + 1] += marks >>> Measurement.COUNTS_BIT & 1;
        slots[at + 2] += marks >>> Measurement.ANSWERED_BIT & 1;
        slots[at + 3] += ms;
        slots[at + 4] += ms * (marks >>> Measurement.INTERSTATE_BIT & 1);
        slots[at + 5] += marks >>> Measurement.FEATURE_BITS & 1;
        slots[at + 6] += marks >>> (Measurement.FEATURE_BITS + 1) & 1;
    }

    private static int find(long[] table, long key) {
        int mask = table.length - 1;
        int at = ((int) ((key * 0x9E3779B97F4A7C15L) >>> 36) * SLOT) & mask;
        while (table[at] != 0 && table[at] != key + 1) {
            at = (at + SLOT) & mask;
        }
        return at;
    }

    private void grow() {
        long[] larger = new long[slots.length * 2];
        for (int at = 0; at < slots.length; at += SLOT) {
            if (slots[at] != 0) {
                System.arraycopy(slots, at, larger, find(larger, slots[at] - 1), SLOT);
            }
        }
        slots = larger;
    }

    /** Must run before the network or the closed periods change, since both give the keys their meaning. */
    public void flush(Network network, Periods periods) {
        if (used == 0) {
            return;
        }
        long[] keys = new long[used];
        for (int at = 0, count = 0; count < used; at += SLOT) {
            if (slots[at] != 0) {
                keys[count++] = slots[at] - 1;
            }
        }
        Arrays.sort(keys);
        Map<Integer, YearMonth> periodOfDay = new HashMap<>();
        Map<Long, String> prefixes = new HashMap<>();
        for (int from = 0, to = 0; from < keys.length; from = to) {
            List<Sheet.Cell> cells = new ArrayList<>();
            for (; to < keys.length && CellKey.isSameSheet(keys[from], keys[to]); to++) {
                int at = find(slots, keys[to]);
                cells.add(new Sheet.Cell(
                        CellKey.line(keys[to], network),
                        new Sums(
                                slots[at + 1],
                                slots[at + 2],
                                slots[at + 3],
                                slots[at + 4],
                                slots[at + 5],
                                slots[at + 6])));
            }
            EndOffice office = network.offices().get(CellKey.office(keys[from]));
            int day = CellKey.day(keys[from]);
            YearMonth period = periodOfDay.computeIfAbsent(day, periods::billingPeriod);
            String prefix = prefixes.computeIfAbsent(
                    (long) period.hashCode() * Network.MOST_OFFICES + office.index(), unseen -> enrol(period, office));
            write(prefix + (100_000 + day), new Sheet(office.name(), day, cells));
        }
        Arrays.fill(slots, 0);
        used = 0;
    }

    private String enrol(YearMonth period, EndOffice office) {
        Enrolment.add(store, period, office.name());
        return Sheet.prefix(period, office.name());
    }

    private void write(String key, Sheet sheet) {
        byte[] stored = store.get(key);
        Packer out = new Packer();
        (stored == null ? sheet : Sheet.unpack(new Unpacker(stored)).plus(sheet)).pack(out);
        store.put(key, out.toBytes());
    }
}
