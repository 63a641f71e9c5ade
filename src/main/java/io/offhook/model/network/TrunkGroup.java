package io.offhook.model.network;

import io.offhook.model.call.Routing;
import io.offhook.model.call.Signaling;
import io.offhook.model.call.TandemOwner;
import io.offhook.model.tariff.Rate;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDate;
import org.jspecify.annotations.Nullable;

/**
 * The circuits between an end office and a carrier or tandem, as one row describes them.
 *
 * @param index its place among its office's trunk groups
 * @param access whether its calls are billed as access
 * @param mixed whether it carries local and wireless calls beside access ones
 * @param miles null where neither miles nor coordinates are given
 * @param identityHigh with {@code identityLow}, a hash of its name and its office's: the seed of its calls' identities
 * @param rows all of this group's rows, which share its index and name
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
        long identityLow,
        Dated.Days days,
        Dated<TrunkGroup> rows,
        Addresses farAddresses,
        boolean local,
        boolean mixed,
        TandemOwner tandemOwner) {
    /** The text that its {@code identityHigh} and {@code identityLow} are hashes of. */
    public static String identity(String officeOfItsSwitch, String name) {
        return Network.canonical(officeOfItsSwitch) + "\n" + Network.canonical(name);
    }

    public boolean isDated() {
        return days.from() != Dated.Days.ALL.from() || days.until() != Dated.Days.ALL.until();
    }

    /** This group's row for a day, or the nearest if none has that day. */
    public TrunkGroup on(int day) {
        return days.has(day) ? this : rows.near(day);
    }

    public boolean isInForceAt(long timeMs) {
        return !isDated()
                || days.has((int) LocalDate.ofInstant(Instant.ofEpochMilli(timeMs), office.zone())
                        .toEpochDay());
    }

    /** SIP is measured as SS7 is. */
    public boolean isDirectSs7() {
        return routing == Routing.DIRECT && signaling != Signaling.MF;
    }

    public boolean isPricedBy(Rate rate) {
        return rate.appliesOn(office.state(), office.territory(), routing, tandemOwner);
    }

    public boolean hasCircuit(int circuit) {
        return circuit >= firstCircuit && circuit <= lastCircuit;
    }
}
