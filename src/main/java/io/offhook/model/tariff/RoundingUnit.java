package io.offhook.model.tariff;

import io.offhook.text.Labels;

/** What is rounded up to a whole minute. */
public enum RoundingUnit {
    END_OFFICE,
    LINE;

    @Override
    public String toString() {
        return Labels.of(this);
    }
}
