package io.offhook.core.billing;

import static java.util.Comparator.comparing;
import static java.util.Objects.requireNonNull;

import io.offhook.core.ledger.Basis;
import io.offhook.core.ledger.Sums;
import io.offhook.core.measure.LineKey;
import io.offhook.model.call.Carrier;
import io.offhook.model.tariff.Bucket;
import io.offhook.model.tariff.PiuSource;
import io.offhook.model.tariff.RoundingUnit;
import java.math.BigDecimal;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One line of the usage report, with the working that explains it. A closed period keeps these as JSON. */
public record UsageLine(
        String period,
        String endOffice,
        LineKey line,
        String usagePeriod,
        Basis basis,
        Sums sums,
        Share share,
        Split split,
        List<PricedQuantity> prices,
        @Nullable Combined combined) {

    /** The order of the report, which also breaks ties in rounding. */
    public static final Comparator<UsageLine> ORDER = comparing(UsageLine::period)
            .thenComparingInt(usage -> usage.line().carrier())
            .thenComparing(UsageLine::endOffice)
            .thenComparing(UsageLine::line, LineTally.AS_TEXT)
            .thenComparing(UsageLine::usagePeriod)
            .thenComparing(usage -> usage.basis().toString());

    /**
     * The line's part of a total that was rounded once.
     *
     * @param poolMs all the time that was rounded together, earlier bills' included
     * @param billedBefore the minutes of that pool on earlier bills
     */
    public record Share(
            long minutes,
            RoundingUnit per,
            long poolMs,
            long billedBefore,
            String tariff,
            String timingSection,
            String section) {
        Share withMinutes(long others) {
            return new Share(others, per, poolMs, billedBefore, tariff, timingSection, section);
        }
    }

    /**
     * The factors, as percentages.
     *
     * @param piuEvidence the factor row or the measurement behind the PIU
     */
    public record Split(
            int piu,
            PiuSource piuSource,
            String piuEvidence,
            String piuSection,
            BigDecimal pvu,
            List<String> pvuEvidence,
            String pvuSection) {
        /** A bucket's exact part of a quantity. The three always add up to it. */
        public BigDecimal of(BigDecimal quantity, Bucket bucket) {
            BigDecimal interstate = quantity.multiply(BigDecimal.valueOf(piu, 2));
            if (bucket == Bucket.INTERSTATE) {
                return interstate;
            }
            BigDecimal voip = quantity.subtract(interstate).multiply(pvu.movePointLeft(2));
            return bucket == Bucket.INTRASTATE_VOIP
                    ? voip
                    : quantity.subtract(interstate).subtract(voip);
        }
    }

    /**
     * What a line that stands for several others needs, since their factors may differ.
     *
     * @param minutes by {@link Bucket}
     * @param estimatedMs the part of its time that has no calls behind it
     */
    public record Combined(List<BigDecimal> minutes, long estimatedMs) {}

    public BigDecimal minutesIn(Bucket bucket) {
        return combined == null
                ? split.of(BigDecimal.valueOf(share.minutes()), bucket)
                : combined.minutes.get(bucket.ordinal());
    }

    UsageLine withPrices(List<PricedQuantity> others) {
        return new UsageLine(period, endOffice, line, usagePeriod, basis, sums, share, split, others, combined);
    }

    /** For a line that stands for others. */
    public UsageLine negated() {
        Combined own = requireNonNull(combined);
        return new UsageLine(
                period,
                endOffice,
                line,
                usagePeriod,
                basis,
                sums.map(sum -> -sum),
                share.withMinutes(-share.minutes),
                split,
                prices.stream().map(PricedQuantity::negate).toList(),
                new Combined(own.minutes.stream().map(BigDecimal::negate).toList(), -own.estimatedMs));
    }

    public long recordedMs() {
        return basis == Basis.ESTIMATED ? 0 : sums.ms() - (combined == null ? 0 : combined.estimatedMs);
    }

    /** The columns that tell it from every other line, in the order of the reports. */
    public List<Object> key() {
        return List.of(
                period,
                Carrier.label(line.carrier()),
                endOffice,
                line.trunkGroup(),
                line.direction(),
                line.traffic(),
                line.detail(),
                usagePeriod,
                basis);
    }
}
