package io.offhook.model.call;

import io.offhook.text.Labels;

/** Whether a call's numbers tell its jurisdiction. */
public enum Detail {
    ADEQUATE,
    INSUFFICIENT;

    @Override
    public String toString() {
        return Labels.of(this);
    }
}
