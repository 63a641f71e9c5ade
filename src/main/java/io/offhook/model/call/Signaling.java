package io.offhook.model.call;

import io.offhook.text.Labels;

/** How a trunk group signals. */
public enum Signaling {
    SS7,
    MF,
    SIP;

    @Override
    public String toString() {
        return Labels.of(this);
    }
}
