package io.offhook.model.call;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/**
 * The mixing steps of a call's identity. Two chains with different constants give its two halves. Identities are
 * stored, so these functions never change.
 */
public final class Hashing {
    private static final VarHandle WORD = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

    private Hashing() {}

    public static long high(long state, long value) {
        return fold(state ^ value ^ 0x243F6A8885A308D3L, 0x9E3779B97F4A7C15L);
    }

    public static long low(long state, long value) {
        return fold(state + value + 0x13198A2E03707344L, 0xD6E8FEB86659FD93L);
    }

    public static long high(byte[] bytes, int from, int to) {
        long state = high(0, to - from);
        for (int at = from; at < to; at += Long.BYTES) {
            state = high(state, word(bytes, at, to));
        }
        return state;
    }

    public static long low(byte[] bytes, int from, int to) {
        long state = low(0, to - from);
        for (int at = from; at < to; at += Long.BYTES) {
            state = low(state, word(bytes, at, to));
        }
        return state;
    }

    public static long high(String text) {
        byte[] bytes = text.getBytes(UTF_8);
        return high(bytes, 0, bytes.length);
    }

    public static long low(String text) {
        byte[] bytes = text.getBytes(UTF_8);
        return low(bytes, 0, bytes.length);
    }

    /** Eight bytes, the first in the lowest bits. */
    public static long word(byte[] bytes, int at) {
        return (long) WORD.get(bytes, at);
    }

    /** Up to eight bytes, with zeros for those at or past {@code to}. */
    public static long word(byte[] bytes, int at, int to) {
        int count = to - at;
        if (at + Long.BYTES <= bytes.length) {
            return count >= Long.BYTES ? word(bytes, at) : word(bytes, at) & ((1L << (count << 3)) - 1);
        }
        long word = 0;
        for (int i = count - 1; i >= 0; i--) {
            word = word << 8 | (bytes[at + i] & 0xFF);
        }
        return word;
    }

    private static long fold(long value, long multiplier) {
        return Math.multiplyHigh(value, multiplier) ^ (value * multiplier);
    }
}
