package io.offhook.report;

import io.offhook.config.Configuration;
import io.offhook.core.billing.Bill;
import io.offhook.core.billing.Biller;
import io.offhook.core.billing.Charge;
import io.offhook.core.billing.SignalingCharges;
import io.offhook.core.billing.UsageLine;
import io.offhook.core.toll.TollDifference;
import io.offhook.core.toll.TollStatement;
import io.offhook.core.usage.Generation;
import io.offhook.core.usage.Periods;
import io.offhook.core.usage.SharedState;
import io.offhook.core.usage.UsageIndex;
import io.offhook.store.Store;
import java.time.YearMonth;
import java.util.List;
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

    /** The generation that holds a period's ledger and receipts as they were billed. */
    public Store storeOf(YearMonth period) {
        return periods().isClosed(period) ? Generation.asBilled(store, shared.generations(), period, periods()) : store;
    }

    /** A period's own toll, and then what it puts right. */
    public List<TollDifference.Row> toll(YearMonth period) {
        return Stream.concat(
                        TollStatement.lines(
                                        storeOf(period),
                                        biller.configurationOf(period).accounts(),
                                        period,
                                        periods())
                                .stream()
                                .map(line -> new TollDifference.Row(line, null, null)),
                        TollDifference.on(store, period).stream())
                .toList();
    }

    public Periods periods() {
        return biller.periods();
    }

    /** The periods that have usage. */
    public List<YearMonth> periods(Filter filter) {
        return UsageIndex.periods(store).stream().filter(filter::hasPeriod).toList();
    }

    public List<String> offices(YearMonth period, Filter filter) {
        return UsageIndex.offices(store, period).stream()
                .filter(filter::hasOffice)
                .toList();
    }

    public List<Bill> bills(YearMonth period, Filter filter, boolean priced) {
        List<Bill> bills = offices(period, filter).parallelStream()
                .map(office -> biller.bill(period, office, priced))
                .toList();
        return priced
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
