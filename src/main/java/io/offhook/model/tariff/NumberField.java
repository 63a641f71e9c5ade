package io.offhook.model.tariff;

import io.offhook.text.Labels;

/** The numbers of a call that can give it a place. */
public enum NumberField {
    CALLING,
    CHARGE_NUMBER,
    JIP,
    CALLED,
    DIALED,
    LRN,
    REDIRECTING;

    @Override
    public String toString() {
        return Labels.of(this);
    }
}
