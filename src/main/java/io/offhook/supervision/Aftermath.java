package io.offhook.supervision;

import io.offhook.record.Side;
import io.offhook.record.Signal;
import io.offhook.record.Verdict;
import io.offhook.store.Packer;
import io.offhook.store.Unpacker;

/**
 * A call that has just ended. Its last signals (the other side's release, the release complete) share its fate.
 *
 * @param sender who ended it
 * @param cleared whether both sides have been heard to let go
 */
record Aftermath(Verdict verdict, long endedMs, Side sender, boolean cleared) {
    private static final long CROSSING_MS = 5000;
    private static final long RELEASE_MS = 60_000;

    boolean claims(Held held) {
        long sinceMs = held.timeMs() - endedMs;
        return switch (held.signal()) {
            case SEIZE, IAM, RSC -> false;
            case RLC -> !cleared || sinceMs <= CROSSING_MS;
            case REL, DISCONNECT -> sinceMs <= (cleared ? CROSSING_MS : RELEASE_MS);
            default -> sinceMs <= CROSSING_MS;
        };
    }

    boolean isRepeatedBy(Held held) {
        Side from = held.event().sender();
        return held.signal() == Signal.RLC ? cleared : held.signal().ends() && from == sender && from != Side.UNKNOWN;
    }

    Aftermath after(Held held) {
        boolean clears = held.signal() == Signal.RLC || (held.signal() == Signal.DISCONNECT && !isRepeatedBy(held));
        return clears ? new Aftermath(verdict, held.timeMs(), sender, true) : this;
    }

    void pack(Packer out) {
        verdict.pack(out);
        out.number(endedMs).choice(sender).flag(cleared);
    }

    static Aftermath unpack(Unpacker in) {
        return new Aftermath(Verdict.unpack(in), in.number(), in.choice(Side.values()), in.flag());
    }
}
