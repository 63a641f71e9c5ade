package io.offhook.model.tariff;

import java.math.BigDecimal;
import java.time.LocalDate;

/** The federal cap on the charge for a toll-free database query, from FCC 20-143. */
public final class QueryCap {
    public static final BigDecimal DOLLARS = new BigDecimal("0.0002");
    public static final int FIRST_DAY = (int) LocalDate.of(2023, 7, 1).toEpochDay();
    public static final String AUTHORITY = "FCC 20-143";

    private QueryCap() {}

    public static boolean isExceededBy(Rate rate, int day) {
        return rate.element().equals(Element.TOLL_FREE_QUERY)
                && day >= FIRST_DAY
                && rate.dollars().compareTo(DOLLARS) > 0;
    }

    public static Rate applyTo(Rate rate) {
        return new Rate(
                rate.element(),
                DOLLARS,
                rate.fromDay(),
                rate.untilDay(),
                rate.tariff(),
                rate.section() + ", capped by " + AUTHORITY,
                rate.carrier(),
                rate.state(),
                rate.territory(),
                rate.routing(),
                rate.direction(),
                rate.tollFree(),
                rate.tandemOwner(),
                rate.scaled());
    }
}
