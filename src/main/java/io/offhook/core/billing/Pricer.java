package io.offhook.core.billing;

import static java.util.Comparator.comparingInt;
import static java.util.Objects.requireNonNullElse;

import io.offhook.model.call.Traffic;
import io.offhook.model.network.TrunkGroup;
import io.offhook.model.tariff.Element;
import io.offhook.model.tariff.Rate;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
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
            pricer.priceQueries(stretch);
        }
        return pricer.prices;
    }

    /** A line's call set-ups, at the rates of one day. They are split as queries are. */
    static List<PricedQuantity> priceSetUps(
            RateCard card, LineTally usage, long calls, UsageLine.Split split, int day) {
        Pricer pricer = new Pricer(card, usage, split);
        Stream.of(Element.values())
                .filter(element -> element.isPerSetUp()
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
                add(PricedQuantity.ACCESS_MINUTES, bucket, quantity, null);
            }
            for (Rate rate : rates) {
                add(
                        rate.element().toString(),
                        bucket,
                        rate.element() == Element.TRANSPORT_MILEAGE
                                ? quantity.multiply(billedMiles(usage.group.on(day)))
                                : quantity,
                        rate);
            }
        }
    }

    /** Unknown miles bill nothing, and raise a notice. */
    private static BigDecimal billedMiles(TrunkGroup row) {
        return requireNonNullElse(row.miles(), BigDecimal.ZERO)
                .multiply(row.billingPercent().movePointLeft(2));
    }

    private void priceQueries(LineTally.Day stretch) {
        if (usage.line.traffic() == Traffic.TOLL_FREE) {
            priceQueries(Element.TOLL_FREE_QUERY, stretch.sums().calls(), stretch.day());
            priceQueries(Element.POTS_TRANSLATION, stretch.sums().potsTranslations(), stretch.day());
            priceQueries(Element.CALL_HANDLING, stretch.sums().callHandlings(), stretch.day());
        }
    }

    /** Queries are split by PIU alone. */
    private void priceQueries(Element element, long count, int day) {
        BigDecimal queries = BigDecimal.valueOf(count);
        BigDecimal interstate = split.of(queries, Bucket.INTERSTATE);
        add(
                element.toString(),
                Bucket.INTERSTATE,
                interstate,
                card.perQuery(element, Bucket.INTERSTATE, day).orElse(null));
        add(
                element.toString(),
                Bucket.INTRASTATE,
                queries.subtract(interstate),
                card.perQuery(element, Bucket.INTRASTATE, day).orElse(null));
    }

    private void add(String element, Bucket bucket, BigDecimal quantity, @Nullable Rate rate) {
        if (quantity.signum() != 0) {
            prices.add(new PricedQuantity(
                    element,
                    bucket,
                    quantity,
                    rate == null ? null : rate.dollars(),
                    rate == null ? "" : (rate.tariff() + " " + rate.section()).strip()));
        }
    }
}
