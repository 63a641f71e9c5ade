package io.offhook.input.record;

import io.offhook.model.call.Direction;
import io.offhook.text.Labels;

/** Who sent a supervision signal. */
public enum Side {
    UNKNOWN,
    OFFICE,
    CARRIER;

    /** The side that opens a call of a direction. */
    public static Side opening(Direction direction) {
        return direction == Direction.ORIGINATING ? OFFICE : CARRIER;
    }

    /** The direction of a call that this side opens. */
    public Direction opens() {
        return this == OFFICE ? Direction.ORIGINATING : Direction.TERMINATING;
    }

    public Side other() {
        return this == OFFICE ? CARRIER : this == CARRIER ? OFFICE : UNKNOWN;
    }

    @Override
    public String toString() {
        return Labels.of(this);
    }
}
