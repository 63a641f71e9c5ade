package io.offhook.core.correction;

import static java.util.Objects.requireNonNull;

import io.offhook.config.Configuration;
import io.offhook.core.billing.CorrectionMark;
import io.offhook.core.entry.Correction;
import io.offhook.core.mediation.Receipt;
import io.offhook.core.suspense.Load;
import io.offhook.core.suspense.Suspended;
import io.offhook.core.toll.TollDifference;
import io.offhook.core.toll.TollLedger;
import io.offhook.core.usage.DaySet;
import io.offhook.core.usage.Generation;
import io.offhook.core.usage.Periods;
import io.offhook.core.usage.SharedState;
import io.offhook.core.usage.UsageIndex;
import io.offhook.input.chunk.LoadDay;
import io.offhook.input.record.Outcome;
import io.offhook.input.record.Reason;
import io.offhook.input.record.Refusal;
import io.offhook.store.Store;
import io.offhook.text.Labels;
import io.offhook.text.Mistake;
import java.time.YearMonth;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiPredicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * How much of the journal a correction reads again.
 *
 * <p>Its <em>window</em> is the periods whose usage is worked out anew. Every load that bears on one of their days is
 * <em>recounted</em>. Entries of other loads are read only as <em>context</em>, so that a recounted load's records on other
 * days meet their originals, and nothing that comes of them is kept.
 */
public final class CorrectionPlan {
    /** The identities of this many days on either side of the window are replaced with it, at some end office. */
    private static final int BORDER_DAYS = 2;

    /** Records from before loads were counted cannot be dated later than this after the first load that was. */
    private static final int UNCOUNTED_MARGIN_DAYS = 10;

    final Generation live;
    final SharedState shared;
    final Configuration configuration;
    final Periods periods;
    final Correction correction;

    /** Those before it, and this one last. */
    final List<Correction> corrections;

    final Map<LoadDay, Load> loads;
    final DaySet window;
    private final Set<LoadDay> recounted;
    private final DaySet context;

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
        // Circuits are replaced whole, so the periods of the calls that are still open on them belong to it too.
        DaySet days = withTollOfFormatTwo(touched()
                .plus(atLeast)
                .plus(daysOf((part, load) -> load.balance.pending() > 0))
                .inWholePeriods(periods));
        // An event is late because of a later one on its circuit, which may be of any later period.
        boolean hasLateEvents = loads.values().stream()
                .anyMatch(load -> load.balance.suspended(Reason.LATE_EVENT) > 0 && load.reach.has(days));
        this.window = mayHaveUncounted(days)
                ? DaySet.ALL
                : hasLateEvents ? withTollOfFormatTwo(DaySet.from(days.first())) : days;
        this.recounted = loads.keySet().stream().filter(this::mustRecount).collect(Collectors.toSet());
        this.context = window.widened(BORDER_DAYS).plus(daysOf((part, load) -> recounted.contains(part)));
    }

    private DaySet touched() {
        if (correction.change() instanceof Correction.Reprocess reprocess) {
            return DaySet.from(firstDayOf(correction, reprocess));
        } else if (correction.change() instanceof Correction.Prefer prefer) {
            return DaySet.union(prefer.records().stream()
                    .map(record -> DaySet.of(
                            record.refusal().day() - 1, record.refusal().day() + 1)));
        } else if (correction.change() instanceof Correction.Reopen reopen) {
            return DaySet.union(periods.closures().stream()
                    .map(Periods.Closure::period)
                    .filter(period -> period.equals(reopen.period()) || bills(live, reopen.period(), period))
                    .map(period -> DaySet.of(period, periods)));
        }
        return daysOf((part, load) -> withdraws(part));
    }

    /** In format 2, a reprocess from the first period that had calls also took in every earlier day. */
    int firstDayOf(Correction made, Correction.Reprocess reprocess) {
        boolean ofFormatTwo = made.extent() == null && made.token() != correction.token();
        return reprocess.from().equals(Correction.Reprocess.THE_START)
                        || (ofFormatTwo
                                && shared.inUse()
                                        .used()
                                        .headSet(reprocess.from())
                                        .isEmpty())
                ? 0
                : periods.firstDay(reprocess.from());
    }

    private DaySet daysOf(BiPredicate<LoadDay, Load> which) {
        return DaySet.union(loads.entrySet().stream()
                .filter(each -> which.test(each.getKey(), each.getValue()))
                .flatMap(each -> each.getValue().reach.days()));
    }

    /** Whether a period's bill has anything to say about an earlier period. */
    private boolean bills(Store store, YearMonth period, YearMonth earlier) {
        return store.hasAny(Receipt.prefix(period, earlier))
                || TollDifference.isOn(store, period, earlier)
                || CorrectionMark.read(store, "").stream()
                        .anyMatch(mark -> mark.period().equals(period)
                                && mark.usagePeriod().equals(earlier));
    }

    /** Format 2 kept late toll with a period's own, so that period and those it may have come from are worked out together. */
    private DaySet withTollOfFormatTwo(DaySet days) {
        DaySet tied = DaySet.union(UsageIndex.periods(live).stream()
                .filter(period ->
                        periods.lastDay(period) >= days.first() && TollLedger.isUndated(asBilled(period), period))
                .map(period -> DaySet.union(Stream.concat(
                                Stream.of(period),
                                periods.closedBefore(period).stream()
                                        .filter(earlier -> !periods.isExpired(periods.firstDay(earlier))
                                                || bills(asBilled(period), period, earlier)))
                        .map(each -> DaySet.of(each, periods))))
                .filter(days::overlaps));
        return days.plus(tied).equals(days) ? days : withTollOfFormatTwo(days.plus(tied));
    }

    Store asBilled(YearMonth period) {
        return Generation.asBilled(live, shared.generations(), period, periods);
    }

    private boolean mayHaveUncounted(DaySet days) {
        Load before = loads.get(LoadDay.BEFORE_LOADS);
        return before != null
                && before.balance.read() > 0
                && loads.entrySet().stream()
                        .noneMatch(each -> each.getValue().bytes() > 0
                                && each.getKey().day() + UNCOUNTED_MARGIN_DAYS < days.first());
    }

    /** Nothing says which day an ignored record had, and another configuration or an open period may bill it after all. */
    private boolean mustRecount(LoadDay part) {
        Load load = requireNonNull(loads.get(part));
        boolean mayBeBilled = (correction.change() instanceof Correction.Reprocess
                        || correction.change() instanceof Correction.Reopen)
                && load.balance.count(Outcome.IGNORED) + load.balance.count(Outcome.SUSPENDED) > 0
                && Math.max(part.day(), load.lastDay()) + BORDER_DAYS >= window.first();
        return !load.isWithdrawn()
                && (withdraws(part) || mayBeBilled || window.equals(DaySet.ALL) || load.reach.has(window));
    }

    boolean withdraws(LoadDay part) {
        return correction.change().equals(new Correction.Withdraw(part.load()));
    }

    /** Before loads were counted, records were in none that is listed. */
    boolean recounts(LoadDay part) {
        return loads.containsKey(part) ? recounted.contains(part) : window.equals(DaySet.ALL);
    }

    boolean reads(LoadDay part, long entry) {
        Load load = loads.get(part);
        return recounts(part) || (load != null && load.reach.has(context, entry));
    }

    /** Whether it needs any of a load's entries that an earlier plan knew and passed over. */
    boolean readsMoreThan(CorrectionPlan earlier, LoadDay part) {
        Load load = earlier.loads.get(part);
        return recounts(part) || (load != null && load.reach.has(context.minus(earlier.context)));
    }

    /** A record with no day is worked out anew whenever its load is. */
    boolean isInWindow(Suspended record) {
        return record.refusal().day() == Refusal.NO_DAY
                || window.has(record.refusal().day());
    }

    public DaySet window() {
        return window;
    }

    /** At most this many are read. */
    public long records() {
        return loads.entrySet().stream()
                .filter(each -> recounts(each.getKey()) || each.getValue().reach.has(context))
                .mapToLong(each -> each.getValue().balance.read())
                .sum();
    }

    /** Refuses to go on unless every byte has been found that the loads in and around the window brought. */
    void requireFound(Map<LoadDay, Long> bytes, boolean wholeJournal) {
        DaySet needed = window.widened(BORDER_DAYS);
        loads.forEach((part, load) -> {
            if ((recounts(part) || load.reach.has(needed))
                    && !withdraws(part)
                    && !load.isWithdrawn()
                    && (part.equals(LoadDay.BEFORE_LOADS)
                            ? !wholeJournal
                            : bytes.getOrDefault(part, 0L) < load.bytes())) {
                throw new Mistake(
                        "the journal no longer reaches back far enough: it lacks records of load "
                                + LoadDay.label(part.load()) + " (" + Labels.printable(load.source())
                                + "). A correction needs those of every period that it touches, and of the days around it. Nothing has changed");
            }
        });
    }
}
