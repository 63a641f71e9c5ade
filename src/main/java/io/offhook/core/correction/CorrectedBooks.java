package io.offhook.core.correction;

import io.offhook.config.Configuration;
import io.offhook.core.billing.Bill;
import io.offhook.core.billing.Biller;
import io.offhook.core.billing.CorrectionMark;
import io.offhook.core.billing.Estimate;
import io.offhook.core.entry.Correction;
import io.offhook.core.ledger.DailyUsage;
import io.offhook.core.ledger.Sums;
import io.offhook.core.ledger.UsageIndex;
import io.offhook.core.measure.LineKey;
import io.offhook.core.period.DaySet;
import io.offhook.core.period.Periods;
import io.offhook.core.state.Extent;
import io.offhook.core.state.KeyKind;
import io.offhook.core.state.SharedState;
import io.offhook.core.suspense.Balance;
import io.offhook.core.suspense.Load;
import io.offhook.core.suspense.Suspended;
import io.offhook.core.toll.TollDifference;
import io.offhook.core.toll.TollLedger;
import io.offhook.core.toll.TollLine;
import io.offhook.core.toll.TollStatement;
import io.offhook.model.network.Network;
import io.offhook.store.MemoryStore;
import io.offhook.store.RoutedStore;
import io.offhook.store.Store;
import io.offhook.store.Unpacker;
import java.time.YearMonth;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.BiConsumer;
import java.util.stream.Stream;

/**
 * The books as a correction would leave them: what a {@link CorrectedJournal} has worked out for the window, and the live
 * books for the rest. It marks the closed periods that now differ, to be put right on the next bill. The live books must
 * be standing still.
 */
public final class CorrectedBooks {
    /** What says which bills there are and what they put right. It is small, so it is copied, changed and then compared. */
    private static final List<KeyKind> INDEX =
            List.of(KeyKind.PERIOD, KeyKind.ENROLLED, KeyKind.UNBILLED, KeyKind.RESTATED, KeyKind.TOLL_RESTATED);

    private static final List<KeyKind> SUMS = List.of(KeyKind.LEDGER, KeyKind.TOLL, KeyKind.TALLY);

    private final CorrectionPlan plan;
    private final Store scratch;
    private final Store index = new MemoryStore();
    private final Store after;
    private final SharedState stateAfter;
    private final Periods periods;
    private final Set<YearMonth> bills = new TreeSet<>();
    private final Extent extent;

    public CorrectedBooks(CorrectionPlan plan, Store scratch) {
        this.plan = plan;
        this.scratch = scratch;
        this.stateAfter = plan.correction.change() instanceof Correction.Reopen reopen
                ? plan.shared.reopening(reopen.period(), plan.periods.cycle())
                : plan.shared;
        this.periods = stateAfter.periods(plan.periods.cycle());
        Stream.of(plan.live, scratch)
                .forEach(store -> UsageIndex.periods(store).stream()
                        .filter(period -> billsWindow(store, period))
                        .forEach(bills::add));
        this.extent = new Extent(plan.hours, DaySet.union(bills.stream().map(period -> DaySet.of(period, periods))));
        this.after = new RoutedStore(key ->
                INDEX.contains(KeyKind.of(key)) ? index : extent.has(KeyKind.of(key), key) ? scratch : plan.live);
        INDEX.forEach(kind -> plan.live.forEach(kind.prefix(), index::put));
        bills.forEach(this::completeBill);
        restateAccess();
        restateToll();
        UsageIndex.periods(after).stream().filter(this::mayChange).forEach(this::dropIfEmpty);
    }

    public Store store() {
        return after;
    }

    public SharedState shared() {
        return stateAfter;
    }

    public Correction correction() {
        return plan.correction.over(extent);
    }

    /** Whether the correction may change an open period's bill. */
    public boolean mayChange(YearMonth period) {
        return bills.contains(period) || billsLateUsage(period);
    }

    private boolean billsLateUsage(YearMonth period) {
        return plan.periods.closures().stream()
                .anyMatch(closure ->
                        closure.period().isBefore(period) && extent.bills().has(closure.period()));
    }

    private boolean billsWindow(Store store, YearMonth period) {
        boolean mayBillItLate = plan.periods.closures().stream()
                .map(Periods.Closure::period)
                .anyMatch(usage -> usage.isBefore(period) && isInWindow(usage));
        return isInWindow(period)
                || (mayBillItLate
                        && SUMS.stream()
                                .anyMatch(kind -> store.hasAny(kind.prefix() + period + "/", key -> isInWindow(key))));
    }

    private boolean isInWindow(YearMonth usage) {
        return plan.window.overlaps(DaySet.of(usage, periods));
    }

    private boolean isInWindow(String key) {
        return KeyKind.of(key) != KeyKind.TOLL
                ? plan.window.has(DailyUsage.dayOf(key))
                : plan.window.has(TollLedger.usagePeriodOf(key));
    }

    /** A bill's sums for the days outside the window are the live ones. */
    private void completeBill(YearMonth period) {
        for (KeyKind kind : SUMS) {
            scratch.forEach(kind.prefix() + period + "/", (key, value) -> {
                if (!isInWindow(key)) {
                    scratch.delete(key);
                }
            });
            plan.live.forEach(kind.prefix() + period + "/", (key, value) -> {
                if (!isInWindow(key)) {
                    scratch.put(key, value);
                }
            });
        }
        for (String office : UsageIndex.offices(scratch, period)) {
            if (hasSums(period, office)) {
                UsageIndex.add(after, period, office);
                if (periods.isClosed(period)) {
                    Bill.keepEmpty(after, period, office);
                }
            }
        }
    }

    private boolean hasSums(YearMonth period, String office) {
        return SUMS.stream()
                .anyMatch(kind ->
                        after.hasAny(kind.prefix() + period + "/" + Store.step(Network.canonical(office)) + "/"));
    }

    private void dropIfEmpty(YearMonth period) {
        if (!periods.isClosed(period)) {
            UsageIndex.retain(
                    after,
                    period,
                    office -> hasSums(period, office)
                            || !Estimate.accepted(after, period, office).isEmpty()
                            || CorrectionMark.read(after, office).stream()
                                    .anyMatch(mark -> mark.period().equals(period)));
            if (TollDifference.isOn(after, period)) {
                UsageIndex.add(after, period);
            }
        }
    }

    private void restateAccess() {
        List<CorrectionMark> marks = CorrectionMark.read(plan.live, "");
        marks.stream()
                .filter(mark -> isInWindow(mark.usagePeriod()) && !periods.isClosed(mark.period()))
                .forEach(mark -> mark.delete(after));
        Biller biller = new Biller(after, stateAfter, plan.configuration);
        Map<String, String> offices = new HashMap<>();
        Stream.concat(
                        bills.stream().flatMap(period -> UsageIndex.offices(after, period).stream()),
                        marks.stream().map(CorrectionMark::endOffice))
                .forEach(office -> offices.putIfAbsent(Network.canonical(office), office));
        offices.values().parallelStream().forEach(office -> {
            List<CorrectionMark> own = CorrectionMark.read(plan.live, office);
            for (Periods.Closure closure : periods.closures()) {
                YearMonth usage = closure.period();
                if (isReprocessed(usage, office)) {
                    mark(biller, office, usage, plan.configuration);
                } else if (isInWindow(usage)
                        && (!billed(plan.live, office, usage).equals(billed(after, office, usage))
                                || own.stream()
                                        .anyMatch(mark -> mark.usagePeriod().equals(usage)
                                                && !periods.isClosed(mark.period())))) {
                    mark(biller, office, usage, biller.governing(usage, own));
                }
            }
        });
    }

    private boolean isReprocessed(YearMonth usage, String office) {
        return plan.correction.change() instanceof Correction.Reprocess reprocess
                && !usage.isBefore(reprocess.from())
                && (reprocess.endOffice().isEmpty() || plan.shared.shareSwitch(reprocess.endOffice(), office));
    }

    /** A usage period's sums on the closed bills, by day and line. */
    private Map<Integer, Map<LineKey, Sums>> billed(Store store, String office, YearMonth usage) {
        Map<Integer, Map<LineKey, Sums>> sums = new HashMap<>();
        bills.stream()
                .filter(periods::isClosed)
                .flatMap(period -> DailyUsage.read(store, period, office).stream())
                .filter(daily -> periods.cycle().periodOf(daily.day()).equals(usage))
                .forEach(daily -> daily.cells()
                        .forEach(cell -> sums.computeIfAbsent(daily.day(), any -> new HashMap<>())
                                .merge(cell.line().canonical(), cell.sums(), Sums::plus)));
        return sums;
    }

    /** A bill with nothing to put right needs no mark, unless late usage would otherwise be billed on top of it. */
    private void mark(Biller biller, String office, YearMonth usage, Configuration governing) {
        YearMonth period = periods.billingPeriod(periods.firstDay(usage));
        Bill correction = biller.restate(period, usage, office, governing);
        if (!correction.lines().isEmpty()
                || !correction.charges().isEmpty()
                || DailyUsage.read(after, period, office).stream()
                        .anyMatch(daily -> periods.cycle().periodOf(daily.day()).equals(usage))) {
            new CorrectionMark(office, usage, period, governing.fingerprint()).write(after);
        }
    }

    /** A closed period's packages are those that it was closed under, unless all its end offices have been reprocessed since. */
    private void restateToll() {
        for (YearMonth period : bills) {
            TollDifference restatement = new TollDifference(after, periods, period);
            restatement.dropOpen();
            periods.closure(period).ifPresent(closure -> {
                String governing = closure.configuration();
                for (Correction correction : plan.corrections) {
                    if (correction.change() instanceof Correction.Reprocess reprocess
                            && reprocess.endOffice().isEmpty()
                            && correction.atMs() >= closure.closedMs()
                            && !period.isBefore(reprocess.from())) {
                        governing = reprocess.configuration();
                    }
                }
                restatement.write(
                        TollStatement.stored(plan.live, period, periods)
                                .orElseGet(() -> toll(plan.asBilled(period), period, closure.configuration())),
                        toll(after, period, governing));
            });
        }
    }

    private List<TollLine> toll(Store store, YearMonth period, String configuration) {
        return TollStatement.lines(
                store, SharedState.configuration(plan.live, configuration).accounts(), period, periods);
    }

    /** Gives the new generation's keys, and the amendments to the keys that belong to none. */
    public void forEach(BiConsumer<String, byte[]> out) {
        for (KeyKind kind : KeyKind.values()) {
            if (kind.scope != KeyKind.Scope.FIXED && kind.scope != KeyKind.Scope.AMENDED && kind != KeyKind.BALANCE) {
                scratch.forEach(kind.prefix(), (key, value) -> {
                    if (extent.has(kind, key)) {
                        out.accept(key, value);
                    }
                });
            }
        }
        Amendments amendments = new Amendments(plan.live, out);
        INDEX.forEach(kind -> amendments.compare(kind.prefix(), index, value -> true));
        amendments.compare(Suspended.KEY, scratch, this::isReworked);
        amendments.compare(Suspended.WRITTEN_OFF, scratch, this::isReworked);
        out.accept(
                Balance.KEY + 0, amendments.recount(plan, Load.byDay(scratch)).toBytes());
        plan.correction.forEachPreferred(amendments::put);
        new BookDifferences(plan, scratch).post(amendments::put);
    }

    private boolean isReworked(byte[] suspended) {
        return plan.reworks(Suspended.unpack(new Unpacker(suspended)));
    }
}
