package io.offhook.core.correction;

import static java.util.Objects.requireNonNull;

import io.offhook.config.Configuration;
import io.offhook.core.book.BookRow;
import io.offhook.core.book.BookWriter;
import io.offhook.core.book.Fate;
import io.offhook.core.book.Place;
import io.offhook.core.book.Shelf;
import io.offhook.core.book.UnmatchedDay;
import io.offhook.core.ledger.DailyUsage;
import io.offhook.core.ledger.UsageIndex;
import io.offhook.core.measure.CellKey;
import io.offhook.core.measure.LineKey;
import io.offhook.core.state.Generation;
import io.offhook.core.state.Generations;
import io.offhook.core.state.SharedState;
import io.offhook.model.network.Network;
import io.offhook.model.network.TrunkGroup;
import io.offhook.store.Store;
import io.offhook.store.Unpacker;
import java.time.YearMonth;
import java.util.HashMap;
import java.util.Map;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.function.BiConsumer;

/** Finds where the rows of a rebuilt call book do not add up to the ledger, as each closed bill saw it and as it is now. */
final class LineDifferences {
    private record Line(YearMonth period, int day, String endOffice, LineKey line) {}

    private record Amount(long calls, long ms) {
        static final Amount NONE = new Amount(0, 0);

        Amount plus(Amount other) {
            return new Amount(calls + other.calls, ms + other.ms);
        }
    }

    private final CorrectionPlan plan;

    /** The sums of the rows, negated. */
    private final Map<Line, Amount> lacking = new HashMap<>();

    LineDifferences(CorrectionPlan plan) {
        this.plan = plan;
    }

    void onRow(Shelf shelf, BookRow row, Network network) {
        if (row.isPosting()) {
            String office = Network.canonical(
                    network.offices().get(CellKey.office(row.cell)).name());
            lacking.merge(
                    new Line(
                            shelf.period(),
                            row.day,
                            office,
                            CellKey.line(row.cell, network).canonical()),
                    new Amount(-row.calls, -row.ms),
                    Amount::plus);
        }
    }

    /** A difference that a later correction changed is reversed in that one's generation. Those that stand are noted by day. */
    void post(BookWriter writer, BiConsumer<String, byte[]> out) {
        Generations generations = plan.shared.generations();
        SortedSet<Integer> views = new TreeSet<>(generations.closedIn().values());
        views.add(generations.generation());
        Map<Line, Amount> posted = Map.of();
        for (int view : views) {
            Map<Line, Amount> now = differences(Generation.of(plan.live, generations, view));
            post(writer, posted, now, view, true);
            post(writer, now, posted, view, false);
            posted = now;
        }
        posted.keySet().stream()
                .map(Line::day)
                .distinct()
                .forEach(day -> new UnmatchedDay(day, generations.generation()).write(out));
    }

    private Map<Line, Amount> differences(Store view) {
        Map<Line, Amount> differences = new HashMap<>(lacking);
        SortedSet<YearMonth> periods = UsageIndex.periods(view);
        lacking.keySet().forEach(line -> periods.add(line.period));
        for (YearMonth period : periods) {
            view.forEach(DailyUsage.prefix(period), (key, value) -> {
                DailyUsage daily = DailyUsage.unpack(new Unpacker(value));
                daily.cells()
                        .forEach(cell -> differences.merge(
                                new Line(
                                        period,
                                        daily.day(),
                                        Network.canonical(daily.endOffice()),
                                        cell.line().canonical()),
                                new Amount(cell.sums().calls(), cell.sums().ms()),
                                Amount::plus));
            });
        }
        differences.values().removeIf(Amount.NONE::equals);
        return differences;
    }

    private void post(
            BookWriter writer, Map<Line, Amount> some, Map<Line, Amount> unless, int generation, boolean isReversal) {
        some.forEach((place, amount) -> {
            if (!amount.equals(unless.get(place))) {
                LineKey line = place.line;
                Configuration configuration = plan.shared.configurations().stream()
                        .map(fingerprint -> SharedState.configuration(plan.live, fingerprint))
                        .filter(each -> each.network().trunkGroup(place.endOffice, line.trunkGroup()) != null)
                        .reduce((earlier, later) -> later)
                        .orElseThrow();
                TrunkGroup group =
                        requireNonNull(configuration.network().trunkGroup(place.endOffice, line.trunkGroup()));
                BookRow row = new BookRow()
                        .of(Place.NOWHERE, Fate.MEDIATED, place.day, BookRow.Form.DIFFERENCE)
                        .adding(Math.toIntExact(amount.calls), amount.ms);
                row.isReversal = isReversal;
                row.isAccess = true;
                row.carrier = line.carrier();
                row.cell =
                        CellKey.of(group, place.day, line.carrier(), line.direction(), line.traffic(), line.detail());
                writer.add(
                        new Shelf(place.day, place.period, configuration.fingerprint(), generation, Shelf.Kind.USUAL),
                        row);
            }
        });
    }
}
