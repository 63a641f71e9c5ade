package io.offhook.core.assembly.supervision.twin;

import io.offhook.input.record.Side;
import io.offhook.input.record.Signal;

/**
 * A call that has just ended. Its last signals share its fate.
 *
 * @param cleared whether both sides have been heard to let go
 */
record PlainLastCall(String fate, long endedMs, Side sender, boolean cleared, boolean rechecking, boolean reserved) {
    static final long CROSSING_MS = 5000;
    private static final long RELEASE_MS = 60_000;

    static PlainLastCall of(PlainEvent end, String fate) {
        boolean rechecking = end.signal() == Signal.COT || end.signal() == Signal.CCR;
        return new PlainLastCall(
                rechecking ? "ignored" : fate,
                end.timeMs(),
                end.sender(),
                end.signal() == Signal.RLC,
                rechecking,
                false);
    }

    static PlainLastCall reservedBy(PlainEvent held) {
        return new PlainLastCall("ignored", held.timeMs(), Side.UNKNOWN, false, false, true);
    }

    boolean claims(PlainEvent held) {
        long sinceMs = held.timeMs() - endedMs;
        if (reserved) {
            return (held.signal() == Signal.REL || held.signal() == Signal.RLC) && sinceMs <= RELEASE_MS;
        }
        return switch (held.signal()) {
            case SEIZE, IAM, RSC, COT, CCR, CRM -> false;
            case RLC -> !cleared || sinceMs <= CROSSING_MS;
            case REL, DISCONNECT -> cleared ? sinceMs <= CROSSING_MS : rechecking || sinceMs <= RELEASE_MS;
            case EXM, ACM, ANM ->
                sinceMs <= PlainOpenCall.LINK_SKEW_MS
                        && !cleared
                        && (held.sender() != sender || sender == Side.UNKNOWN);
            default -> sinceMs <= CROSSING_MS;
        };
    }

    boolean isRepeatedBy(PlainEvent held) {
        return held.signal() == Signal.RLC
                ? cleared
                : held.signal().ends() && !rechecking && held.sender() == sender && sender != Side.UNKNOWN;
    }

    PlainLastCall after(PlainEvent held) {
        if (reserved) {
            return of(held, fate);
        }
        boolean clears = held.signal() == Signal.RLC || (held.signal() == Signal.DISCONNECT && !isRepeatedBy(held));
        return clears ? new PlainLastCall(fate, held.timeMs(), sender, true, rechecking, false) : this;
    }
}
