package io.offhook.core.ledger;

import io.offhook.text.Labels;

/** Whether usage was recorded, was estimated after an outage, or puts a closed bill right. */
public enum Basis {
    RECORDED,
    ESTIMATED,
    /** A line of a closed period as billed so far, negated. */
    REVERSED,
    /** That line as it should be. */
    CORRECTED;

    public boolean corrects() {
        return this == REVERSED || this == CORRECTED;
    }

    @Override
    public String toString() {
        return Labels.of(this);
    }
}
