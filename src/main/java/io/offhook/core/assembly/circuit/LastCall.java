package io.offhook.core.assembly.circuit;

import io.offhook.input.record.Outcome;
import io.offhook.input.record.PackedEvent;
import io.offhook.input.record.Side;
import io.offhook.input.record.Signal;

/**
 * The call that last ended on a circuit, in one long. Its last signals (the other side's release, the release
 * complete) share its fate.
 *
 * <pre>
 * bit 0 always set   1 both sides have let go   2 continuity is being rechecked   3-4 who ended it   5-6 its outcome
 * bits 7-60 when it ended, or was cleared   61 it was an originating SIP leg
 * bit 62 it is no call, but a reservation that has not been released
 * </pre>
 */
public final class LastCall {
    public static final long NONE = 0;

    /** Messages that were sent before their sender heard of the last one come within this. */
    public static final long CROSSING_MS = 5000;

    /** Two links' clocks, and so their copies of one message, are this close at most. */
    public static final long LINK_SKEW_MS = 1000;

    private static final long RELEASE_MS = 60_000;
    private static final long CLEARED = 2;
    private static final long RECHECKING = 4;
    private static final long ORIGINATING_LEG = 1L << 61;
    private static final long RESERVED = 1L << 62;
    private static final int SENDER_SHIFT = 3;
    private static final int OUTCOME_SHIFT = 5;
    private static final int TIME_SHIFT = 7;
    private static final Outcome[] OUTCOMES = Outcome.values();

    private LastCall() {}

    public static long of(Outcome outcome, long endedMs, Side sender, boolean cleared) {
        return endedMs << TIME_SHIFT
                | (long) outcome.ordinal() << OUTCOME_SHIFT
                | (long) sender.ordinal() << SENDER_SHIFT
                | (cleared ? CLEARED : 0)
                | 1;
    }

    public static long asLegOf(Side caller, long last) {
        return caller == Side.OFFICE ? last | ORIGINATING_LEG : last;
    }

    public static boolean isOriginatingLeg(long last) {
        return (last & ORIGINATING_LEG) != 0;
    }

    public static long reservedBy(long event) {
        return of(Outcome.IGNORED, PackedEvent.timeMs(event), Side.UNKNOWN, false) | RESERVED;
    }

    public static boolean isReserved(long last) {
        return (last & RESERVED) != 0;
    }

    public static long endedBy(long end, Outcome outcome) {
        boolean rechecking = PackedEvent.is(end, Signal.COT) || PackedEvent.is(end, Signal.CCR);
        return of(
                        rechecking ? Outcome.IGNORED : outcome,
                        PackedEvent.timeMs(end),
                        PackedEvent.sender(end),
                        PackedEvent.is(end, Signal.RLC))
                | (rechecking ? RECHECKING : 0);
    }

    public static Outcome outcome(long last) {
        return OUTCOMES[(int) last >>> OUTCOME_SHIFT & 3];
    }

    public static long endedMs(long last) {
        return (last & (ORIGINATING_LEG - 1)) >>> TIME_SHIFT;
    }

    public static long withoutClearing(long last) {
        return last & ~CLEARED;
    }

    public static boolean isCleared(long last) {
        return (last & CLEARED) != 0;
    }

    public static boolean claims(long last, long event) {
        long sinceMs = PackedEvent.timeMs(event) - endedMs(last);
        if (isReserved(last)) {
            return (PackedEvent.is(event, Signal.REL) || PackedEvent.is(event, Signal.RLC)) && sinceMs <= RELEASE_MS;
        }
        boolean cleared = isCleared(last);
        return last != NONE
                && switch (PackedEvent.signal(event)) {
                    case SEIZE, IAM, RSC, COT, CCR, CRM -> false;
                    case RLC -> !cleared || sinceMs <= CROSSING_MS;
                    case REL, DISCONNECT ->
                        sinceMs <= (cleared ? CROSSING_MS : RELEASE_MS) || (!cleared && (last & RECHECKING) != 0);
                    // A reply can have crossed the other side's release. Any other is of a call whose opening was
                    // missed.
                    case EXM, ACM, ANM -> sinceMs <= LINK_SKEW_MS && !cleared && !isFromEnder(last, event);
                    default -> sinceMs <= CROSSING_MS;
                };
    }

    public static boolean isRepeatedBy(long last, long event) {
        if (PackedEvent.is(event, Signal.RLC)) {
            return isCleared(last);
        }
        return PackedEvent.signal(event).ends() && (last & RECHECKING) == 0 && isFromEnder(last, event);
    }

    private static boolean isFromEnder(long last, long event) {
        Side from = PackedEvent.sender(event);
        return from != Side.UNKNOWN && from.ordinal() == (last >>> SENDER_SHIFT & 3);
    }

    public static long after(long last, long event) {
        if (isReserved(last)) {
            return endedBy(event, Outcome.IGNORED);
        }
        boolean clears = PackedEvent.is(event, Signal.RLC)
                || (PackedEvent.is(event, Signal.DISCONNECT) && !isRepeatedBy(last, event));
        return clears ? PackedEvent.timeMs(event) << TIME_SHIFT | (last & ((1 << TIME_SHIFT) - 1)) | CLEARED : last;
    }
}
