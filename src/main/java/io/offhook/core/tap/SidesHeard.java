package io.offhook.core.tap;

import io.offhook.input.record.PackedEvent;
import io.offhook.input.record.Side;
import io.offhook.input.record.Signal;
import io.offhook.model.call.Times;
import io.offhook.store.Packer;
import io.offhook.store.Unpacker;

/** What a tap has heard from each end of one trunk group. */
public final class SidesHeard {
    /** This many messages in a row from one end mean that the tap does not hear the other. */
    private static final int LONGEST_MONOLOGUE = 64;

    private static final int OFFICE = 0;
    private static final int CARRIER = 1;

    /** When each end was last heard. */
    private final long[] lastMs = new long[2];

    private int monologue;

    /** A bit for each signal that has been heard. */
    private int signals;

    /** Which end speaks next is a toss-up, so this does not branch on it. */
    public void onTapped(long event) {
        long timeMs = PackedEvent.timeMs(event);
        int end = end(PackedEvent.sender(event));
        long otherMs = lastMs[end ^ 1];
        if (timeMs > lastMs[end]) {
            int spokeLast = (int) ((otherMs - lastMs[end]) >>> (Long.SIZE - 1));
            int overtaken = (int) ((timeMs - otherMs) >>> (Long.SIZE - 1));
            monologue = Math.min(LONGEST_MONOLOGUE, monologue * (spokeLast | overtaken) + spokeLast);
            lastMs[end] = timeMs;
        }
        signals |= 1 << PackedEvent.signalNumber(event);
    }

    /** 0 for the end office, and 1 for any other side. */
    private static int end(Side side) {
        return Integer.signum(side.ordinal() ^ Side.OFFICE.ordinal());
    }

    /** Whether the tap has evidently not heard a side since a call's release. */
    public boolean hasLost(Side side, long releasedMs) {
        long ownMs = lastMs[end(side)];
        return ownMs < releasedMs && (ownMs == 0 || hears(Signal.RLC) || monologue == LONGEST_MONOLOGUE);
    }

    /** Whether the other end has gone on for a while, with nothing from this one since a time. */
    public boolean hearsOnlyTheOther(Side side, long sinceMs) {
        return lastMs[end(side)] < sinceMs
                && (monologue >= LONGEST_MONOLOGUE / 8 || lastMs[end(side) ^ 1] > sinceMs + Times.MINUTE_MS);
    }

    public boolean hearsAddressCompletes() {
        return hears(Signal.ACM);
    }

    /** False for a capture filtered down to set-ups, answers and releases. */
    public boolean hearsReplies() {
        return hears(Signal.ACM) || hears(Signal.RLC);
    }

    private boolean hears(Signal signal) {
        return (signals >>> signal.ordinal() & 1) == 1;
    }

    public boolean isBlank() {
        return lastMs[OFFICE] == 0 && lastMs[CARRIER] == 0;
    }

    public void pack(Packer out) {
        out.number(lastMs[OFFICE]).number(lastMs[CARRIER]).number(monologue);
        out.flag(hears(Signal.ACM)).flag(hears(Signal.RLC));
    }

    public void unpack(Unpacker in) {
        lastMs[OFFICE] = in.number();
        lastMs[CARRIER] = in.number();
        monologue = in.integer();
        signals = (in.flag() ? 1 << Signal.ACM.ordinal() : 0) | (in.flag() ? 1 << Signal.RLC.ordinal() : 0);
    }
}
