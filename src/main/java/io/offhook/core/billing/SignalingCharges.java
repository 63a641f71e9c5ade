package io.offhook.core.billing;

import static java.util.Objects.requireNonNull;

import io.offhook.config.Configuration;
import io.offhook.core.ledger.Basis;
import io.offhook.core.ledger.UsageIndex;
import io.offhook.model.call.Signaling;
import io.offhook.model.network.TrunkGroup;
import io.offhook.model.tariff.Element;
import io.offhook.model.tariff.Tariff;
import io.offhook.store.Store;
import io.offhook.text.TypedValues;
import java.time.YearMonth;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Adds the charges for SS7 call set-ups to a period's bills. Whether they apply depends on a carrier's calls at all of
 * a tariff's end offices, which no one shard sees. So they are not in the bills that the shards freeze, and a
 * {@link ClosedResult} keeps them.
 */
public final class SignalingCharges {
    /** The lines whose set-ups make one charge. The last two are null unless they put a closed period right. */
    private record Charged(
            int carrier,
            @Nullable String corrects,
            @Nullable Basis basis) {
        static Charged of(UsageLine usage) {
            return usage.basis().corrects()
                    ? new Charged(usage.line().carrier(), usage.usagePeriod(), usage.basis())
                    : new Charged(usage.line().carrier(), null, null);
        }
    }

    private record Customer(int carrier, String tariff, String usagePeriod) {}

    /**
     * What a correction of one end office's sealed period goes by.
     *
     * @param billed that period's lines on earlier bills, with their signaling
     */
    private record Corrected(Configuration governing, List<UsageLine> billed) {}

    private final Biller biller;
    private final Store store;
    private final YearMonth period;
    private final Configuration configuration;
    private final Map<String, Map<Customer, Long>> setUpsByBill = new HashMap<>();
    private final Map<List<String>, Optional<Corrected>> corrections = new HashMap<>();

    public SignalingCharges(Biller biller, Store store, YearMonth period) {
        this.biller = biller;
        this.store = store;
        this.period = period;
        this.configuration = biller.configurationOf(period);
    }

    public Bill addTo(Bill bill) {
        if (bill.lines().stream()
                .noneMatch(usage -> usage.basis().corrects() || customer(usage).isPresent())) {
            return bill;
        }
        List<UsageLine> lines = new ArrayList<>();
        Map<Charged, List<UsageLine>> together = new LinkedHashMap<>();
        for (UsageLine usage : bill.lines()) {
            List<PricedQuantity> prices = price(usage);
            lines.add(usage.withPrices(
                    Stream.concat(usage.prices().stream(), prices.stream()).toList()));
            together.computeIfAbsent(Charged.of(usage), any -> new ArrayList<>())
                    .add(usage.withPrices(prices));
        }
        List<Charge> charges = new ArrayList<>(bill.charges());
        together.forEach((charged, own) -> Charge.sums(own)
                .values()
                .forEach(sum -> charges.add(Charge.of(
                        own.get(0).period(),
                        charged.carrier,
                        own.get(0).endOffice(),
                        sum,
                        charged.corrects,
                        charged.basis))));
        charges.sort(Charge.ORDER);
        return new Bill(lines, charges);
    }

    private List<PricedQuantity> price(UsageLine usage) {
        Optional<Corrected> corrected = corrected(usage);
        if (corrected.isPresent() && usage.basis() == Basis.REVERSED) {
            return List.copyOf(PricedQuantity.sum(corrected.get().billed.stream()
                            .filter(billed -> billed.line()
                                    .canonical()
                                    .equals(usage.line().canonical()))
                            .flatMap(billed -> billed.prices().stream())
                            .filter(priced -> priced.unit() == Element.Unit.CALL_SET_UP)
                            .map(PricedQuantity::negate))
                    .values());
        }
        TrunkGroup group = group(usage);
        Tariff tariff = requireNonNull(group.office().tariff());
        if (customer(usage)
                .filter(customer -> setUps(customer) > tariff.freeSetUps())
                .isEmpty()) {
            return List.of();
        }
        LineTally tally = new LineTally(usage.line(), usage.basis(), group);
        return Pricer.priceSetUps(
                new RateCard(governing(usage), tariff, tally),
                tally,
                usage.sums().calls(),
                usage.split(),
                lastDay(usage));
    }

    private Configuration governing(UsageLine usage) {
        return corrected(usage).map(Corrected::governing).orElse(configuration);
    }

    /** Empty unless the line puts a sealed period right. */
    private Optional<Corrected> corrected(UsageLine usage) {
        return usage.basis().corrects()
                ? corrections.computeIfAbsent(
                        List.of(usage.endOffice(), usage.usagePeriod()),
                        any -> corrected(usage.endOffice(), TypedValues.period(usage.usagePeriod())))
                : Optional.empty();
    }

    private Optional<Corrected> corrected(String endOffice, YearMonth month) {
        List<YearMonth> bills = biller.billsSince(month, period);
        return ClosedResult.of(store, biller.periods(), month)
                .map(any -> new Corrected(
                        biller.governing(
                                month,
                                CorrectionMark.read(store, endOffice).stream()
                                        .filter(mark -> bills.contains(mark.period()))
                                        .toList()),
                        bills.stream()
                                .flatMap(bill -> ClosedResult.of(store, biller.periods(), bill).stream())
                                .flatMap(result -> result.billWithSignaling(endOffice).stream())
                                .flatMap(bill -> bill.lines().stream())
                                .filter(usage -> usage.usagePeriod().equals(month.toString()))
                                .toList()));
    }

    private Optional<Customer> customer(UsageLine usage) {
        return governing(usage).carriers().of(usage.line().carrier()).buysSignaling()
                        && group(usage).signaling() == Signaling.SS7
                ? Optional.of(new Customer(
                        usage.line().carrier(),
                        requireNonNull(group(usage).office().tariff()).id(),
                        usage.usagePeriod()))
                : Optional.empty();
    }

    /** A month's set-ups on this bill and the earlier ones. */
    private long setUps(Customer customer) {
        return biller.billsSince(TypedValues.period(customer.usagePeriod), period).stream()
                .mapToLong(billed -> setUpsByBill
                        .computeIfAbsent(billed.toString(), any -> count(billed))
                        .getOrDefault(customer, 0L))
                .sum();
    }

    private Map<Customer, Long> count(YearMonth billed) {
        Map<Customer, Long> counts = new HashMap<>();
        UsageIndex.offices(store, billed).stream()
                .flatMap(office -> biller.bill(billed, office, false).lines().stream())
                .forEach(usage -> customer(usage)
                        .ifPresent(
                                customer -> counts.merge(customer, usage.sums().calls(), Long::sum)));
        return counts;
    }

    private TrunkGroup group(UsageLine usage) {
        return biller.group(governing(usage), usage.endOffice(), usage.line().trunkGroup())
                .on(lastDay(usage));
    }

    private int lastDay(UsageLine usage) {
        return biller.periods().lastDay(TypedValues.period(usage.usagePeriod()));
    }
}
