package io.offhook.report.books;

import io.offhook.config.Adjustments;
import io.offhook.core.billing.UsageLine;
import io.offhook.core.ledger.Basis;
import io.offhook.core.measure.LineKey;
import io.offhook.model.call.Carrier;
import io.offhook.model.call.Detail;
import io.offhook.model.call.Direction;
import io.offhook.model.call.Traffic;
import io.offhook.model.network.Network;
import io.offhook.text.Fields;
import io.offhook.text.TypedValues;
import java.time.YearMonth;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Narrows a report. Each part that is null, empty or {@link Carrier#NONE} lets everything through. */
public record Filter(
        @Nullable YearMonth period,
        int carrier,
        String endOffice,
        String trunkGroup,
        @Nullable Direction direction,
        @Nullable Traffic traffic,
        @Nullable Detail detail,
        @Nullable YearMonth usagePeriod,
        @Nullable Basis basis) {
    public static final List<String> BROAD = List.of("period", "carrier", "end_office");
    public static final List<String> NAMES = List.of(
            "period",
            "carrier",
            "end_office",
            "trunk_group",
            "direction",
            "traffic",
            "detail",
            "usage_period",
            "basis");
    public static final Filter ALL = of(null);

    public static Filter of(@Nullable YearMonth period) {
        return new Filter(period, Carrier.NONE, "", "", null, null, null, null, null);
    }

    public static Filter read(Fields fields) {
        return new Filter(
                fields.optional("period", TypedValues::period).orElse(null),
                fields.optional("carrier", Carrier::parse).orElse(Carrier.NONE),
                Network.canonical(fields.text("end_office")),
                Network.canonical(fields.text("trunk_group")),
                fields.choice("direction", Direction.values()).orElse(null),
                fields.choice("traffic", Traffic.values()).orElse(null),
                fields.choice("detail", Detail.values()).orElse(null),
                fields.optional("usage_period", TypedValues::period).orElse(null),
                fields.choice("basis", Basis.values()).orElse(null));
    }

    public Filter withCarrier(int other) {
        return new Filter(period, other, endOffice, trunkGroup, direction, traffic, detail, usagePeriod, basis);
    }

    /** Only the parts that pick whole charges. */
    public Filter broad() {
        return new Filter(period, carrier, endOffice, "", null, null, null, null, null);
    }

    public boolean hasPeriod(YearMonth other) {
        return period == null || period.equals(other);
    }

    public boolean hasCarrier(int other) {
        return carrier == Carrier.NONE || carrier == other;
    }

    public boolean hasOffice(String name) {
        return endOffice.isEmpty() || endOffice.equals(Network.canonical(name));
    }

    public boolean hasTrunkGroup(String name) {
        return trunkGroup.isEmpty() || trunkGroup.equals(Network.canonical(name));
    }

    public boolean hasRoute(String trunkGroupName, Direction callDirection) {
        return hasTrunkGroup(trunkGroupName) && (direction == null || direction == callDirection);
    }

    boolean has(LineKey line) {
        return hasCarrier(line.carrier())
                && hasRoute(line.trunkGroup(), line.direction())
                && (traffic == null || traffic == line.traffic())
                && (detail == null || detail == line.detail());
    }

    boolean has(Adjustments.Row adjustment) {
        boolean ofLines = !endOffice.isEmpty()
                || !trunkGroup.isEmpty()
                || direction != null
                || traffic != null
                || detail != null
                || basis != null;
        return !ofLines
                && hasCarrier(adjustment.carrier())
                && (usagePeriod == null || usagePeriod.equals(adjustment.period()));
    }

    public boolean has(UsageLine usage) {
        return has(usage.line())
                && (usagePeriod == null || usagePeriod.toString().equals(usage.usagePeriod()))
                && (basis == null || basis == usage.basis());
    }
}
