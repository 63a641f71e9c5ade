package io.offhook.core.mediation;

import io.offhook.config.Configuration;
import io.offhook.core.usage.Periods;
import io.offhook.store.Store;
import java.time.YearMonth;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Gathers the receipts of the entry being applied, and stores them when it ends. */
public final class ReceiptWriter {
    /** A tick can end any number of calls, so its receipt is stored in parts of about this size. */
    private static final int PART_BYTES = 256 * 1024;

    private final Map<YearMonth, Receipt.Draft> byUsagePeriod = new HashMap<>();
    private final String configuration;
    private final Periods periods;
    private final Store store;
    private final int shard;
    /** Most entries have one receipt, and this is used for each in turn. */
    private final Receipt.Draft usual = new Receipt.Draft();

    private Receipt.@Nullable Draft current;
    private long firstDay;
    private long lastDay;
    private long entry;
    private int part;

    /** @param shard tells its receipts from those that others store for the same entry */
    public ReceiptWriter(Configuration configuration, Periods periods, Store store, int shard) {
        this.configuration = configuration.fingerprint();
        this.periods = periods;
        this.store = store;
        this.shard = shard;
    }

    void startEntry(long id) {
        part = id == entry ? part : 0;
        entry = id;
    }

    Receipt.Draft forDay(int day) {
        if (current != null && current.bytes() > PART_BYTES) {
            store();
        }
        if (current == null || day < firstDay || day > lastDay) {
            YearMonth period = periods.cycle().periodOf(day);
            firstDay = periods.firstDay(period);
            lastDay = periods.lastDay(period);
            current = byUsagePeriod.computeIfAbsent(
                    period, key -> byUsagePeriod.isEmpty() ? usual.clear() : new Receipt.Draft());
        }
        return current;
    }

    void store() {
        byUsagePeriod.forEach((usagePeriod, draft) -> store.put(
                Receipt.prefix(periods.billingPeriod(periods.firstDay(usagePeriod)), usagePeriod) + Store.step(entry)
                        + "/" + shard + (part == 0 ? "" : "/" + Store.step(part)),
                draft.toBytes(configuration)));
        part += byUsagePeriod.isEmpty() ? 0 : 1;
        byUsagePeriod.clear();
        current = null;
    }
}
