package io.offhook.core.billing;

import io.offhook.model.tariff.Bucket;
import io.offhook.model.tariff.Element;
import java.math.BigDecimal;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A quantity and its rate, before any rounding.
 *
 * @param rate null where unrated
 * @param authority the tariff and section of the rate
 * @param scaled whether the quantity has been multiplied by the billing percentage
 */
public record PricedQuantity(
        String element,
        Bucket bucket,
        BigDecimal quantity,
        @Nullable BigDecimal rate,
        String authority,
        Element.Unit unit,
        boolean scaled) {
    /** Minutes for which no rate is known. */
    public static final String ACCESS_MINUTES = "access-minutes";

    /** What quantities must share to be added up into one charge. */
    public record Price(
            String element, Bucket bucket, @Nullable BigDecimal rate) {}

    public Price price() {
        return new Price(element, bucket, rate == null ? null : rate.stripTrailingZeros());
    }

    PricedQuantity negate() {
        return new PricedQuantity(element, bucket, quantity.negate(), rate, authority, unit, scaled);
    }

    /** The two must be priced alike. */
    PricedQuantity plus(PricedQuantity other) {
        return new PricedQuantity(
                element,
                bucket,
                quantity.add(other.quantity),
                rate,
                authority.contains(other.authority) ? authority : authority + "; " + other.authority,
                unit,
                scaled || other.scaled);
    }

    /** Adds up those with the same element, bucket and rate, and leaves out what comes to nothing. */
    static Map<Price, PricedQuantity> sum(Stream<PricedQuantity> parts) {
        Map<Price, PricedQuantity> sums = new LinkedHashMap<>();
        parts.forEach(part -> sums.merge(part.price(), part, PricedQuantity::plus));
        sums.values().removeIf(sum -> sum.quantity.signum() == 0);
        return sums;
    }
}
