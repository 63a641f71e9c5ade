package io.offhook.core.identity;

import io.offhook.input.record.CallRecord;
import io.offhook.input.record.Setup;
import io.offhook.input.record.SupervisionEvent;
import io.offhook.model.call.Hashing;
import io.offhook.model.call.PhoneNumber;
import io.offhook.model.network.EndOffice;
import io.offhook.model.network.TrunkGroup;

/**
 * A record's identity in two longs: a 77-bit hash, kept apart by the hour the call was seized in.
 *
 * <pre>
 * high  bits 0-7   its end office's lane
 *            8-63  hash
 * low   bits 0-27  the measured time in milliseconds, which is not part of the identity
 *           28-41 more hash, with the carrier that it was billed to added by exclusive or
 *           42-62 hash
 *            63    always set
 * </pre>
 */
public final class Identity {
    public static final long MEASURED_MASK = (1L << 28) - 1;

    /** What two records of one call may differ in. */
    public static final long DETAIL_MASK = (1L << 42) - 1;

    private static final int CARRIER_SHIFT = 28;
    private static final long LANE_MASK = EndOffice.LANES - 1;

    private Identity() {}

    public static long high(TrunkGroup group, CallRecord call) {
        long state = Hashing.high(group.identityHigh() + call.setup.direction.ordinal(), call.idHigh);
        state = Hashing.high(Hashing.high(state, call.circuit), call.seizedMs);
        state = Hashing.high(
                Hashing.high(state, PhoneNumber.bare(call.setup.calling)), PhoneNumber.bare(call.setup.called));
        return inLane(state, group);
    }

    public static long low(TrunkGroup group, CallRecord call) {
        long state = Hashing.low(group.identityLow() ^ call.setup.direction.ordinal(), call.idLow);
        state = Hashing.low(Hashing.low(state, call.circuit), call.seizedMs);
        state = Hashing.low(
                Hashing.low(state, PhoneNumber.bare(call.setup.calling)), PhoneNumber.bare(call.setup.called));
        return occupied(state);
    }

    public static long high(TrunkGroup group, SupervisionEvent event) {
        long state = Hashing.high(Hashing.high(~group.identityHigh(), event.circuit), event.timeMs);
        return inLane(Hashing.high(Hashing.high(state, kind(event)), numbers(event)), group);
    }

    public static long low(TrunkGroup group, SupervisionEvent event) {
        long state = Hashing.low(Hashing.low(~group.identityLow(), event.circuit), event.timeMs);
        return occupied(Hashing.low(Hashing.low(state, kind(event)), numbers(event)));
    }

    /** Another identity in the same lane, for something that belongs to a call but is not the call. */
    public static long variant(long high, long difference) {
        return (Hashing.high(high, difference) & ~LANE_MASK) | (high & LANE_MASK);
    }

    /** The high word for one of the several rows of a call, from that of the row as a call. */
    public static long ofRow(long high, CallRecord row) {
        return variant(high, Hashing.high(Hashing.high(~row.rowMarks, row.answeredMs), row.releasedMs));
    }

    public static int lane(long high) {
        return (int) (high & LANE_MASK);
    }

    public static boolean isSame(long high, long low, long otherHigh, long otherLow) {
        return high == otherHigh && ((low ^ otherLow) & ~DETAIL_MASK) == 0;
    }

    /** The low word as it is stored, so that a second record of the call can be compared with the first. */
    public static long withTime(long low, long ms) {
        return low | ms;
    }

    public static long storedMs(long stored) {
        return stored & MEASURED_MASK;
    }

    public static long withCarrier(long low, int carrier) {
        return low ^ (long) carrier << CARRIER_SHIFT;
    }

    /**
     * The carrier that a stored call was billed to, worked out with the identity and carrier of another record of the
     * same call. It is 0 for a call that was stored without one.
     */
    public static int storedCarrier(long stored, long low, int carrier) {
        return (int) (((stored ^ low) & DETAIL_MASK) >>> CARRIER_SHIFT) ^ carrier;
    }

    private static long kind(SupervisionEvent event) {
        return ((long) event.transaction << Integer.SIZE)
                + ((long) event.moreCircuits << 16)
                + ((long) event.signal.ordinal() << 8)
                + event.sender.ordinal();
    }

    private static long numbers(SupervisionEvent event) {
        Setup setup = event.setup;
        return !event.signal.opens()
                ? 0
                : Hashing.high(Hashing.high(0, PhoneNumber.bare(setup.calling)), PhoneNumber.bare(setup.called));
    }

    private static long inLane(long hash, TrunkGroup group) {
        return (hash & ~LANE_MASK) | group.office().lane();
    }

    private static long occupied(long hash) {
        return (hash & ~MEASURED_MASK) | Long.MIN_VALUE;
    }
}
