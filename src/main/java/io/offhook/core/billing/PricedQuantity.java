package io.offhook.core.billing;

import java.math.BigDecimal;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A quantity and its rate, before any rounding.
 *
 * @param rate null where unrated
 * @param authority the tariff and section of the rate
 */
public record PricedQuantity(
        String element,
        Bucket bucket,
        BigDecimal quantity,
        @Nullable BigDecimal rate,
        String authority) {
    /** Minutes for which no rate is known. */
    public static final String ACCESS_MINUTES = "access-minutes";

    PricedQuantity negate() {
        return new PricedQuantity(element, bucket, quantity.negate(), rate, authority);
    }

    /** The two must be priced alike. */
    PricedQuantity plus(PricedQuantity other) {
        return new PricedQuantity(
                element,
                bucket,
                quantity.add(other.quantity),
                rate,
                authority.contains(other.authority) ? authority : authority + "; " + other.authority);
    }

    /** Adds up those with the same element, bucket and rate, and leaves out what comes to nothing. */
    static Map<List<?>, PricedQuantity> sum(Stream<PricedQuantity> parts) {
        Map<List<?>, PricedQuantity> sums = new LinkedHashMap<>();
        parts.forEach(part -> sums.merge(
                Arrays.asList(part.element, part.bucket, part.rate == null ? null : part.rate.stripTrailingZeros()),
                part,
                PricedQuantity::plus));
        sums.values().removeIf(sum -> sum.quantity.signum() == 0);
        return sums;
    }
}
