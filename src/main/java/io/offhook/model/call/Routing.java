package io.offhook.model.call;

import io.offhook.text.Labels;

/** Whether a trunk group reaches the carrier directly or through a tandem. */
public enum Routing {
    DIRECT,
    TANDEM;

    @Override
    public String toString() {
        return Labels.of(this);
    }
}
