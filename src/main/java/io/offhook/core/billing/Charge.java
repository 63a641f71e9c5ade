package io.offhook.core.billing;

import static java.util.Comparator.comparing;
import static java.util.Objects.requireNonNullElse;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** One row of the charges report. The amount is null where the rate is. */
public record Charge(
        String period,
        int carrier,
        String endOffice,
        PricedQuantity priced,
        @Nullable BigDecimal amount) {
    public static final Comparator<Charge> ORDER = comparing(Charge::period)
            .thenComparingInt(Charge::carrier)
            .thenComparing(Charge::endOffice)
            .thenComparing(charge -> charge.priced().element())
            .thenComparing(charge -> charge.priced().bucket().toString())
            .thenComparing(charge -> requireNonNullElse(charge.priced().rate(), BigDecimal.ONE.negate()));

    /** Adds up an end office's lines, and rounds half up to a cent once per carrier, element, bucket and rate. */
    static List<Charge> of(List<UsageLine> lines) {
        Map<List<?>, Charge> sums = new HashMap<>();
        for (UsageLine usage : lines) {
            for (PricedQuantity part : usage.prices()) {
                sums.merge(
                        Arrays.asList(usage.line().carrier(), part.element(), part.bucket(), part.rate()),
                        new Charge(usage.period(), usage.line().carrier(), usage.endOffice(), part, null),
                        Charge::plus);
            }
        }
        return sums.values().stream().map(Charge::rounded).sorted(ORDER).toList();
    }

    public static BigDecimal total(List<Charge> charges) {
        return charges.stream().map(Charge::amount).filter(Objects::nonNull).reduce(BigDecimal.ZERO, BigDecimal::add);
    }

    public static boolean isPartial(List<Charge> charges) {
        return charges.stream().anyMatch(charge -> charge.amount() == null);
    }

    private Charge plus(Charge other) {
        String authority = priced.authority().contains(other.priced.authority())
                ? priced.authority()
                : priced.authority() + "; " + other.priced.authority();
        PricedQuantity sum = new PricedQuantity(
                priced.element(),
                priced.bucket(),
                priced.quantity().add(other.priced.quantity()),
                priced.rate(),
                authority);
        return new Charge(period, carrier, endOffice, sum, null);
    }

    private Charge rounded() {
        BigDecimal rate = priced.rate();
        return new Charge(
                period,
                carrier,
                endOffice,
                priced,
                rate == null ? null : priced.quantity().multiply(rate).setScale(2, RoundingMode.HALF_UP));
    }
}
