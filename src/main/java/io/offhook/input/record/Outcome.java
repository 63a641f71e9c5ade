package io.offhook.input.record;

import io.offhook.text.Labels;

/** What became of a record. */
public enum Outcome {
    MEDIATED,
    DUPLICATE,
    IGNORED,
    SUSPENDED;

    @Override
    public String toString() {
        return Labels.of(this);
    }
}
