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
    REDIRECTING,
    /** Whichever of the others is the Company's own customer. It places only the end of the call that the customer is at. */
    LOCAL_PARTY;

    @Override
    public String toString() {
        return Labels.of(this);
    }
}
