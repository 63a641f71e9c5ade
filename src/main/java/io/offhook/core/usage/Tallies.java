package io.offhook.core.usage;

import io.offhook.config.Configuration;
import io.offhook.store.Store;
import java.time.YearMonth;
import java.util.HashMap;
import java.util.Map;

/** Gathers, for the {@link Ledger}, what goes on each {@link DailyTally} until the next flush. */
final class Tallies {
    private static final class Sheet {
        final Map<Long, DailyTally.Count> nonAccess = new HashMap<>();
        long outOfState;
        long withinExchange;
    }

    private final Map<Long, Sheet> sheets = new HashMap<>();
    private int size;

    void addNonAccess(long key, long calls, long ms) {
        Map<Long, DailyTally.Count> cells = sheet(key).nonAccess;
        size -= cells.size();
        cells.merge(key, new DailyTally.Count(calls, ms), DailyTally.Count::plus);
        size += cells.size();
    }

    void addDoubts(long key, long outOfState, long withinExchange) {
        Sheet sheet = sheet(key);
        sheet.outOfState += outOfState;
        sheet.withinExchange += withinExchange;
    }

    private Sheet sheet(long key) {
        return sheets.computeIfAbsent(CellKey.sheet(key), any -> new Sheet());
    }

    int size() {
        return size + sheets.size();
    }

    void flush(Store store, Configuration configuration, Periods periods) {
        sheets.forEach((key, sheet) -> {
            String office =
                    configuration.network().offices().get(CellKey.office(key)).name();
            YearMonth period = periods.billingPeriod(CellKey.day(key));
            Map<DailyTally.Line, DailyTally.Count> lines = new HashMap<>();
            sheet.nonAccess.forEach((cell, count) -> lines.put(CellKey.nonAccessLine(cell, configuration), count));
            UsageIndex.add(store, period, office);
            new DailyTally(office, CellKey.day(key), lines, sheet.outOfState, sheet.withinExchange)
                    .addTo(store, period);
        });
        sheets.clear();
        size = 0;
    }
}
