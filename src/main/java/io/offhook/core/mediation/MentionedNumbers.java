package io.offhook.core.mediation;

import io.offhook.core.book.BookRow;
import io.offhook.model.call.PhoneNumber;
import java.util.stream.LongStream;

/** Finds the numbers of ten digits that a text may hold, however they are punctuated, so that a search need not read it. */
final class MentionedNumbers {
    private static final int DIGITS = 10;
    private static final long AFTER_LAST = 10_000_000_000L;

    /** A longer run of digits could hold so many numbers that the text is taken to mention all. */
    private static final int LONGEST_RUN = 16;

    private MentionedNumbers() {}

    static long[] in(byte[] text) {
        LongStream.Builder numbers = LongStream.builder();
        long lastTen = 0;
        int run = 0;
        for (byte next : text) {
            if (next >= '0' && next <= '9') {
                lastTen = (lastTen * 10 + (next - '0')) % AFTER_LAST;
                if (++run > LONGEST_RUN) {
                    return new long[] {BookRow.ANY_NUMBER};
                } else if (run >= DIGITS) {
                    numbers.add(PhoneNumber.national(lastTen));
                }
            } else if ("-() .".indexOf(next) < 0) {
                run = 0;
            }
        }
        return numbers.build().toArray();
    }
}
