package io.offhook.core.ledger;

import io.offhook.config.Configuration;
import io.offhook.core.measure.CallSample;
import io.offhook.core.measure.CellKey;
import io.offhook.core.measure.Measurement;
import io.offhook.core.period.Periods;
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
 * A slot is one cache line: the key plus one, then the six words of its {@link Sums}, then the two doubts of a {@link DailyTally} in half a word each. One thread.
 */
public final class Ledger {
    private static final int SLOT = 8;
    private static final int FEWEST_SLOTS = 1 << 10;
    private static final int MOST_CELLS = 30_000;

    private static final long MOST_PARKED_BYTES = 4 << 20;

    private final ParkedCells parked = new ParkedCells();
    private final Store store;
    private final Tallies tallies;
    private final Configuration configuration;
    private final Network network;
    private final Periods periods;
    private final Map<YearMonth, Map<String, String>> prefixes = new HashMap<>();
    private long[] slots = new long[FEWEST_SLOTS * SLOT];
    private int used;

    /** The configuration and the closed periods give its keys their meaning, so a change of either needs a new ledger. */
    public Ledger(Store store, Configuration configuration, Periods periods) {
        this.configuration = configuration;
        this.network = configuration.network();
        this.tallies = new Tallies(network);
        this.periods = periods;
        this.store = store;
    }

    /** Bounds the memory in use, which otherwise only grows. */
    public void makeRoom() {
        if (used > MOST_CELLS) {
            park();
        }
        if (parked.bytes() > MOST_PARKED_BYTES || tallies.size() > MOST_CELLS) {
            flush();
        }
    }

    /**
     * @param marks as {@link Measurement#marks}
     */
    public void add(long key, long ms, long marks) {
        add(key, ms, marks, 1);
    }

    /** Offers a billed call to its day's {@link CallSample}. */
    public void sample(long key, long name, long ms, long marks) {
        tallies.offer(key, name, Measurement.seizedMs(marks), ms);
    }

    /** A sign of -1 takes back what was added. */
    public void add(long key, long ms, long marks, long sign) {
        int at = find(slots, key);
        if (slots[at] == 0) {
            if (++used * 2L * SLOT > slots.length) {
                grow();
                at = find(slots, key);
            }
            slots[at] = key + 1;
        }
        slots[at + 1] += sign * (marks >>> Measurement.COUNTS_BIT & 1);
        slots[at + 2] += sign * (marks >>> Measurement.ANSWERED_BIT & 1);
        slots[at + 3] += sign * ms;
        slots[at + 4] += sign * (ms * (marks >>> Measurement.INTERSTATE_BIT & 1));
        slots[at + 5] += sign * (marks >>> Measurement.FEATURE_BITS & 1);
        slots[at + 6] += sign
                * ((marks >>> (Measurement.FEATURE_BITS + 1) & 1)
                        | (marks >>> Measurement.TRIED_AGAIN_BIT & 1) << Integer.SIZE);
        slots[at + 7] += sign
                * ((marks >>> Measurement.OUT_OF_STATE_BIT & 1)
                        | (marks >>> Measurement.WITHIN_EXCHANGE_BIT & 1) << Integer.SIZE);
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
        park();
        List<DailyUsage.Cell> cells = new ArrayList<>();
        long[] sheet = {0};
        parked.drain((key, sums) -> {
            if (!CellKey.isSameSheet(key, sheet[0])) {
                write(sheet[0], cells);
            }
            sheet[0] = key;
            cells.add(new DailyUsage.Cell(CellKey.line(key, network), sums));
        });
        write(sheet[0], cells);
        tallies.flush(store, configuration, periods);
    }

    private void park() {
        if (used == 0) {
            return;
        }
        for (long key : sortedKeys()) {
            int at = find(slots, key);
            if (CellKey.isNonAccess(key)) {
                tallies.addNonAccess(key, slots[at + 1], slots[at + 3]);
                continue;
            }
            if (slots[at + 7] != 0) {
                int outOfState = (int) slots[at + 7];
                tallies.addDoubts(key, outOfState, (slots[at + 7] - outOfState) >> Integer.SIZE);
            }
            parked.add(
                    key,
                    Sums.ofWords(
                            slots[at + 1], slots[at + 2], slots[at + 3], slots[at + 4], slots[at + 5], slots[at + 6]));
        }
        parked.endRun();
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

    /** Takes the cells out of their list. */
    private void write(long sheet, List<DailyUsage.Cell> cells) {
        if (cells.isEmpty()) {
            return;
        }
        DailyUsage daily =
                new DailyUsage(network.offices().get(CellKey.office(sheet)).name(), CellKey.day(sheet), cells);
        YearMonth period = periods.billingPeriod(daily.day());
        String prefix = prefixes.computeIfAbsent(period, any -> new HashMap<>())
                .computeIfAbsent(daily.endOffice(), office -> enrol(period, office));
        String key = DailyUsage.key(prefix, daily.day());
        byte[] stored = store.get(key);
        Packer out = new Packer();
        DailyUsage sum = (stored == null
                        ? daily
                        : DailyUsage.unpack(new Unpacker(stored)).plus(daily))
                .withoutEmptyCells();
        if (sum.cells().isEmpty()) {
            store.delete(key);
        } else {
            sum.pack(out);
            store.put(key, out.toBytes());
        }
        cells.clear();
    }

    private String enrol(YearMonth period, String endOffice) {
        UsageIndex.add(store, period, endOffice);
        return DailyUsage.prefix(period, endOffice);
    }
}
