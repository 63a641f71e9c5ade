package io.offhook.model.tariff;

import io.offhook.text.Labels;

/** What a charge is for. */
public enum Element {
    COMMON_LINE,
    LOCAL_SWITCHING,
    LOCAL_TRANSPORT,
    TRANSPORT_FIXED,
    TRANSPORT_MILEAGE,
    TANDEM,
    BUNDLED,
    TOLL_FREE_QUERY,
    POTS_TRANSLATION,
    CALL_HANDLING,
    SIGNAL_FORMULATION,
    SIGNAL_TRANSPORT,
    SIGNAL_SWITCHING;

    public boolean isPerSetUp() {
        return this == SIGNAL_FORMULATION || this == SIGNAL_TRANSPORT || this == SIGNAL_SWITCHING;
    }

    public boolean isPerMinute() {
        return !isPerQuery() && !isPerSetUp();
    }

    public boolean isPerQuery() {
        return this == TOLL_FREE_QUERY || this == POTS_TRANSLATION || this == CALL_HANDLING;
    }

    @Override
    public String toString() {
        return Labels.of(this);
    }
}
