package io.offhook.model.network;

import io.offhook.model.call.Carrier;
import io.offhook.model.call.Direction;
import io.offhook.model.call.Traffic;
import java.math.BigDecimal;
import java.time.LocalDate;
import org.jspecify.annotations.Nullable;

/** A row of {@code factors.csv}. */
public record Factor(FactorKind kind, BigDecimal percent, LocalDate received, Scope scope, String file, long line) {
    /** The lines a factor applies to. Each part that is null, empty or {@link Carrier#NONE} matches all. */
    public record Scope(
            int carrier,
            String state,
            String endOffice,
            String trunkGroup,
            @Nullable Direction direction,
            @Nullable Traffic traffic) {

        public boolean covers(int lineCarrier, TrunkGroup group, Direction lineDirection, Traffic lineTraffic) {
            return (carrier == Carrier.NONE || carrier == lineCarrier)
                    && (state.isEmpty() || state.equals(group.office().state()))
                    && (endOffice.isEmpty() || endOffice.equals(group.office().name()))
                    && (direction == null || direction == lineDirection)
                    && (traffic == null || traffic == lineTraffic)
                    && (trunkGroup.isEmpty() || trunkGroup.equals(Network.canonical(group.name())));
        }

        /** Higher for a narrower scope: a trunk group, then an office, traffic, a direction, a state, a carrier. */
        public int narrowness() {
            return (trunkGroup.isEmpty() ? 0 : 32)
                    + (endOffice.isEmpty() ? 0 : 16)
                    + (traffic == null ? 0 : 8)
                    + (direction == null ? 0 : 4)
                    + (state.isEmpty() ? 0 : 2)
                    + (carrier == Carrier.NONE ? 0 : 1);
        }
    }

    /** Names the row for an auditor. */
    public String citation() {
        return file + ", line " + line + ": " + kind + " " + percent.toPlainString() + "%, received " + received;
    }
}
