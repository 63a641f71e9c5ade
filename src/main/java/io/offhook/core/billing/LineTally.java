package io.offhook.core.billing;

import static java.util.Comparator.comparing;

import io.offhook.core.ledger.Basis;
import io.offhook.core.ledger.Sums;
import io.offhook.core.measure.LineKey;
import io.offhook.model.network.TrunkGroup;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/** A line's usage in one period, day by day, while its bill is worked out. */
final class LineTally {
    static final Comparator<LineKey> AS_TEXT = comparing(LineKey::trunkGroup)
            .thenComparing(line -> line.direction().toString())
            .thenComparing(line -> line.traffic().toString())
            .thenComparing(line -> line.detail().toString());

    record Day(int day, Sums sums) {}

    final LineKey line;
    final Basis basis;
    final TrunkGroup group;
    final List<Day> days = new ArrayList<>();
    Sums total = Sums.ZERO;

    LineTally(LineKey line, Basis basis, TrunkGroup group) {
        this.line = line;
        this.basis = basis;
        this.group = group;
    }

    void add(int day, Sums sums) {
        days.add(new Day(day, sums));
        total = total.plus(sums);
    }
}
