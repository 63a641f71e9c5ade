package io.offhook.model.tariff;

import io.offhook.model.call.Carrier;
import io.offhook.model.call.Direction;
import io.offhook.model.call.Routing;
import io.offhook.model.call.TandemOwner;
import io.offhook.model.call.Traffic;
import java.math.BigDecimal;
import org.jspecify.annotations.Nullable;

/**
 * The price of one rate element from a day on. Each condition that is null or empty matches everything.
 *
 * @param tariff the name of the tariff or contract that sets it
 * @param tollFree true for toll-free traffic alone, false for all other traffic
 * @param scaled whether its quantity is multiplied by the trunk group's billing percentage
 */
public record Rate(
        Element element,
        BigDecimal dollars,
        int fromDay,
        int untilDay,
        String tariff,
        String section,
        int carrier,
        String state,
        String territory,
        @Nullable Routing routing,
        @Nullable Direction direction,
        @Nullable Boolean tollFree,
        @Nullable TandemOwner tandemOwner,
        boolean scaled) {

    public boolean covers(Direction callDirection, Traffic traffic) {
        return (direction == null || direction == callDirection)
                && (tollFree == null || tollFree == (traffic == Traffic.TOLL_FREE));
    }

    public boolean appliesOn(String officeState, String officeTerritory, Routing trunkRouting, TandemOwner owner) {
        return (state.isEmpty() || state.equals(officeState))
                && (territory.isEmpty() || territory.equalsIgnoreCase(officeTerritory))
                && (routing == null || routing == trunkRouting)
                && (tandemOwner == null || tandemOwner == owner);
    }

    /** Whether this is a later price for the same thing. */
    public boolean supersedes(Rate other) {
        return element.equals(other.element)
                && tariff.equals(other.tariff)
                && narrowness() == other.narrowness()
                && fromDay > other.fromDay;
    }

    public boolean isInForce(int epochDay) {
        return epochDay >= fromDay && epochDay <= untilDay;
    }

    /** Higher for a rate with narrower conditions; a contract outranks all others. */
    public int narrowness() {
        return (carrier != Carrier.NONE ? 64 : 0)
                + (territory.isEmpty() ? 0 : 32)
                + (state.isEmpty() ? 0 : 16)
                + (tandemOwner == null ? 0 : 8)
                + (routing == null ? 0 : 4)
                + (tollFree == null ? 0 : 2)
                + (direction == null ? 0 : 1);
    }
}
