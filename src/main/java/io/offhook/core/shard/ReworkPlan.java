package io.offhook.core.shard;

import io.offhook.config.Configuration;
import io.offhook.core.billing.Restated;
import io.offhook.core.usage.DailyUsage;
import io.offhook.core.usage.Generation;
import io.offhook.core.usage.Periods;
import io.offhook.core.usage.SharedState;
import io.offhook.core.usage.UsageIndex;
import io.offhook.input.record.LoadDay;
import io.offhook.model.call.Times;
import io.offhook.store.Store;
import io.offhook.text.Labels;
import io.offhook.text.Mistake;
import java.time.YearMonth;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * How much of the journal a correction must read again. Whatever can still change is worked out anew: the periods that
 * the correction touches, and all that have not expired, since their duplicate history goes with the generation. The
 * loads that came before any of those are carried over as they stand.
 */
public final class ReworkPlan {
    /** An open call may be seized this long before the day that it is billed on, in any zone. */
    private static final int MARGIN_DAYS = 5;

    final Store live;
    final SharedState shared;
    final Configuration configuration;
    final Periods periods;
    final Correction correction;

    /** Those before it, and this one last. */
    final List<Correction> corrections;

    final Map<LoadDay, Load> loads;

    /** The first day of usage that is worked out again, and the first day of arrival that is read again. */
    final int floorDay;

    final int firstArrival;

    public ReworkPlan(Store store, Correction correction) {
        this.shared = SharedState.read(store);
        this.live = Generation.of(store, shared.revision().generation());
        this.configuration = shared.current(store).orElseThrow();
        this.periods = shared.periods(configuration.settings().cycle());
        this.correction = correction;
        this.corrections = Stream.concat(Correction.all(store).stream(), Stream.of(correction))
                .toList();
        this.loads = Load.byDay(live);
        YearMonth first = Stream.concat(touched(), unsettled())
                .min(Comparator.naturalOrder())
                .orElse(YearMonth.of(Times.FIRST_YEAR, 1));
        boolean skips =
                periods.closures().stream().anyMatch(closure -> closure.period().isBefore(first))
                        && !needsWhatCameBeforeLoads(periods.firstDay(first));
        this.floorDay = skips ? periods.firstDay(first) : Integer.MIN_VALUE;
        this.firstArrival = !skips
                ? Integer.MIN_VALUE
                : loads.entrySet().stream()
                        .filter(each -> each.getValue().lastDay() >= periods.firstDay(first) - MARGIN_DAYS
                                || isWithdrawn(each.getKey()))
                        .mapToInt(each -> each.getKey().day())
                        .min()
                        .orElse((int) (correction.atMs() / Times.DAY_MS));
    }

    private boolean isWithdrawn(LoadDay part) {
        return correction.change() instanceof Correction.Withdraw withdraw && withdraw.load() == part.load();
    }

    private Stream<YearMonth> touched() {
        if (correction.change() instanceof Correction.Reprocess reprocess) {
            return Stream.of(reprocess.from());
        }
        if (correction.change() instanceof Correction.Prefer prefer) {
            return prefer.records().stream()
                    .map(record -> periods.cycle().periodOf(record.refusal().day()));
        }
        return loads.entrySet().stream()
                .filter(each -> isWithdrawn(each.getKey()) && each.getValue().hasDays())
                .map(each -> periods.cycle().periodOf(each.getValue().firstDay()));
    }

    /** The periods that still take usage, or that a bill to come has something to say about. */
    private Stream<YearMonth> unsettled() {
        Stream<YearMonth> all = Stream.concat(
                UsageIndex.periods(live).stream(), shared.closures().stream().map(Periods.Closure::period));
        Stream<YearMonth> late = UsageIndex.periods(live).stream()
                .filter(period ->
                        !periods.isClosed(period) || correction.change().equals(new Correction.Reopen(period)))
                .flatMap(period -> UsageIndex.offices(live, period).stream()
                        .flatMap(office ->
                                DailyUsage.read(live, period, office).stream().limit(1)))
                .map(daily -> periods.cycle().periodOf(daily.day()));
        Stream<YearMonth> restated = Restated.read(live, "").stream()
                .filter(mark -> !periods.isClosed(mark.period())
                        || correction.change().equals(new Correction.Reopen(mark.period())))
                .map(Restated::usagePeriod);
        return Stream.of(all.filter(period -> !periods.isExpired(periods.firstDay(period))), late, restated)
                .flatMap(each -> each);
    }

    /** Nothing says which days those records had, but none can be much later than the first load after them. */
    private boolean needsWhatCameBeforeLoads(int day) {
        return hasUncounted()
                && day - 2 * MARGIN_DAYS
                        <= loads.keySet().stream()
                                .mapToInt(LoadDay::day)
                                .filter(arrival -> arrival > 0)
                                .min()
                                .orElse(Integer.MAX_VALUE);
    }

    private boolean hasUncounted() {
        Load before = loads.get(LoadDay.BEFORE_LOADS);
        return before != null && before.balance.read() > 0;
    }

    boolean readsAgain(LoadDay part) {
        return part.day() >= firstArrival;
    }

    public long records() {
        return loads.entrySet().stream()
                .filter(each -> readsAgain(each.getKey()))
                .mapToLong(each -> each.getValue().balance.read())
                .sum();
    }

    /** Refuses to go on unless every byte that the loads brought has been found again. */
    void requireFound(Map<LoadDay, Long> bytes, boolean whole) {
        loads.forEach((part, load) -> {
            if (readsAgain(part)
                    && (part.equals(LoadDay.BEFORE_LOADS)
                            ? hasUncounted() && !whole
                            : bytes.getOrDefault(part, 0L) < load.bytes())) {
                throw new Mistake(
                        "the journal no longer reaches back far enough: it lacks records of load "
                                + LoadDay.label(part.load()) + " (" + Labels.printable(load.source())
                                + "). A correction needs those of every period that it touches or that still takes late usage. Nothing has changed");
            }
        });
    }
}
