package io.offhook.core.toll;

import static java.util.Objects.requireNonNull;

import io.offhook.core.ledger.Basis;
import io.offhook.core.ledger.UsageIndex;
import io.offhook.core.period.Periods;
import io.offhook.core.state.KeyKind;
import io.offhook.store.Packer;
import io.offhook.store.Store;
import io.offhook.store.Unpacker;
import io.offhook.text.TypedValues;
import java.time.YearMonth;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What puts a closed period's toll report right on a later one: each row that differs, once as billed so far and negated,
 * and once as it should be.
 */
public record TollDifference(Store store, Periods periods, YearMonth corrected) {
    /** The last two are null on a row of the period's own. */
    public record Row(
            TollLine line,
            @Nullable YearMonth corrects,
            @Nullable Basis basis) {}

    private static String prefix(YearMonth period) {
        return KeyKind.TOLL_RESTATED.prefix() + period + "/";
    }

    public static boolean isOn(Store store, YearMonth period) {
        return store.hasAny(prefix(period));
    }

    public static boolean isOn(Store store, YearMonth period, YearMonth corrected) {
        return store.hasAny(prefix(period) + corrected + "/");
    }

    /** The rows that a period's report has for earlier ones. */
    public static List<Row> on(Store store, YearMonth period) {
        List<Row> rows = new ArrayList<>();
        store.forEach(
                prefix(period),
                (key, value) -> rows.addAll(new Unpacker(value)
                        .list(in -> new Row(
                                TollLine.unpack(in),
                                TypedValues.period(KeyKind.step(key, 2)),
                                in.choice(Basis.values())))));
        return rows;
    }

    /** Takes back whatever the open reports were to say about this period. */
    public void dropOpen() {
        UsageIndex.periods(store).stream()
                .filter(period -> !periods.isClosed(period))
                .forEach(period -> store.forEach(prefix(period) + corrected + "/", (key, value) -> store.delete(key)));
    }

    /** @param asClosed its own report, which closed reports may have put right since */
    public void write(List<TollLine> asClosed, List<TollLine> right) {
        Map<TollLine, Integer> surplus = new LinkedHashMap<>();
        asClosed.forEach(line -> surplus.merge(line.plain(), 1, Integer::sum));
        periods.closures().stream()
                .flatMap(closure -> on(store, closure.period()).stream())
                .filter(row -> corrected.equals(row.corrects))
                .forEach(row -> surplus.merge(
                        row.basis == Basis.REVERSED ? row.line.negated() : row.line,
                        row.basis == Basis.REVERSED ? -1 : 1,
                        Integer::sum));
        right.forEach(line -> surplus.merge(line.plain(), -1, Integer::sum));
        Map<String, List<Row>> byAccount = new HashMap<>();
        surplus.forEach((line, count) -> byAccount
                .computeIfAbsent(line.account(), any -> new ArrayList<>())
                .addAll(Collections.nCopies(
                        Math.abs(count),
                        count > 0
                                ? new Row(line.negated(), corrected, Basis.REVERSED)
                                : new Row(line, corrected, Basis.CORRECTED))));
        byAccount.values().removeIf(List::isEmpty);
        YearMonth period = periods.billingPeriod(periods.firstDay(corrected));
        byAccount.forEach((account, rows) -> {
            UsageIndex.add(store, period);
            store.put(
                    prefix(period) + corrected + "/" + Store.step(account),
                    new Packer()
                            .list(rows, (row, out) -> row.line.pack(out).choice(requireNonNull(row.basis)))
                            .toBytes());
        });
    }
}
