package io.offhook.core.toll;

import java.math.BigDecimal;
import org.jspecify.annotations.Nullable;

/** A row of the toll report. An account's amounts add up to whole cents; rate and amount are null where unrated. */
public record TollLine(
        String account,
        String tariff,
        String plan,
        String item,
        long calls,
        BigDecimal minutes,
        @Nullable BigDecimal rate,
        @Nullable BigDecimal amount,
        String section) {}
