package io.offhook.core.correction;

import io.offhook.core.period.DaySet;

/** A correction has met something that it could not take in, and must begin afresh. */
public final class StartAgain extends RuntimeException {
    private static final long serialVersionUID = 1;

    private final transient DaySet window;

    /** @param window the days that the next attempt must work out */
    public StartAgain(DaySet window) {
        this.window = window;
    }

    public DaySet window() {
        return window;
    }
}
