package io.offhook.record;

import io.offhook.text.Labels;

/** Who sent a supervision signal. */
public enum Side {
    UNKNOWN,
    OFFICE,
    CARRIER;

    @Override
    public String toString() {
        return Labels.of(this);
    }
}
