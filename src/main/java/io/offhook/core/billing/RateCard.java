package io.offhook.core.billing;

import static java.util.Comparator.comparingInt;

import io.offhook.config.Configuration;
import io.offhook.core.measure.LineKey;
import io.offhook.model.call.Carrier;
import io.offhook.model.call.Direction;
import io.offhook.model.call.Traffic;
import io.offhook.model.network.TrunkGroup;
import io.offhook.model.tariff.Bucket;
import io.offhook.model.tariff.Element;
import io.offhook.model.tariff.QueryCap;
import io.offhook.model.tariff.Rate;
import io.offhook.model.tariff.Tariff;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.BinaryOperator;

/** The rates that apply to one line, day by day. */
final class RateCard {
    private static final Comparator<Rate> STRONGER =
            comparingInt(Rate::narrowness).thenComparingInt(Rate::fromDay);

    private final TrunkGroup group;
    private final List<Rate> federalOfKind;
    private final List<Rate> stateOfKind;
    private final boolean capQueries;
    private final boolean tollFree;
    private final boolean originating;

    RateCard(Configuration configuration, Tariff tariff, LineTally usage) {
        this.stateOfKind = ofKind(configuration.tariffs().stateRates(tariff), usage.line);
        this.federalOfKind = ofKind(configuration.tariffs().federalRates(), usage.line);
        this.group = usage.group;
        this.originating = usage.line.direction() == Direction.ORIGINATING;
        this.tollFree = usage.line.traffic() == Traffic.TOLL_FREE;
        this.capQueries = configuration.settings().capTollFreeQueries();
    }

    private static List<Rate> ofKind(List<Rate> rates, LineKey line) {
        return rates.stream()
                .filter(rate -> rate.covers(line.direction(), line.traffic())
                        && (rate.carrier() == Carrier.NONE || rate.carrier() == line.carrier()))
                .toList();
    }

    /** The rate of each per-minute element. Intrastate minutes of a kind the state does not price take federal rates. */
    List<Rate> perMinute(Bucket bucket, int day) {
        Map<Element, Rate> byElement = new TreeMap<>();
        mainRates(bucket, day).forEach(rate -> byElement.put(rate.element(), rate));
        if (bucket == Bucket.INTRASTATE && !byElement.isEmpty()) {
            strongest(stateOfKind, day).stream()
                    .filter(rate -> rate.element().isPerMinute())
                    .forEach(rate -> byElement.put(rate.element(), rate));
        }
        List<Rate> rates = List.copyOf(byElement.values());
        // A contract's bundled rate stands in for all the filed elements.
        boolean bundledByContract = rates.stream()
                .anyMatch(rate -> rate.element().equals(Element.BUNDLED) && rate.carrier() != Carrier.NONE);
        return bundledByContract
                ? rates.stream().filter(rate -> rate.carrier() != Carrier.NONE).toList()
                : rates;
    }

    /** Empty if the minutes are unrated. A state may set the common line rate of toll-free minutes and leave the rest to federal rates. */
    private List<Rate> mainRates(Bucket bucket, int day) {
        return strongest(statePrices(bucket) ? stateOfKind : federalOfKind, day).stream()
                .filter(rate -> rate.element().isPerMinute())
                .toList();
    }

    /** An element of a tariff's own is an extra on top of federal rates, except on the plain originating minutes that states usually price. */
    private boolean statePrices(Bucket bucket) {
        return bucket == Bucket.INTRASTATE
                && stateOfKind.stream()
                        .anyMatch(rate -> rate.element().isPerMinute()
                                && !(tollFree && rate.element().equals(Element.COMMON_LINE))
                                && (!rate.element().isOwn()
                                        || (originating && !tollFree && rate.carrier() == Carrier.NONE)));
    }

    /** The rates of the tariffs' own elements with a unit. Calls take federal rates wherever their minutes do. */
    Collection<Rate> own(Element.Unit unit, Bucket bucket, int day) {
        boolean federal = bucket != Bucket.INTRASTATE || (unit == Element.Unit.CALL && !statePrices(bucket));
        Map<Element, Rate> byElement = new TreeMap<>();
        for (List<Rate> rates : List.of(
                federal ? federalOfKind : List.<Rate>of(),
                bucket == Bucket.INTRASTATE ? stateOfKind : List.<Rate>of())) {
            strongest(
                            rates.stream()
                                    .filter(rate -> rate.element().unit() == unit
                                            && rate.element().isOwn())
                                    .toList(),
                            day)
                    .forEach(rate -> byElement.put(rate.element(), rate));
        }
        return byElement.values();
    }

    Optional<Rate> perQuery(Element element, Bucket bucket, int day) {
        return strongest(bucket == Bucket.INTRASTATE ? stateOfKind : federalOfKind, day).stream()
                .filter(rate -> rate.element().equals(element))
                .map(rate -> capQueries && QueryCap.isExceededBy(rate, day) ? QueryCap.applyTo(rate) : rate)
                .findFirst();
    }

    private Collection<Rate> strongest(List<Rate> rates, int day) {
        Map<Element, Rate> byElement = new TreeMap<>();
        for (Rate rate : rates) {
            if (rate.isInForce(day) && group.on(day).isPricedBy(rate)) {
                byElement.merge(rate.element(), rate, BinaryOperator.maxBy(STRONGER));
            }
        }
        return byElement.values();
    }

    /** Whether any rate, or row of the trunk group, starts or ends after the one day and by the other. */
    boolean changesBetween(int earlierDay, int laterDay) {
        return (earlierDay < QueryCap.FIRST_DAY && laterDay >= QueryCap.FIRST_DAY)
                || !group.on(earlierDay).days().equals(group.on(laterDay).days())
                || changes(stateOfKind, earlierDay, laterDay)
                || changes(federalOfKind, earlierDay, laterDay);
    }

    private boolean changes(List<Rate> rates, int earlierDay, int laterDay) {
        for (Rate rate : rates) {
            if (rate.isInForce(earlierDay) != rate.isInForce(laterDay)
                    && group.on(laterDay).isPricedBy(rate)) {
                return true;
            }
        }
        return false;
    }
}
