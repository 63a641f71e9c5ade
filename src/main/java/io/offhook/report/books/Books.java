package io.offhook.report.books;

import io.offhook.config.Adjustments;
import io.offhook.config.Configuration;
import io.offhook.core.billing.Bill;
import io.offhook.core.billing.Biller;
import io.offhook.core.billing.Charge;
import io.offhook.core.billing.ClosedResult;
import io.offhook.core.billing.CorrectionMark;
import io.offhook.core.billing.SignalingCharges;
import io.offhook.core.billing.UsageLine;
import io.offhook.core.ledger.UsageIndex;
import io.offhook.core.period.Periods;
import io.offhook.core.state.Generation;
import io.offhook.core.state.KeyKind;
import io.offhook.core.state.SharedState;
import io.offhook.core.toll.TollDifference;
import io.offhook.core.toll.TollLine;
import io.offhook.core.toll.TollStatement;
import io.offhook.model.network.EndOffice;
import io.offhook.store.Store;
import java.time.Instant;
import java.time.LocalDate;
import java.time.YearMonth;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A store, opened for reading bills. */
public record Books(Store store, SharedState shared, Configuration configuration, Biller biller) {
    /** It takes a whole store, or any generation of one, and reads the generation in force. */
    public static Books open(Store store) {
        SharedState shared = SharedState.read(store);
        return of(Generation.inForce(store, shared.generations()), shared);
    }

    public static Books of(Store store, SharedState shared) {
        Configuration configuration = shared.current(store).orElseThrow();
        return new Books(store, shared, configuration, new Biller(store, shared, configuration));
    }

    /** The generation that holds a period's ledger as it was billed. */
    public Store storeOf(YearMonth period) {
        return periods().isClosed(period) ? Generation.asBilled(store, shared.generations(), period, periods()) : store;
    }

    /** Empty unless the period is closed and sealed. */
    public Optional<ClosedResult> result(YearMonth period) {
        return ClosedResult.of(store, periods(), period);
    }

    /** A period's own toll, and then what it puts right. */
    public List<TollDifference.Row> toll(YearMonth period) {
        return Stream.concat(
                        ownToll(period).stream().map(line -> new TollDifference.Row(line, null, null)),
                        TollDifference.on(store, period).stream())
                .toList();
    }

    public List<TollLine> ownToll(YearMonth period) {
        return TollStatement.stored(store, period, periods())
                .orElseGet(() -> TollStatement.lines(
                        storeOf(period), biller.configurationOf(period).accounts(), period, periods()));
    }

    public Periods periods() {
        return biller.periods();
    }

    /** Whether a period's last day was over at every end office. */
    public boolean hadEnded(YearMonth period, long atMs) {
        return today(atMs).isAfter(periods().cycle().lastDay(period));
    }

    /** For an open period, the date that a close would give it now. */
    public LocalDate statementDate(YearMonth period, long nowMs) {
        return periods().closure(period).map(Periods.Closure::statementDate).orElseGet(() -> today(nowMs));
    }

    /** Those of a closed period are the ones that it was closed with. An adjustment has no end office, and no line. */
    public List<Adjustments.Row> adjustments(YearMonth period, Filter filter) {
        return result(period)
                .map(ClosedResult::adjustments)
                .orElseGet(() -> biller.configurationOf(period).adjustments().of(period))
                .stream()
                .filter(filter::has)
                .toList();
    }

    /** The earliest date that it is at any end office. */
    public LocalDate today(long atMs) {
        return configuration.network().offices().stream()
                .map(EndOffice::zone)
                .distinct()
                .map(zone -> LocalDate.ofInstant(Instant.ofEpochMilli(atMs), zone))
                .min(Comparator.naturalOrder())
                .orElseThrow();
    }

    /** The periods that have usage or an adjustment. */
    public List<YearMonth> periods(Filter filter) {
        SortedSet<YearMonth> found = UsageIndex.periods(store).stream()
                .filter(filter::hasPeriod)
                .filter(period -> !hasOnlyOtherCalls(period))
                .collect(Collectors.toCollection(TreeSet::new));
        found.addAll(Stream.concat(
                        configuration.adjustments().rows().stream().map(Adjustments.Row::period),
                        periods().closures().stream().map(Periods.Closure::period))
                .filter(period -> filter.hasPeriod(period)
                        && !found.contains(period)
                        && !adjustments(period, Filter.ALL).isEmpty())
                .toList());
        return List.copyOf(found);
    }

    /** A stray date on a call that is not access must not make a period that someone has to close. */
    private boolean hasOnlyOtherCalls(YearMonth period) {
        Predicate<KeyKind> has = kind -> store.hasAny(kind.prefix() + period + "/");
        return Stream.of(KeyKind.LEDGER, KeyKind.TOLL, KeyKind.ESTIMATE, KeyKind.BILL)
                        .noneMatch(has)
                && has.test(KeyKind.TALLY)
                && !TollDifference.isOn(store, period)
                && CorrectionMark.read(store, "").stream()
                        .noneMatch(mark -> mark.period().equals(period));
    }

    public List<String> offices(YearMonth period, Filter filter) {
        return UsageIndex.offices(store, period).stream()
                .filter(filter::hasOffice)
                .toList();
    }

    public List<Bill> bills(YearMonth period, Filter filter, boolean priced) {
        Optional<ClosedResult> stored = result(period).filter(any -> priced);
        List<Bill> bills = offices(period, filter).parallelStream()
                .map(office -> stored.flatMap(result -> result.billWithSignaling(office))
                        .orElseGet(() -> biller.bill(period, office, priced)))
                .toList();
        return priced && stored.isEmpty()
                ? bills.stream()
                        .map(new SignalingCharges(biller, store, period)::addTo)
                        .toList()
                : bills;
    }

    public List<UsageLine> lines(YearMonth period, Filter filter) {
        return lines(bills(period, filter, false), filter);
    }

    public static List<UsageLine> lines(List<Bill> bills, Filter filter) {
        return bills.stream()
                .flatMap(bill -> bill.lines().stream())
                .filter(filter::has)
                .sorted(UsageLine.ORDER)
                .toList();
    }

    public static List<Charge> charges(List<Bill> bills, Filter filter) {
        return bills.stream()
                .flatMap(bill -> bill.charges().stream())
                .filter(charge -> filter.hasCarrier(charge.carrier()))
                .sorted(Charge.ORDER)
                .toList();
    }
}
