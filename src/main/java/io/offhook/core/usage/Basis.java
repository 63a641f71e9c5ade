package io.offhook.core.usage;

import io.offhook.text.Labels;

/** Whether usage was recorded, or estimated after an outage. */
public enum Basis {
    RECORDED,
    ESTIMATED;

    @Override
    public String toString() {
        return Labels.of(this);
    }
}
