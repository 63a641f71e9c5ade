package io.offhook.input.record;

import io.offhook.text.Labels;

/** Why a record is in suspense. */
public enum Reason {
    BAD_RECORD,
    BAD_TIMES,
    TOO_LONG,
    TOO_LARGE,
    UNKNOWN_END_OFFICE,
    UNKNOWN_TRUNK_GROUP,
    UNKNOWN_CARRIER,
    UNKNOWN_LAYOUT,
    NO_TARIFF,
    CONFLICT,
    TOO_OLD,
    NO_SETUP,
    NO_RELEASE,
    LATE_EVENT,
    GLARE,
    TOO_MANY_OPEN_CALLS,
    ONE_SIDED,
    CAPTURE_GAP;

    @Override
    public String toString() {
        return Labels.of(this);
    }
}
