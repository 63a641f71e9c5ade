package io.offhook.core.billing;

import io.offhook.core.ledger.Sums;
import io.offhook.core.measure.LineKey;
import io.offhook.model.call.Detail;
import io.offhook.model.call.Direction;
import io.offhook.model.call.Traffic;
import io.offhook.model.network.Factor;
import io.offhook.model.network.FactorKind;
import io.offhook.model.tariff.PiuSource;
import io.offhook.model.tariff.Rules;
import io.offhook.text.Decimals;
import java.math.BigDecimal;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Chooses the PIU and PVU of one carrier's lines at one end office. */
final class Jurisdiction {
    private static final BigDecimal HUNDRED = BigDecimal.valueOf(100);

    private record Piu(int percent, String evidence) {}

    private final Rules rules;
    private final List<Factor> factors;
    private final Map<LineKey, Sums> recorded;

    /**
     * @param factors those in force, the strongest first
     * @param recorded the carrier's recorded usage on the period's own bill
     */
    Jurisdiction(Rules rules, List<Factor> factors, Map<LineKey, Sums> recorded) {
        this.rules = rules;
        this.factors = factors;
        this.recorded = recorded;
    }

    /** The VoIP share at either end or both, as a percentage. */
    static BigDecimal pvu(BigDecimal customer, BigDecimal company) {
        return customer.add(company.multiply(HUNDRED.subtract(customer)).movePointLeft(2));
    }

    UsageLine.Split split(LineTally usage) {
        boolean applies = rules.pvu().appliesTo(usage.line.direction());
        Optional<Factor> customer = applies ? factor(FactorKind.PVU_CUSTOMER, usage) : Optional.empty();
        Optional<Factor> company = applies ? factor(FactorKind.PVU_COMPANY, usage) : Optional.empty();
        BigDecimal pvu = pvu(
                customer.map(Factor::percent).orElse(BigDecimal.ZERO),
                company.map(Factor::percent).orElse(BigDecimal.ZERO));
        List<String> evidence = applies
                ? List.of(
                        customer.map(Factor::citation).orElse("no pvu-customer on file, so 0"),
                        company.map(Factor::citation).orElse("no pvu-company on file, so 0"))
                : List.of("the tariff does not apply PVU to " + usage.line.direction() + " traffic in this period");
        for (PiuSource source : rules.piu().sources(usage.line.direction(), usage.line.traffic())) {
            Optional<Piu> piu = piu(source, usage);
            if (piu.isPresent()) {
                return new UsageLine.Split(
                        piu.get().percent(),
                        source,
                        piu.get().evidence(),
                        rules.piu().section(),
                        pvu,
                        evidence,
                        rules.pvu().section());
            }
        }
        throw new IllegalStateException("every list of sources ends with the default");
    }

    private Optional<Piu> piu(PiuSource source, LineTally usage) {
        return switch (source) {
            case MEASURED ->
                usage.line.detail() == Detail.ADEQUATE ? measured(usage.total, "this line's") : Optional.empty();
            case REPORTED -> factor(FactorKind.PIU_REPORTED, usage).map(Jurisdiction::filed);
            case ORDERED -> factor(FactorKind.PIU_ORDERED, usage).map(Jurisdiction::filed);
            case ORIGINATING -> measured(originating(), "the carrier's originating standard adequate");
            case DEFAULT ->
                Optional.of(new Piu(rules.piu().defaultPercent(), "no earlier source in the tariff's list gives one"));
        };
    }

    private static Piu filed(Factor factor) {
        return new Piu(factor.percent().intValue(), factor.citation());
    }

    private static Optional<Piu> measured(Sums sums, String whose) {
        if (sums.ms() == 0) {
            return Optional.empty();
        }
        return Optional.of(new Piu(
                sums.interstatePercent(),
                Decimals.seconds(sums.interstateMs()) + " s interstate of " + whose + " " + Decimals.seconds(sums.ms())
                        + " s, rounded half up"));
    }

    private Sums originating() {
        Sums total = Sums.ZERO;
        for (Map.Entry<LineKey, Sums> usage : recorded.entrySet()) {
            LineKey line = usage.getKey();
            if (line.direction() == Direction.ORIGINATING
                    && line.traffic() == Traffic.STANDARD
                    && line.detail() == Detail.ADEQUATE) {
                total = total.plus(usage.getValue());
            }
        }
        return total;
    }

    private Optional<Factor> factor(FactorKind kind, LineTally usage) {
        for (Factor factor : factors) {
            if (factor.kind() == kind
                    && factor.scope()
                            .covers(usage.line.carrier(), usage.group, usage.line.direction(), usage.line.traffic())) {
                return Optional.of(factor);
            }
        }
        return Optional.empty();
    }
}
