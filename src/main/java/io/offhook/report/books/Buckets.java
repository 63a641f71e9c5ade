package io.offhook.report.books;

import io.offhook.core.billing.UsageLine;
import io.offhook.model.tariff.Bucket;
import java.math.BigDecimal;

/** Minutes by bucket, to add up. */
public record Buckets(BigDecimal interstate, BigDecimal intrastateVoip, BigDecimal intrastate) {
    public static final Buckets ZERO = new Buckets(BigDecimal.ZERO, BigDecimal.ZERO, BigDecimal.ZERO);

    public static Buckets of(UsageLine usage) {
        return new Buckets(
                usage.minutesIn(Bucket.INTERSTATE),
                usage.minutesIn(Bucket.INTRASTATE_VOIP),
                usage.minutesIn(Bucket.INTRASTATE));
    }

    public static Buckets of(UsageLine.Split split, BigDecimal minutes) {
        return new Buckets(
                split.of(minutes, Bucket.INTERSTATE),
                split.of(minutes, Bucket.INTRASTATE_VOIP),
                split.of(minutes, Bucket.INTRASTATE));
    }

    public static Buckets only(Bucket bucket, BigDecimal minutes) {
        return new Buckets(
                bucket == Bucket.INTERSTATE ? minutes : BigDecimal.ZERO,
                bucket == Bucket.INTRASTATE_VOIP ? minutes : BigDecimal.ZERO,
                bucket == Bucket.INTRASTATE ? minutes : BigDecimal.ZERO);
    }

    public Buckets plus(Buckets other) {
        return new Buckets(
                interstate.add(other.interstate),
                intrastateVoip.add(other.intrastateVoip),
                intrastate.add(other.intrastate));
    }

    public BigDecimal minutes() {
        return interstate.add(intrastateVoip).add(intrastate);
    }

    public BigDecimal in(Bucket bucket) {
        return bucket == Bucket.INTERSTATE ? interstate : bucket == Bucket.INTRASTATE ? intrastate : intrastateVoip;
    }
}
