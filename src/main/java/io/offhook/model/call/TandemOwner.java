package io.offhook.model.call;

import io.offhook.text.Labels;

/** Whose the tandem on a trunk group's route is. */
public enum TandemOwner {
    COMPANY,
    OTHER;

    @Override
    public String toString() {
        return Labels.of(this);
    }
}
