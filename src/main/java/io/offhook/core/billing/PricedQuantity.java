package io.offhook.core.billing;

import java.math.BigDecimal;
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
}
