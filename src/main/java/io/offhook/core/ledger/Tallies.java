package io.offhook.core.ledger;

import io.offhook.config.Configuration;
import io.offhook.core.measure.CallSample;
import io.offhook.core.measure.CellKey;
import io.offhook.core.period.Periods;
import io.offhook.model.network.Network;
import io.offhook.store.Store;
import java.time.YearMonth;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Gathers, for the {@link Ledger}, what goes on each {@link DailyTally} until the next flush. */
final class Tallies {
    private static final int MOST_SAMPLES = 20_000;

    private static final class Sheet {
        final Map<Long, DailyTally.Count> nonAccess = new HashMap<>();
        long outOfState;
        long withinExchange;

        @Nullable
        CallSample sample;
    }

    private final Map<Long, Sheet> sheets = new HashMap<>();
    private int size;

    private final Network network;
    private final Map<Long, CallSample> samples = new HashMap<>();

    /** For each office, the sheet that it last had a call on, that sheet's sample, and the highest name which the sample takes. */
    private final long[] lastSheets;

    private final CallSample[] lastSamples;
    private final long[] highestNames;

    Tallies(Network network) {
        this.network = network;
        this.lastSheets = new long[network.offices().size()];
        this.lastSamples = new CallSample[lastSheets.length];
        this.highestNames = new long[lastSheets.length];
    }

    /** Nearly every call is turned away by the first test. */
    void offer(long key, long name, long seizedMs, long ms) {
        int office = CellKey.office(key);
        if (name > highestNames[office] && lastSheets[office] == CellKey.sheet(key)) {
            return;
        }
        if (lastSheets[office] != CellKey.sheet(key)) {
            lastSheets[office] = CellKey.sheet(key);
            lastSamples[office] = samples.computeIfAbsent(CellKey.sheet(key), any -> new CallSample());
        }
        CallSample sample = lastSamples[office];
        if (name <= sample.highest) {
            sample.add(new CallSample.Call(
                    name, seizedMs, ms, CellKey.trunkGroup(key, network).name()));
            sheet(key).sample = sample;
        }
        highestNames[office] = sample.highest;
    }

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
            sheet.nonAccess.forEach((cell, count) -> lines.put(line(cell, configuration), count));
            UsageIndex.add(store, period, office);
            new DailyTally(
                            office,
                            CellKey.day(key),
                            lines,
                            sheet.outOfState,
                            sheet.withinExchange,
                            sheet.sample == null ? List.of() : sheet.sample.drain())
                    .addTo(store, period);
        });
        sheets.clear();
        if (samples.size() > MOST_SAMPLES) {
            samples.clear();
            Arrays.fill(lastSheets, 0);
        }
        size = 0;
    }

    private static DailyTally.Line line(long key, Configuration configuration) {
        return new DailyTally.Line(
                CellKey.trunkGroup(key, configuration.network()).name(),
                CellKey.direction(key),
                CellKey.nonAccessKind(key),
                configuration.numbering().ocn(CellKey.carrier(key)));
    }
}
