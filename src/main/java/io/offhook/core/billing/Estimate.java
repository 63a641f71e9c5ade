package io.offhook.core.billing;

import io.offhook.core.ledger.DailyUsage;
import io.offhook.core.ledger.UsageIndex;
import io.offhook.core.state.KeyKind;
import io.offhook.model.network.Network;
import io.offhook.store.Packer;
import io.offhook.store.Store;
import io.offhook.store.Unpacker;
import io.offhook.text.TypedValues;
import java.time.YearMonth;
import java.util.ArrayList;
import java.util.List;

/**
 * Usage estimated for days on which recording failed, as Arizona 2.10.1 allows.
 *
 * @param recordedCalls the calls on record for those days when it was made
 */
public record Estimate(
        YearMonth period,
        String endOffice,
        int firstDay,
        int lastDay,
        long recordedCalls,
        List<DailyUsage> dailyUsage) {
    private static final String KEY = KeyKind.ESTIMATE.prefix();

    /** The accepted estimates of a period: an end office's, or with an empty name all. */
    public static List<Estimate> accepted(Store store, YearMonth period, String endOffice) {
        List<Estimate> estimates = new ArrayList<>();
        store.forEach(
                endOffice.isEmpty() ? KEY + period + "/" : prefix(period, endOffice),
                (key, value) -> estimates.add(unpack(new Unpacker(value))));
        return estimates;
    }

    public boolean overlaps(int fromDay, int toDay) {
        return firstDay <= toDay && fromDay <= lastDay;
    }

    public boolean makesUp(String trunkGroup, int day) {
        return overlaps(day, day)
                && dailyUsage.stream()
                        .filter(daily -> daily.day() == day)
                        .flatMap(daily -> daily.cells().stream())
                        .anyMatch(cell ->
                                Network.canonical(cell.line().trunkGroup()).equals(Network.canonical(trunkGroup)));
    }

    /** Does nothing if its days already have an estimate. */
    public void accept(Store store) {
        if (accepted(store, period, endOffice).stream().noneMatch(other -> other.overlaps(firstDay, lastDay))) {
            Packer out = new Packer();
            pack(out);
            store.put(prefix(period, endOffice) + firstDay, out.toBytes());
            UsageIndex.add(store, period, endOffice);
        }
    }

    public void withdraw(Store store) {
        store.delete(prefix(period, endOffice) + firstDay);
    }

    private static String prefix(YearMonth period, String endOffice) {
        return KEY + period + "/" + Store.step(Network.canonical(endOffice)) + "/";
    }

    public void pack(Packer out) {
        out.text(period.toString())
                .text(endOffice)
                .number(firstDay)
                .number(lastDay)
                .number(recordedCalls)
                .list(dailyUsage, DailyUsage::pack);
    }

    public static Estimate unpack(Unpacker in) {
        return new Estimate(
                TypedValues.period(in.text()),
                in.text(),
                in.integer(),
                in.integer(),
                in.number(),
                in.list(DailyUsage::unpack));
    }
}
