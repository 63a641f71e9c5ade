package io.offhook.core;

import io.offhook.config.Configuration;
import io.offhook.store.Store;
import io.offhook.tariff.BillCycle;
import io.offhook.usage.Periods;
import java.time.YearMonth;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Gathers the receipts of the entry being applied, and stores them when it ends. */
final class Receipts {
    private final Map<YearMonth, Receipt> byUsagePeriod = new HashMap<>();
    private final String configuration;
    private final BillCycle cycle;
    private @Nullable Receipt current;
    private long firstDay;
    private long lastDay;

    Receipts(Configuration configuration) {
        this.configuration = configuration.fingerprint();
        this.cycle = configuration.settings().cycle();
    }

    Receipt forDay(int day) {
        if (current == null || day < firstDay || day > lastDay) {
            YearMonth period = cycle.periodOf(day);
            firstDay = cycle.firstDay(period).toEpochDay();
            lastDay = cycle.lastDay(period).toEpochDay();
            current = byUsagePeriod.computeIfAbsent(
                    period, key -> new Receipt(configuration, new BitSet(), new ArrayList<>()));
        }
        return current;
    }

    void store(Store store, Periods periods, long entry, int shard) {
        byUsagePeriod.forEach((usagePeriod, receipt) -> store.put(
                Receipt.prefix(periods.billingPeriod(periods.firstDay(usagePeriod)), usagePeriod) + Store.step(entry)
                        + "/" + shard,
                receipt.toBytes()));
        byUsagePeriod.clear();
        current = null;
    }
}
