package io.offhook.text;

import java.math.BigDecimal;

/** Writes exact numbers as plain decimals. */
public final class Decimals {
    private Decimals() {}

    public static String plain(BigDecimal number) {
        return number.stripTrailingZeros().toPlainString();
    }

    public static String seconds(long ms) {
        return plain(BigDecimal.valueOf(ms, 3));
    }
}
