package io.offhook.core.toll;

import io.offhook.store.Packer;
import io.offhook.store.Unpacker;
import java.math.BigDecimal;
import java.util.Objects;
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
        String section) {
    /** Equal figures are written alike. */
    TollLine plain() {
        return times(1);
    }

    TollLine negated() {
        return times(-1);
    }

    private TollLine times(int sign) {
        BigDecimal factor = BigDecimal.valueOf(sign);
        return new TollLine(
                account,
                tariff,
                plan,
                item,
                sign * calls,
                minutes.multiply(factor).stripTrailingZeros(),
                rate == null ? null : rate.stripTrailingZeros(),
                amount == null ? null : amount.multiply(factor).stripTrailingZeros(),
                section);
    }

    Packer pack(Packer out) {
        return out.text(account)
                .text(tariff)
                .text(plan)
                .text(item)
                .number(calls)
                .text(minutes.toString())
                .text(Objects.toString(rate, ""))
                .text(Objects.toString(amount, ""))
                .text(section);
    }

    static TollLine unpack(Unpacker in) {
        return new TollLine(
                in.text(),
                in.text(),
                in.text(),
                in.text(),
                in.number(),
                new BigDecimal(in.text()),
                figure(in.text()),
                figure(in.text()),
                in.text());
    }

    private static @Nullable BigDecimal figure(String text) {
        return text.isEmpty() ? null : new BigDecimal(text);
    }
}
