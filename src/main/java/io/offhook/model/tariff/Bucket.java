package io.offhook.model.tariff;

import java.util.Locale;

/** The three parts of a line's minutes. */
public enum Bucket {
    INTERSTATE,
    INTRASTATE,
    INTRASTATE_VOIP;

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT);
    }
}
