package io.offhook.input.time;

import io.offhook.model.call.Hashing;

/** Up to eight bytes of a time, whose digits are each worth so many milliseconds. They are checked and added up at once. */
final class DigitWord {
    /** So far below zero that adding other words leaves it negative. */
    private static final long OUT_OF_RANGE = Integer.MIN_VALUE;

    private static final long ZEROS = 0x3030303030303030L;
    private static final long TOP_BITS = 0x8080808080808080L;
    private static final long FIRST_AND_FIFTH = 0x000000FF000000FFL;

    private final int offset;

    /**
     * A multiplier for each two digits that lie four bytes apart. Each one's worth stands in the half opposite its own, so
     * both products land in the upper half of the result.
     */
    private final long[] worths = new long[Integer.BYTES];

    private long mask;

    /** Added to the digits, this sets the top bit of any that is too high. */
    private long limits;

    DigitWord(int offset) {
        this.offset = offset;
    }

    boolean reaches(int digitOffset) {
        return digitOffset < offset + Long.BYTES;
    }

    void add(int digitOffset, long worthMs, int highest) {
        int place = digitOffset - offset;
        mask |= 0xFFL << (place * Byte.SIZE);
        limits |= (0x7FL - highest) << (place * Byte.SIZE);
        worths[place % Integer.BYTES] |= place < Integer.BYTES ? worthMs << Integer.SIZE : worthMs;
    }

    /** Negative if a digit is none, or too high. */
    long ms(byte[] bytes, int from) {
        long digits = (Hashing.word(bytes, from + offset) ^ ZEROS) & mask;
        long sum = (digits >>> 24 & FIRST_AND_FIFTH) * worths[3]
                + (digits >>> 16 & FIRST_AND_FIFTH) * worths[2]
                + (digits >>> 8 & FIRST_AND_FIFTH) * worths[1]
                + (digits & FIRST_AND_FIFTH) * worths[0];
        return ((digits | (digits + limits)) & TOP_BITS) == 0 ? sum >>> Integer.SIZE : OUT_OF_RANGE;
    }
}
