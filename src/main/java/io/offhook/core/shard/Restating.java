package io.offhook.core.shard;

import io.offhook.config.Configuration;
import io.offhook.core.billing.Bill;
import io.offhook.core.billing.Biller;
import io.offhook.core.billing.Estimate;
import io.offhook.core.billing.Restated;
import io.offhook.core.usage.DailyUsage;
import io.offhook.core.usage.Generation;
import io.offhook.core.usage.Periods;
import io.offhook.core.usage.SharedState;
import io.offhook.core.usage.Sums;
import io.offhook.core.usage.UsageIndex;
import io.offhook.model.network.Network;
import io.offhook.store.RoutedStore;
import io.offhook.store.Store;
import io.offhook.store.Unpacker;
import io.offhook.text.TypedValues;
import java.time.YearMonth;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;

/** Finishes a new generation: finds the closed periods that it disagrees with, and marks them to be put right. */
public final class Restating {
    private final ReworkPlan plan;
    private final Store live;
    private final Store next;
    private final SharedState before;
    private final SharedState after;
    private final Periods periods;

    /** @param store the whole live store, after the cut */
    public Restating(ReworkPlan plan, Store store, Store reworked) {
        this.plan = plan;
        this.before = SharedState.read(store);
        this.live = Generation.of(store, before.revision().generation());
        this.after = plan.correction.change() instanceof Correction.Reopen reopen
                ? before.reopening(reopen.period(), plan.periods.cycle())
                : before;
        this.periods = after.periods(plan.periods.cycle());
        this.next = new RoutedStore(key -> Generation.isScoped(key) ? reworked : live);
    }

    /** The books as they would be, and the state that goes with them. */
    public Store after() {
        return next;
    }

    public SharedState stateAfter() {
        return after;
    }

    public SharedState stateBefore() {
        return before;
    }

    /** The books as they stood at the cut. */
    public Store before() {
        Store kept = new RoutedStore.Below(Generation.of(live, before.revision().begun()), NextGeneration.BEFORE);
        Periods then = before.periods(periods.cycle());
        return new RoutedStore(key ->
                key.startsWith("ledger/") && !then.isClosed(TypedValues.period(key.split("/")[1])) ? kept : live);
    }

    public void mark() {
        dropWhatIsCarriedOver();
        for (YearMonth period : UsageIndex.periods(live)) {
            (periods.isClosed(period)
                            ? UsageIndex.offices(live, period).stream()
                            : Estimate.accepted(live, period, "").stream().map(Estimate::endOffice))
                    .forEach(office -> UsageIndex.add(next, period, office));
        }
        for (Periods.Closure closure : periods.closures()) {
            UsageIndex.offices(next, closure.period())
                    .forEach(office -> Bill.keepEmpty(next, closure.period(), office));
        }
        List<Restated> marks = Restated.read(live, "");
        marks.stream().filter(mark -> periods.isClosed(mark.period())).forEach(mark -> mark.write(next));
        Biller biller = new Biller(next, after, after.current(live).orElseThrow());
        Set<String> offices = UsageIndex.periods(next).stream()
                .flatMap(period -> UsageIndex.offices(next, period).stream())
                .collect(Collectors.toSet());
        offices.parallelStream().forEach(office -> {
            List<Restated> own = marks.stream()
                    .filter(mark -> Network.canonical(mark.endOffice()).equals(Network.canonical(office)))
                    .toList();
            Map<YearMonth, Map<List<Object>, Sums>> was = billedUsage(live, office);
            Map<YearMonth, Map<List<Object>, Sums>> is = billedUsage(next, office);
            for (Periods.Closure closure : periods.closures()) {
                YearMonth usage = closure.period();
                boolean due = !Objects.equals(was.get(usage), is.get(usage))
                        || own.stream()
                                .anyMatch(mark -> mark.usagePeriod().equals(usage) && !periods.isClosed(mark.period()));
                if (periods.firstDay(usage) >= plan.floorDay && (due || isReprocessed(usage, office))) {
                    mark(
                            biller,
                            office,
                            usage,
                            isReprocessed(usage, office) ? plan.configuration : biller.governing(usage, own));
                }
            }
        });
    }

    /** A bill with nothing to put right needs no mark, unless late usage would otherwise be billed on top of it. */
    private void mark(Biller biller, String office, YearMonth usage, Configuration governing) {
        YearMonth period = periods.billingPeriod(periods.firstDay(usage));
        Bill correction = biller.restate(period, usage, office, governing);
        if (!correction.lines().isEmpty()
                || !correction.charges().isEmpty()
                || DailyUsage.read(next, period, office).stream()
                        .anyMatch(daily -> periods.cycle().periodOf(daily.day()).equals(usage))) {
            new Restated(office, usage, period, governing.fingerprint()).write(next);
        }
    }

    private boolean isReprocessed(YearMonth usage, String office) {
        return plan.correction.change() instanceof Correction.Reprocess reprocess
                && !usage.isBefore(reprocess.from())
                && (reprocess.endOffice().isEmpty() || reprocess.endOffice().equals(Network.canonical(office)));
    }

    /** What a generation has in the closed periods' ledgers, by usage period, day and line. */
    private Map<YearMonth, Map<List<Object>, Sums>> billedUsage(Store store, String office) {
        Map<YearMonth, Map<List<Object>, Sums>> sums = new HashMap<>();
        for (Periods.Closure closure : periods.closures()) {
            for (DailyUsage daily : periods.firstDay(closure.period()) < plan.floorDay
                    ? List.<DailyUsage>of()
                    : DailyUsage.read(store, closure.period(), office)) {
                Map<List<Object>, Sums> own =
                        sums.computeIfAbsent(periods.cycle().periodOf(daily.day()), any -> new HashMap<>());
                daily.cells()
                        .forEach(cell ->
                                own.merge(List.of(daily.day(), cell.line().canonical()), cell.sums(), Sums::plus));
            }
        }
        return sums;
    }

    /** The loads that were read again may hold a few calls of the expired periods, whose bills stand. */
    private void dropWhatIsCarriedOver() {
        if (plan.floorDay != Integer.MIN_VALUE) {
            next.forEach("ledger/", (key, value) -> {
                if (DailyUsage.unpack(new Unpacker(value)).day() < plan.floorDay) {
                    next.delete(key);
                }
            });
        }
    }
}
