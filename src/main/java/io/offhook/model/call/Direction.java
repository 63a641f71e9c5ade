package io.offhook.model.call;

import io.offhook.text.Labels;

/** Originating calls leave the end office for the carrier; terminating ones arrive from it. */
public enum Direction {
    ORIGINATING,
    TERMINATING;

    @Override
    public String toString() {
        return Labels.of(this);
    }
}
