package io.offhook.core.billing;

import static java.util.Comparator.comparing;
import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.groupingBy;

import io.offhook.core.ledger.Basis;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * One row of the charges report. The amount is null where the rate is.
 *
 * @param corrects with {@code basis}, null except on a row that puts a closed period right
 */
public record Charge(
        String period,
        int carrier,
        String endOffice,
        PricedQuantity priced,
        @Nullable BigDecimal amount,
        @Nullable String corrects,
        @Nullable Basis basis) {
    public static final Comparator<Charge> ORDER = comparing(Charge::period)
            .thenComparingInt(Charge::carrier)
            .thenComparing(Charge::endOffice)
            .thenComparing(charge -> charge.priced().element())
            .thenComparing(charge -> charge.priced().bucket().toString())
            .thenComparing(charge -> requireNonNullElse(charge.priced().rate(), BigDecimal.ONE.negate()))
            .thenComparing(charge -> requireNonNullElse(charge.corrects(), ""))
            .thenComparing(charge -> requireNonNullElse(charge.basis(), Basis.RECORDED));

    /** Adds up an end office's lines, and rounds half up to a cent once per carrier, element, bucket and rate. */
    static List<Charge> of(List<UsageLine> lines) {
        List<Charge> charges = new ArrayList<>();
        lines.stream()
                .collect(groupingBy(usage -> usage.line().carrier()))
                .forEach((carrier, own) -> sums(own)
                        .values()
                        .forEach(sum -> charges.add(
                                of(own.get(0).period(), carrier, own.get(0).endOffice(), sum, null, null))));
        return charges;
    }

    static Map<PricedQuantity.Price, PricedQuantity> sums(List<UsageLine> lines) {
        return PricedQuantity.sum(lines.stream().flatMap(usage -> usage.prices().stream()));
    }

    static Charge of(
            String period,
            int carrier,
            String endOffice,
            PricedQuantity priced,
            @Nullable String corrects,
            @Nullable Basis basis) {
        BigDecimal rate = priced.rate();
        return new Charge(
                period,
                carrier,
                endOffice,
                priced,
                rate == null ? null : priced.quantity().multiply(rate).setScale(2, RoundingMode.HALF_UP),
                corrects,
                basis);
    }

    public static BigDecimal total(List<Charge> charges) {
        return charges.stream().map(Charge::amount).filter(Objects::nonNull).reduce(BigDecimal.ZERO, BigDecimal::add);
    }

    public static boolean isPartial(List<Charge> charges) {
        return charges.stream().anyMatch(charge -> charge.amount() == null);
    }
}
