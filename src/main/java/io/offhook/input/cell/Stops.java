package io.offhook.input.cell;

import io.offhook.input.frame.Lines;
import io.offhook.model.call.Hashing;

/** Passes over ordinary text eight bytes at a time. It stops at a control character, and at anything that is not ASCII. */
final class Stops {
    static final long TOP_BITS = 0x8080808080808080L;
    static final long QUOTES = Lines.everyByte('"');

    private static final long ONES = Lines.everyByte((char) 1);
    private static final long SPACES = Lines.everyByte(' ');

    private Stops() {}

    /** @param also a further byte to stop at, as {@link Lines#everyByte} gives it */
    static int next(byte[] bytes, int from, long also) {
        for (int at = from; ; at += Long.BYTES) {
            long stops = in(Hashing.word(bytes, at), also);
            if (stops != 0) {
                return at + (Long.numberOfTrailingZeros(stops) >>> 3);
            }
        }
    }

    static int next(byte[] bytes, int from, long also, long andAlso) {
        for (int at = from; ; at += Long.BYTES) {
            long word = Hashing.word(bytes, at);
            long stops = in(word, also) | in(word, andAlso);
            if (stops != 0) {
                return at + (Long.numberOfTrailingZeros(stops) >>> 3);
            }
        }
    }

    /** Sets the top bit of the first stop. A subtraction may borrow from the bytes behind it, so no later bit can be trusted. */
    private static long in(long word, long also) {
        return (word | (word - SPACES) | ((word ^ also) - ONES)) & TOP_BITS;
    }
}
