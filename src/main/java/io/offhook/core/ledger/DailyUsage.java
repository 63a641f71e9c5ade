package io.offhook.core.ledger;

import io.offhook.core.measure.LineKey;
import io.offhook.core.state.KeyKind;
import io.offhook.model.network.Network;
import io.offhook.store.Packer;
import io.offhook.store.Store;
import io.offhook.store.Unpacker;
import java.time.YearMonth;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** One end office's usage on one day, as the store keeps it: under the period it is billed in, office and day. */
public record DailyUsage(String endOffice, int day, List<Cell> cells) {
    private static final String LEDGER = KeyKind.LEDGER.prefix();
    private static final int DAY_OFFSET = 100_000;

    public record Cell(LineKey line, Sums sums) {}

    public static String prefix(YearMonth period) {
        return LEDGER + period + "/";
    }

    public static String prefix(YearMonth period, String endOffice) {
        return prefix(period) + Store.step(Network.canonical(endOffice)) + "/";
    }

    /** Days have six digits, so that keys sort by day. */
    static String key(String prefix, int day) {
        return prefix + (DAY_OFFSET + day);
    }

    public static int dayOf(String key) {
        return Integer.parseInt(KeyKind.step(key, 3)) - DAY_OFFSET;
    }

    /** An office's usage on a period's bill, in order of day. */
    public static List<DailyUsage> read(Store store, YearMonth period, String endOffice) {
        List<DailyUsage> dailyUsage = new ArrayList<>();
        store.forEach(prefix(period, endOffice), (key, value) -> dailyUsage.add(unpack(new Unpacker(value))));
        return dailyUsage;
    }

    public Sums total() {
        return cells.stream().map(Cell::sums).reduce(Sums.ZERO, Sums::plus);
    }

    DailyUsage withoutEmptyCells() {
        return cells.stream().anyMatch(cell -> cell.sums.equals(Sums.ZERO))
                ? new DailyUsage(
                        endOffice,
                        day,
                        cells.stream()
                                .filter(cell -> !cell.sums.equals(Sums.ZERO))
                                .toList())
                : this;
    }

    DailyUsage plus(DailyUsage other) {
        Map<LineKey, Sums> merged = new LinkedHashMap<>();
        Stream.concat(cells.stream(), other.cells.stream())
                .forEach(cell -> merged.merge(cell.line, cell.sums, Sums::plus));
        return of(other.endOffice, day, merged);
    }

    public static DailyUsage of(String endOffice, int day, Map<LineKey, Sums> sums) {
        return new DailyUsage(
                endOffice,
                day,
                sums.entrySet().stream()
                        .map(sum -> new Cell(sum.getKey(), sum.getValue()))
                        .toList());
    }

    public void pack(Packer out) {
        out.text(endOffice).number(day).list(cells, (cell, each) -> {
            cell.line.pack(each);
            cell.sums.pack(each);
        });
    }

    public static DailyUsage unpack(Unpacker in) {
        return new DailyUsage(
                in.text(), in.integer(), in.list(each -> new Cell(LineKey.unpack(each), Sums.unpack(each))));
    }
}
