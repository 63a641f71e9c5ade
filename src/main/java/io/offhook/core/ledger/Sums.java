package io.offhook.core.ledger;

import io.offhook.store.Packer;
import io.offhook.store.Unpacker;
import java.util.function.LongUnaryOperator;

/**
 * What the ledger adds up.
 *
 * @param potsTranslations with {@code callHandlings}, the queries that used each vertical feature
 */
public record Sums(long calls, long answered, long ms, long interstateMs, long potsTranslations, long callHandlings) {
    public static final Sums ZERO = new Sums(0, 0, 0, 0, 0, 0);

    public Sums plus(Sums other) {
        return new Sums(
                calls + other.calls,
                answered + other.answered,
                ms + other.ms,
                interstateMs + other.interstateMs,
                potsTranslations + other.potsTranslations,
                callHandlings + other.callHandlings);
    }

    /** Rounded half up. There must be some time. */
    public int interstatePercent() {
        return (int) ((200 * interstateMs + ms) / (2 * ms));
    }

    public Sums map(LongUnaryOperator scale) {
        return new Sums(
                scale.applyAsLong(calls),
                scale.applyAsLong(answered),
                scale.applyAsLong(ms),
                scale.applyAsLong(interstateMs),
                scale.applyAsLong(potsTranslations),
                scale.applyAsLong(callHandlings));
    }

    void pack(Packer out) {
        out.number(calls)
                .number(answered)
                .number(ms)
                .number(interstateMs)
                .number(potsTranslations)
                .number(callHandlings);
    }

    static Sums unpack(Unpacker in) {
        return new Sums(in.number(), in.number(), in.number(), in.number(), in.number(), in.number());
    }
}
