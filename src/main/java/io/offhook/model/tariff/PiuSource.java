package io.offhook.model.tariff;

import io.offhook.text.Labels;

/** Where a line's percent interstate use comes from. */
public enum PiuSource {
    MEASURED,
    REPORTED,
    ORDERED,
    ORIGINATING,
    DEFAULT;

    @Override
    public String toString() {
        return Labels.of(this);
    }
}
