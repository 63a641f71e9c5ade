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

    private long officeMs;
    private long carrierMs;
    private int monologue;
    private boolean hearsAddressCompletes;
    private boolean hearsReleaseCompletes;

    public void onTapped(long event) {
        long timeMs = PackedEvent.timeMs(event);
        boolean office = PackedEvent.sender(event) == Side.OFFICE;
        long ownMs = office ? officeMs : carrierMs;
        long otherMs = office ? carrierMs : officeMs;
        if (timeMs > ownMs) {
            monologue =
                    ownMs > otherMs ? Math.min(LONGEST_MONOLOGUE, monologue + 1) : timeMs >= otherMs ? 0 : monologue;
            officeMs = office ? timeMs : officeMs;
            carrierMs = office ? carrierMs : timeMs;
        }
        hearsAddressCompletes |= PackedEvent.is(event, Signal.ACM);
        hearsReleaseCompletes |= PackedEvent.is(event, Signal.RLC);
    }

    /** Whether the tap has evidently not heard a side since a call's release. */
    public boolean hasLost(Side side, long releasedMs) {
        long lastMs = side == Side.OFFICE ? officeMs : carrierMs;
        return lastMs < releasedMs && (lastMs == 0 || hearsReleaseCompletes || monologue == LONGEST_MONOLOGUE);
    }

    /** Whether the other end has gone on for a while, with nothing from this one since a time. */
    public boolean hearsOnlyTheOther(Side side, long sinceMs) {
        return (side == Side.OFFICE ? officeMs : carrierMs) < sinceMs
                && (monologue >= LONGEST_MONOLOGUE / 8 || Math.max(officeMs, carrierMs) > sinceMs + Times.MINUTE_MS);
    }

    public boolean hearsAddressCompletes() {
        return hearsAddressCompletes;
    }

    /** False for a capture filtered down to set-ups, answers and releases. */
    public boolean hearsReplies() {
        return hearsAddressCompletes || hearsReleaseCompletes;
    }

    public boolean isBlank() {
        return officeMs == 0 && carrierMs == 0;
    }

    public void pack(Packer out) {
        out.number(officeMs)
                .number(carrierMs)
                .number(monologue)
                .flag(hearsAddressCompletes)
                .flag(hearsReleaseCompletes);
    }

    public void unpack(Unpacker in) {
        officeMs = in.number();
        carrierMs = in.number();
        monologue = in.integer();
        hearsAddressCompletes = in.flag();
        hearsReleaseCompletes = in.flag();
    }
}
