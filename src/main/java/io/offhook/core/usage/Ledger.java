package io.offhook.core.usage;

import io.offhook.model.network.Network;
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
    private static final int MOST_CELLS = 30_000;

    private final Store store;
    private final Network network;
    private final Periods periods;
    private final Map<YearMonth, Map<String, String>> prefixes = new HashMap<>();
    private long[] slots = new long[FEWEST_SLOTS * SLOT];
    private int used;

    /** The network and the closed periods give its keys their meaning, so a change of either needs a new ledger. */
    public Ledger(Store store, Network network, Periods periods) {
        this.network = network;
        this.periods = periods;
        this.store = store;
    }

    /** Whether it is time to {@link #flush}; until then it only grows. */
    public boolean isFull() {
        return used > MOST_CELLS;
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

    public void flush() {
        if (used == 0) {
            return;
        }
        long[] keys = sortedKeys();
        for (int from = 0, to = 0; from < keys.length; from = to) {
            while (to < keys.length && CellKey.isSameSheet(keys[from], keys[to])) {
                to++;
            }
            write(daily(Arrays.copyOfRange(keys, from, to)));
        }
        Arrays.fill(slots, 0);
        used = 0;
    }

    private long[] sortedKeys() {
        long[] keys = new long[used];
        for (int at = 0, count = 0; count < used; at += SLOT) {
            if (slots[at] != 0) {
                keys[count++] = slots[at] - 1;
            }
        }
        Arrays.sort(keys);
        return keys;
    }

    private DailyUsage daily(long[] keys) {
        List<DailyUsage.Cell> cells = new ArrayList<>(keys.length);
        for (long key : keys) {
            int at = find(slots, key);
            Sums sums =
                    new Sums(slots[at + 1], slots[at + 2], slots[at + 3], slots[at + 4], slots[at + 5], slots[at + 6]);
            cells.add(new DailyUsage.Cell(CellKey.line(key, network), sums));
        }
        return new DailyUsage(network.offices().get(CellKey.office(keys[0])).name(), CellKey.day(keys[0]), cells);
    }

    private void write(DailyUsage daily) {
        YearMonth period = periods.billingPeriod(daily.day());
        String prefix = prefixes.computeIfAbsent(period, any -> new HashMap<>())
                .computeIfAbsent(daily.endOffice(), office -> enrol(period, office));
        // Days have six digits, so that keys sort by day.
        String key = prefix + (100_000 + daily.day());
        byte[] stored = store.get(key);
        Packer out = new Packer();
        (stored == null ? daily : DailyUsage.unpack(new Unpacker(stored)).plus(daily)).pack(out);
        store.put(key, out.toBytes());
    }

    private String enrol(YearMonth period, String endOffice) {
        UsageIndex.add(store, period, endOffice);
        return DailyUsage.prefix(period, endOffice);
    }
}
