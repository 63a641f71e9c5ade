package io.offhook.input.record;

import io.offhook.text.Labels;

/** Who sent a supervision signal. */
public enum Side {
    UNKNOWN,
    OFFICE,
    CARRIER;

    public Side other() {
        return this == OFFICE ? CARRIER : this == CARRIER ? OFFICE : UNKNOWN;
    }

    @Override
    public String toString() {
        return Labels.of(this);
    }
}
