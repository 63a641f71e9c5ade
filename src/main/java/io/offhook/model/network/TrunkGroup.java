package io.offhook.model.network;

import io.offhook.model.call.Routing;
import io.offhook.model.call.Signaling;
import io.offhook.model.tariff.Rate;
import java.math.BigDecimal;
import org.jspecify.annotations.Nullable;

/**
 * The circuits between an end office and a carrier or tandem.
 *
 * @param index its place among its office's trunk groups
 * @param access whether its calls are billed as access
 * @param miles null where neither miles nor coordinates are given
 * @param identityHigh with {@code identityLow}, a hash of its name and its office's: the seed of its calls' identities
 */
public record TrunkGroup(
        EndOffice office,
        int index,
        String name,
        Routing routing,
        Signaling signaling,
        int carrier,
        boolean access,
        int farPointCode,
        int firstCircuit,
        int lastCircuit,
        @Nullable BigDecimal miles,
        BigDecimal billingPercent,
        long identityHigh,
        long identityLow) {

    public boolean isDirectSs7() {
        return routing == Routing.DIRECT && signaling == Signaling.SS7;
    }

    public boolean isPricedBy(Rate rate) {
        return rate.appliesOn(office.state(), office.territory(), routing);
    }

    public boolean hasCircuit(int circuit) {
        return circuit >= firstCircuit && circuit <= lastCircuit;
    }
}
