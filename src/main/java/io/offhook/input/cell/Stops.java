package io.offhook.input.cell;

import io.offhook.input.frame.Lines;
import io.offhook.model.call.Hashing;

/**
 * Passes over ordinary text eight bytes at a time. It always stops at a control character, and at anything that is not ASCII.
 * A further byte to stop at is given as {@link Lines#everyByte} makes it.
 */
final class Stops {
    static final long TOP_BITS = 0x8080808080808080L;
    static final long QUOTES = 0x2222222222222222L;

    /** The bytes below this are the control characters. */
    static final long SPACES = 0x2020202020202020L;

    /** Below this are also the space and the quote. */
    static final long HASHES = 0x2323232323232323L;

    private static final long ONES = 0x0101010101010101L;

    private Stops() {}

    /** @param lowest the lowest byte that is ordinary: {@link #SPACES} or {@link #HASHES} */
    static int next(byte[] bytes, int from, long lowest, long also) {
        for (int at = from; ; at += Long.BYTES) {
            long word = Hashing.word(bytes, at);
            // This sets the top bit of the first stop. A subtraction may borrow from the bytes behind it, so no
            // later bit can be trusted.
            long stops = (word | (word - lowest) | ((word ^ also) - ONES)) & TOP_BITS;
            if (stops != 0) {
                return at + (Long.numberOfTrailingZeros(stops) >>> 3);
            }
        }
    }
}
