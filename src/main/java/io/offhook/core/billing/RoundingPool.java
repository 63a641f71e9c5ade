package io.offhook.core.billing;

import static java.util.Comparator.comparing;
import static java.util.Objects.requireNonNull;

import io.offhook.config.Configuration;
import io.offhook.core.ledger.Basis;
import io.offhook.core.ledger.Sums;
import io.offhook.core.measure.LineKey;
import io.offhook.model.network.EndOffice;
import io.offhook.model.tariff.BillCycle;
import io.offhook.model.tariff.RoundingUnit;
import io.offhook.model.tariff.Rules;
import io.offhook.model.tariff.Tariff;
import java.time.YearMonth;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** One carrier's usage at one end office in one period: what is rounded together, and shares its factors. */
final class RoundingPool {
    private final YearMonth period;
    private final YearMonth usagePeriod;
    private final EndOffice office;
    private final Tariff tariff;
    private final Rules rules;
    private final List<LineTally> usage;
    private final List<UsageLine> before;
    private final Jurisdiction jurisdiction;

    /**
     * @param governing the configuration whose factors apply
     * @param before this pool's lines on earlier bills, if the usage is late
     */
    RoundingPool(
            YearMonth period,
            YearMonth usagePeriod,
            EndOffice office,
            Configuration governing,
            List<LineTally> usage,
            List<UsageLine> before) {
        BillCycle cycle = governing.settings().cycle();
        this.period = period;
        this.usagePeriod = usagePeriod;
        this.office = office;
        this.tariff = requireNonNull(office.tariff());
        this.rules = tariff.rulesOn((int) cycle.lastDay(usagePeriod).toEpochDay());
        this.usage = usage.stream()
                .sorted(comparing((LineTally each) -> each.line, LineTally.AS_TEXT)
                        .thenComparing(each -> each.basis))
                .toList();
        this.before = before;
        Map<LineKey, Sums> recorded = new HashMap<>();
        usage.stream()
                .filter(each -> each.basis == Basis.RECORDED && period.equals(usagePeriod))
                .forEach(each -> recorded.merge(each.line, each.total, Sums::plus));
        before.stream()
                .filter(each -> each.basis().corrects()
                        || (each.basis() == Basis.RECORDED && each.period().equals(each.usagePeriod())))
                .forEach(each -> recorded.merge(each.line(), each.sums(), Sums::plus));
        this.jurisdiction = new Jurisdiction(
                rules,
                governing
                        .factors()
                        .inForce(usage.get(0).line.carrier(), office, rules.piu(), cycle.billDate(usagePeriod)),
                recorded);
    }

    private interface Pricing {
        List<PricedQuantity> of(LineTally line, long minutes, UsageLine.Split split);
    }

    List<UsageLine> pricedLines(Configuration rates) {
        return lines(
                (line, minutes, split) -> Pricer.price(new RateCard(rates, ratedBy(line), line), line, minutes, split));
    }

    /** For a report that shows no money, which is spared the work. */
    List<UsageLine> unpricedLines() {
        return lines((line, minutes, split) -> List.of());
    }

    private List<UsageLine> lines(Pricing pricing) {
        List<UsageLine.Share> shares = rules.rounding().per() == RoundingUnit.END_OFFICE
                ? shares(usage, before)
                : usage.stream()
                        .flatMap(each -> shares(
                                List.of(each),
                                before.stream()
                                        .filter(line ->
                                                line.line().equals(each.line) && line.basis() != Basis.ESTIMATED)
                                        .toList())
                                .stream())
                        .toList();
        List<UsageLine> lines = new ArrayList<>();
        for (int i = 0; i < usage.size(); i++) {
            LineTally each = usage.get(i);
            UsageLine.Split split = jurisdiction.split(each);
            List<PricedQuantity> prices = pricing.of(each, shares.get(i).minutes(), split);
            lines.add(new UsageLine(
                    period.toString(),
                    office.name(),
                    each.line,
                    usagePeriod.toString(),
                    each.basis,
                    each.total,
                    shares.get(i),
                    split,
                    prices,
                    null));
        }
        return lines;
    }

    /** Late usage stays under the tariff of its own period, at the rates now on file for its days. */
    private Tariff ratedBy(LineTally each) {
        Tariff current = requireNonNull(each.group.office().tariff());
        return current.id().equals(tariff.id()) ? current : tariff;
    }

    private List<UsageLine.Share> shares(List<LineTally> together, List<UsageLine> earlier) {
        long[] lineMs = together.stream().mapToLong(each -> each.total.ms()).toArray();
        long poolMs = Arrays.stream(lineMs).sum()
                + earlier.stream().mapToLong(line -> line.sums().ms()).sum();
        long billed = earlier.stream().mapToLong(line -> line.share().minutes()).sum();
        return Arrays.stream(MinuteRounding.share(MinuteRounding.roundUp(poolMs) - billed, lineMs))
                .mapToObj(minutes -> new UsageLine.Share(
                        minutes,
                        rules.rounding().per(),
                        poolMs,
                        billed,
                        tariff.name(),
                        rules.timing().section(),
                        rules.rounding().section()))
                .toList();
    }
}
