package io.offhook.core.ledger;

import io.offhook.store.Packer;
import io.offhook.store.Unpacker;
import java.util.function.LongUnaryOperator;

/**
 * What the ledger adds up.
 *
 * @param potsTranslations with {@code callHandlings}, the queries that used each vertical feature
 * @param triedAgain the toll-free attempts whose query a later attempt pays
 */
public record Sums(
        long calls,
        long answered,
        long ms,
        long interstateMs,
        long potsTranslations,
        long callHandlings,
        long triedAgain) {
    public static final Sums ZERO = new Sums(0, 0, 0, 0, 0, 0, 0);

    /** @param rare the call handlings, plus the attempts that were tried again in its upper half */
    static Sums ofWords(long calls, long answered, long ms, long interstateMs, long potsTranslations, long rare) {
        int callHandlings = (int) rare;
        return new Sums(
                calls,
                answered,
                ms,
                interstateMs,
                potsTranslations,
                callHandlings,
                (rare - callHandlings) >> Integer.SIZE);
    }

    /** On a toll-free line. */
    public long queries() {
        return calls - triedAgain;
    }

    public Sums plus(Sums other) {
        return new Sums(
                calls + other.calls,
                answered + other.answered,
                ms + other.ms,
                interstateMs + other.interstateMs,
                potsTranslations + other.potsTranslations,
                callHandlings + other.callHandlings,
                triedAgain + other.triedAgain);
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
                scale.applyAsLong(callHandlings),
                scale.applyAsLong(triedAgain));
    }

    void pack(Packer out) {
        out.number(calls)
                .number(answered)
                .number(ms)
                .number(interstateMs)
                .number(potsTranslations)
                .number(callHandlings + (triedAgain << Integer.SIZE));
    }

    static Sums unpack(Unpacker in) {
        return ofWords(in.number(), in.number(), in.number(), in.number(), in.number(), in.number());
    }
}
