package io.offhook.core.correction;

import static java.util.Objects.requireNonNull;

import io.offhook.config.Configuration;
import io.offhook.core.billing.CorrectionMark;
import io.offhook.core.entry.Correction;
import io.offhook.core.ledger.DailyUsage;
import io.offhook.core.ledger.UsageIndex;
import io.offhook.core.period.DaySet;
import io.offhook.core.period.Hours;
import io.offhook.core.period.Periods;
import io.offhook.core.state.Generation;
import io.offhook.core.state.KeyKind;
import io.offhook.core.state.SharedState;
import io.offhook.core.suspense.Load;
import io.offhook.core.suspense.LoadReach;
import io.offhook.core.suspense.Suspended;
import io.offhook.core.toll.TollDifference;
import io.offhook.core.toll.TollLedger;
import io.offhook.input.chunk.LoadDay;
import io.offhook.input.record.Outcome;
import io.offhook.input.record.Reason;
import io.offhook.input.record.Refusal;
import io.offhook.model.call.Times;
import io.offhook.model.network.EndOffice;
import io.offhook.store.Store;
import io.offhook.text.Labels;
import io.offhook.text.Mistake;
import java.time.YearMonth;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiPredicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * How much of the journal a correction reads again.
 *
 * <p>Its <em>window</em> is the days whose usage is worked out anew, and the loads that bear on them are <em>recounted</em> for
 * those days. The entries that it reads have records of other days too. Those serve as context, and nothing that comes of
 * them is kept.
 */
public final class CorrectionPlan {
    /** A load whose days come this close to the window may have records in its hours. */
    private static final int BORDER_DAYS = 2;

    final Generation live;
    final SharedState shared;
    final Configuration configuration;
    final Periods periods;
    final Correction correction;

    /** Those before it, and this one last. */
    final List<Correction> corrections;

    final Map<LoadDay, Load> loads;
    final DaySet window;
    final Hours hours;

    private final Set<LoadDay> recounted;

    /** For each load in or around the window, the entries that bear on its hours. */
    private final Map<LoadDay, List<LoadReach.Range>> entries = new HashMap<>();

    /** @param atLeast days that an earlier attempt found it must have in its window */
    public CorrectionPlan(Store store, Correction correction, DaySet atLeast) {
        this.shared = SharedState.read(store);
        this.live = Generation.inForce(store, shared.generations());
        this.configuration = shared.current(store).orElseThrow();
        this.periods = shared.periods(configuration.settings().cycle());
        this.correction = correction;
        this.corrections = Stream.concat(Correction.all(live).stream(), Stream.of(correction))
                .toList();
        this.loads = Load.byDay(live);

        List<Configuration> all = shared.configurations().stream()
                .map(fingerprint -> SharedState.configuration(live, fingerprint))
                .toList();
        // Circuits are replaced whole, so the days of the calls that are still open on them belong to it too.
        DaySet touched = touched().plus(atLeast).plus(daysOf((part, load) -> load.balance.pending() > 0));
        // Retail calls are added up by period, not by day.
        DaySet days = all.stream().allMatch(each -> each.accounts().isEmpty())
                ? withStrandedLateUsage(touched)
                : touched.inWholePeriods(periods);
        // An event is late because of a later one on its circuit, which may be of any later day.
        boolean hasLateEvents = loads.values().stream()
                .anyMatch(load -> load.balance.suspended(Reason.LATE_EVENT) > 0 && load.reach.has(days));
        this.window = hasLateEvents ? DaySet.from(days.first()) : days;
        this.hours = Hours.of(
                window,
                all.stream()
                        .flatMap(each -> each.network().offices().stream())
                        .map(EndOffice::zone)
                        .distinct(),
                correction.atMs());

        this.recounted = loads.keySet().stream().filter(this::mustRecount).collect(Collectors.toSet());
        DaySet around = window.widened(BORDER_DAYS);
        loads.forEach((part, load) -> {
            if (recounts(part) || load.reach.has(around)) {
                entries.put(part, load.reach.entriesBearingOn(hours));
            }
        });
    }

    private DaySet touched() {
        if (correction.change() instanceof Correction.Reprocess reprocess) {
            return DaySet.from(firstDayOf(reprocess));
        } else if (correction.change() instanceof Correction.Prefer prefer) {
            return DaySet.union(prefer.records().stream()
                    .map(record -> DaySet.of(
                            record.refusal().day() - 1, record.refusal().day() + 1)));
        } else if (correction.change() instanceof Correction.Reassemble reassemble) {
            return reassemble.days().widened((int) (Times.LONGEST_CALL_MS / Times.DAY_MS));
        } else if (correction.change() instanceof Correction.Reopen reopen) {
            return DaySet.union(periods.closures().stream()
                    .map(Periods.Closure::period)
                    .filter(period -> period.equals(reopen.period()) || bills(reopen.period(), period))
                    .map(period -> DaySet.of(period, periods)));
        }
        return daysOf((part, load) -> withdraws(part));
    }

    int firstDayOf(Correction.Reprocess reprocess) {
        return reprocess.from().equals(Correction.Reprocess.THE_START) ? 0 : periods.firstDay(reprocess.from());
    }

    private DaySet daysOf(BiPredicate<LoadDay, Load> which) {
        return DaySet.union(loads.entrySet().stream()
                .filter(each -> which.test(each.getKey(), each.getValue()))
                .map(each -> each.getValue().reach.days()));
    }

    /** Whether a period's bill has anything to say about an earlier period. */
    private boolean bills(YearMonth period, YearMonth earlier) {
        return hasUsage(period, earlier)
                || live.hasAny(
                        KeyKind.TOLL.prefix() + period + "/",
                        key -> TollLedger.usagePeriodOf(key).equals(earlier))
                || TollDifference.isOn(live, period, earlier)
                || CorrectionMark.read(live, "").stream()
                        .anyMatch(mark -> mark.period().equals(period)
                                && mark.usagePeriod().equals(earlier));
    }

    private boolean hasUsage(YearMonth period, YearMonth earlier) {
        return live.hasAny(
                DailyUsage.prefix(period),
                key -> periods.cycle().periodOf(DailyUsage.dayOf(key)).equals(earlier));
    }

    /**
     * A closed period is put right on one bill, which must have all its late usage. Where some waits on another open bill, the
     * whole period is worked out again, which moves it.
     */
    private DaySet withStrandedLateUsage(DaySet days) {
        Set<YearMonth> bills = UsageIndex.periods(live);
        return days.plus(DaySet.union(periods.closures().stream()
                .map(Periods.Closure::period)
                .filter(closed -> days.overlaps(DaySet.of(closed, periods)))
                .filter(closed -> bills.stream()
                        .anyMatch(bill -> bill.isAfter(closed)
                                && !periods.isClosed(bill)
                                && !bill.equals(periods.billingPeriod(periods.firstDay(closed)))
                                && hasUsage(bill, closed)))
                .map(closed -> DaySet.of(closed, periods))));
    }

    Store asBilled(YearMonth period) {
        return Generation.asBilled(live, shared.generations(), period, periods);
    }

    /** Nothing says which day an ignored record had, and another configuration or an open period may bill it after all. */
    private boolean mustRecount(LoadDay part) {
        Load load = requireNonNull(loads.get(part));
        boolean mayBeBilled = readsOtherwise()
                && load.balance.count(Outcome.IGNORED) + load.balance.count(Outcome.SUSPENDED) > 0
                && Math.max(part.day(), load.lastDay()) + BORDER_DAYS >= window.first();
        return !load.isWithdrawn()
                && (withdraws(part) || mayBeBilled || window.equals(DaySet.ALL) || load.reach.has(window));
    }

    /** Whether a record may come out differently by itself, and not only through the others that it meets. */
    private boolean readsOtherwise() {
        return correction.change() instanceof Correction.Reprocess
                || correction.change() instanceof Correction.Reopen
                || window.equals(DaySet.ALL);
    }

    boolean withdraws(LoadDay part) {
        return correction.change().equals(new Correction.Withdraw(part.load()));
    }

    boolean changesNothing() {
        return correction.change().equals(Correction.NO_CHANGE);
    }

    /** A load that it does not know has come since it began. */
    boolean recounts(LoadDay part) {
        return recounted.contains(part) || !loads.containsKey(part);
    }

    boolean readsWhole(LoadDay part) {
        return withdraws(part) || (readsOtherwise() && recounts(part));
    }

    boolean reads(LoadDay part, long entry) {
        return readsWhole(part)
                || entries.getOrDefault(part, List.of()).stream().anyMatch(range -> range.has(entry));
    }

    /** Whether what became of a load's records on a day is worked out anew. Those with no day are, if all of the load is read. */
    boolean reworks(LoadDay part, int day) {
        return withdraws(part) || (day == Refusal.NO_DAY ? readsWhole(part) : recounts(part) && window.has(day));
    }

    boolean reworks(Suspended record) {
        return reworks(record.arrival().origin().loadDay(), record.refusal().day());
    }

    public Hours hours() {
        return hours;
    }

    /** About how many are read. */
    public long records() {
        return loads.entrySet().stream()
                .filter(each -> recounts(each.getKey()))
                .mapToLong(each -> readsWhole(each.getKey())
                        ? each.getValue().balance.read()
                        : each.getValue().recordsOn(window))
                .sum();
    }

    /** Refuses to go on unless every byte has been found that the loads in and around the window brought. */
    void requireFound(Map<LoadDay, Long> bytes) {
        for (LoadDay part : entries.keySet()) {
            Load load = requireNonNull(loads.get(part));
            if (!withdraws(part) && !load.isWithdrawn() && bytes.getOrDefault(part, 0L) < load.bytes()) {
                throw new Mistake(
                        "the journal no longer reaches back far enough: it lacks records of load "
                                + LoadDay.label(part.load()) + " (" + Labels.printable(load.source())
                                + "). A correction needs those of every day that it touches, and of the days around it. Nothing has changed");
            }
        }
    }
}
