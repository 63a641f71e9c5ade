package io.offhook.input.row;

import io.offhook.text.Labels;

/** Which rows of a file are one call. */
public enum OneCall {
    /** Each row is a call. */
    NO,
    /** Those with the same id at an end office, within 72 hours, unless their trunk group, direction or set-up differs. */
    BY_ID,
    /** Those with the same id, trunk group and direction whose times touch, for an id that comes round again. */
    BY_ID_AND_TIME;

    @Override
    public String toString() {
        return Labels.of(this);
    }
}
