package io.offhook.core.toll;

import io.offhook.input.record.CallRecord;
import io.offhook.model.call.Direction;
import io.offhook.model.call.PhoneNumber;

/** What a retail call is, by where it went. */
public enum Dialed {
    LONG_DISTANCE,
    DIRECTORY_ASSISTANCE,
    /** An N11 code, a seven-digit number, or a call on a local trunk group. */
    FREE;

    private static final int LOCAL_DIGITS = 7;

    public static Dialed of(CallRecord call, boolean onLocalGroup) {
        if (call.setup.direction == Direction.TERMINATING) {
            return LONG_DISTANCE;
        }
        long number = call.setup.dialedOrCalled();
        String digits = PhoneNumber.isText(number) || PhoneNumber.isAbroad(number) ? "" : PhoneNumber.format(number);
        if (digits.equals("411") || digits.equals("1411") || digits.endsWith("5551212")) {
            return DIRECTORY_ASSISTANCE;
        }
        return onLocalGroup || (!digits.isEmpty() && digits.length() <= LOCAL_DIGITS) ? FREE : LONG_DISTANCE;
    }
}
