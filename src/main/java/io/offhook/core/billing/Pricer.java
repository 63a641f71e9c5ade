package io.offhook.core.billing;

import static java.util.Comparator.comparingInt;
import static java.util.Objects.requireNonNullElse;

import io.offhook.model.call.Traffic;
import io.offhook.model.network.TrunkGroup;
import io.offhook.model.tariff.Bucket;
import io.offhook.model.tariff.Element;
import io.offhook.model.tariff.Rate;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Prices one line: each day's usage at that day's rates. */
final class Pricer {
    private static final int SHARE_DECIMALS = 6;

    private final RateCard card;
    private final LineTally usage;
    private final UsageLine.Split split;
    private final List<PricedQuantity> prices = new ArrayList<>();

    private Pricer(RateCard card, LineTally usage, UsageLine.Split split) {
        this.card = card;
        this.usage = usage;
        this.split = split;
    }

    static List<PricedQuantity> price(RateCard card, LineTally usage, long minutes, UsageLine.Split split) {
        Pricer pricer = new Pricer(card, usage, split);
        List<LineTally.Day> stretches = pricer.stretches();
        BigDecimal all = BigDecimal.valueOf(minutes);
        BigDecimal left = all;
        for (int i = 0; i < stretches.size(); i++) {
            LineTally.Day stretch = stretches.get(i);
            BigDecimal share = i == stretches.size() - 1 || minutes == 0
                    ? left
                    : all.multiply(BigDecimal.valueOf(stretch.sums().ms()))
                            .divide(BigDecimal.valueOf(usage.total.ms()), SHARE_DECIMALS, RoundingMode.HALF_UP)
                            .min(left);
            left = left.subtract(share);
            pricer.priceMinutes(share, stretch.day());
            pricer.priceOwn(Element.Unit.CALL, stretch);
            pricer.priceQueries(stretch);
        }
        return pricer.prices;
    }

    /** A line's call set-ups, at the rates of one day. They are split as queries are. */
    static List<PricedQuantity> priceSetUps(
            RateCard card, LineTally usage, long calls, UsageLine.Split split, int day) {
        Pricer pricer = new Pricer(card, usage, split);
        Element.USUAL.stream()
                .filter(element -> element.unit() == Element.Unit.CALL_SET_UP
                        && card.perQuery(element, Bucket.INTRASTATE, day).isPresent())
                .forEach(element -> pricer.priceQueries(element, calls, day));
        return pricer.prices;
    }

    /** The line's days, joined wherever the rates stay the same. */
    private List<LineTally.Day> stretches() {
        List<LineTally.Day> stretches = new ArrayList<>();
        for (LineTally.Day day :
                usage.days.stream().sorted(comparingInt(LineTally.Day::day)).toList()) {
            LineTally.Day last = stretches.isEmpty() ? null : stretches.get(stretches.size() - 1);
            if (last == null || card.changesBetween(last.day(), day.day())) {
                stretches.add(day);
            } else {
                stretches.set(
                        stretches.size() - 1,
                        new LineTally.Day(last.day(), last.sums().plus(day.sums())));
            }
        }
        return stretches;
    }

    private void priceMinutes(BigDecimal minutes, int day) {
        for (Bucket bucket : Bucket.values()) {
            BigDecimal quantity = split.of(minutes, bucket);
            List<Rate> rates = card.perMinute(bucket, day);
            if (rates.isEmpty()) {
                add(new Element(PricedQuantity.ACCESS_MINUTES, Element.Unit.MINUTE), bucket, quantity, null, day);
            }
            rates.forEach(rate -> add(rate.element(), bucket, quantity, rate, day));
        }
    }

    /** A tariff's own elements for each call or query are split as queries are. */
    private void priceOwn(Element.Unit unit, LineTally.Day stretch) {
        BigDecimal all = BigDecimal.valueOf(
                unit == Element.Unit.QUERY
                        ? stretch.sums().queries()
                        : stretch.sums().calls());
        BigDecimal interstate = split.of(all, Bucket.INTERSTATE);
        for (Bucket bucket : List.of(Bucket.INTERSTATE, Bucket.INTRASTATE)) {
            for (Rate rate : card.own(unit, bucket, stretch.day())) {
                add(
                        rate.element(),
                        bucket,
                        bucket == Bucket.INTERSTATE ? interstate : all.subtract(interstate),
                        rate,
                        stretch.day());
            }
        }
    }

    private void priceQueries(LineTally.Day stretch) {
        if (usage.line.traffic() == Traffic.TOLL_FREE) {
            priceQueries(Element.TOLL_FREE_QUERY, stretch.sums().queries(), stretch.day());
            priceQueries(Element.POTS_TRANSLATION, stretch.sums().potsTranslations(), stretch.day());
            priceQueries(Element.CALL_HANDLING, stretch.sums().callHandlings(), stretch.day());
            priceOwn(Element.Unit.QUERY, stretch);
        }
    }

    /** Queries are split by PIU alone. */
    private void priceQueries(Element element, long count, int day) {
        BigDecimal queries = BigDecimal.valueOf(count);
        BigDecimal interstate = split.of(queries, Bucket.INTERSTATE);
        add(
                element,
                Bucket.INTERSTATE,
                interstate,
                card.perQuery(element, Bucket.INTERSTATE, day).orElse(null),
                day);
        add(
                element,
                Bucket.INTRASTATE,
                queries.subtract(interstate),
                card.perQuery(element, Bucket.INTRASTATE, day).orElse(null),
                day);
    }

    /** Unknown miles bill nothing, and raise a notice. */
    private void add(Element element, Bucket bucket, BigDecimal count, @Nullable Rate rate, int day) {
        TrunkGroup row = usage.group.on(day);
        boolean scaled = rate != null && rate.scaled();
        BigDecimal whole = element.unit() == Element.Unit.MINUTE_MILE
                ? count.multiply(requireNonNullElse(row.miles(), BigDecimal.ZERO))
                : count;
        BigDecimal quantity = scaled ? whole.multiply(row.billingPercent().movePointLeft(2)) : whole;
        if (quantity.signum() != 0) {
            prices.add(new PricedQuantity(
                    element.name(),
                    bucket,
                    quantity,
                    rate == null ? null : rate.dollars(),
                    rate == null ? "" : (rate.tariff() + " " + rate.section()).strip(),
                    element.unit(),
                    scaled));
        }
    }
}
