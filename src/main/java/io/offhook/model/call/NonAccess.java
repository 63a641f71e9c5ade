package io.offhook.model.call;

import io.offhook.text.Labels;

/** The kinds of call that are not access, in the order in which they are tried. */
public enum NonAccess {
    OTHER,
    N11,
    WIRELESS,
    LOCAL;

    @Override
    public String toString() {
        return Labels.of(this);
    }
}
