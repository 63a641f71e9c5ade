package io.offhook.input.baf;

import io.offhook.model.call.Hashing;
import io.offhook.model.call.Times;
import java.time.DateTimeException;
import java.time.LocalDate;
import org.jspecify.annotations.Nullable;

/**
 * Reads the fields of one BAF record after another: packed decimal, first digit in the high half of a byte, closed by
 * the sign C.
 */
final class PackedDecimals {
    /** A field of all F, which the switch does not use. */
    static final long UNUSED = -1;

    static final int STRUCTURE = 5;
    static final int CALL_TYPE = 8;
    static final int SENSOR_ID = 12;
    static final int RECORDING_OFFICE_ID = 18;
    static final int DATE = 22;

    private static final int SIGN = 0xC;
    private static final long LOW_BIT_OF_EACH_DIGIT = 0x1111111111111111L;

    private final byte[] bytes;
    private final int latestYear;
    private int start;
    private int length;
    private @Nullable String problem;

    /** The last date that was read, as its digits and as a day. */
    private long lastDate = UNUSED;

    private long lastDay;

    PackedDecimals(byte[] bytes, long receivedMs) {
        this.bytes = bytes;
        this.latestYear = LocalDate.ofEpochDay(receivedMs / Times.DAY_MS).getYear() + 1;
    }

    void turnTo(int from, int to) {
        start = from;
        length = to - from;
        problem = null;
    }

    int length() {
        return length;
    }

    boolean isFlaggedAsFaulty() {
        return bytes[start + 4] == (byte) 0xAB;
    }

    /** What was wrong with the first bad field read. */
    @Nullable
    String problem() {
        return problem;
    }

    /** The field of an odd number of digits at an offset. A bad one reads as {@link #UNUSED}. */
    long field(int offset, int digits) {
        long packed = packed(offset, digits);
        return packed == UNUSED ? UNUSED : valueOf(packed);
    }

    /** One digit of a field, counted from 1, or -1 where the field is unused. */
    int digit(int offset, int digits, int place) {
        long packed = packed(offset, digits);
        return packed == UNUSED ? -1 : (int) (packed >>> (4 * (digits - place))) & 0xF;
    }

    /** A field's digits, four bits each and without the sign, or {@link #UNUSED}. The longest field fills a long. */
    private long packed(int offset, int digits) {
        int end = offset + (digits + 1) / 2;
        if (end > length) {
            return cutShort(offset);
        }
        long signed = Long.reverseBytes(Hashing.word(bytes, start + offset, start + end)) >>> (60 - 4 * digits);
        return isDecimal(signed) ? signed >>> 4 : unusedOrBad(offset, digits, signed >>> 4);
    }

    /** Four bits are more than 9 if the highest is set, and either of the next two. */
    private static boolean isDecimal(long signed) {
        long packed = signed >>> 4;
        return (signed & 0xF) == SIGN && (packed >>> 3 & (packed >>> 2 | packed >>> 1) & LOW_BIT_OF_EACH_DIGIT) == 0;
    }

    /** Converts all digits at once: by pairs, then fours, then eights. Each step takes off what the upper half counts too much. */
    private static long valueOf(long packed) {
        long pairs = packed - (packed >>> 4 & 0x0F0F0F0F0F0F0F0FL) * (0x10 - 10);
        long fours = pairs - (pairs >>> 8 & 0x00FF00FF00FF00FFL) * (0x100 - 100);
        long eights = fours - (fours >>> 16 & 0x0000FFFF0000FFFFL) * (0x10000 - 10_000);
        return eights - (eights >>> 32) * (0x100000000L - 100_000_000);
    }

    private long cutShort(int offset) {
        return bad("the record ends before its field at byte " + offset);
    }

    private long unusedOrBad(int offset, int digits, long packed) {
        return Long.bitCount(packed) == 4 * digits
                ? UNUSED
                : bad("the field at byte " + offset + " is not packed decimal");
    }

    /**
     * A date of the form YMMDD as an epoch day, or {@link Times#NONE}. Its one digit of year stands for the year that ends in it, from eight years before the
     * record was received to the year after.
     */
    long day(int offset) {
        long date = field(offset, 5);
        if (date == UNUSED || date == 0) {
            return Times.NONE;
        }
        return date == lastDate ? lastDay : lookUp(date, offset);
    }

    private long lookUp(long date, int offset) {
        try {
            int year = latestYear - Math.floorMod(latestYear - date / 10_000, 10);
            lastDay =
                    LocalDate.of(year, (int) date / 100 % 100, (int) date % 100).toEpochDay();
            lastDate = date;
            return lastDay;
        } catch (DateTimeException impossible) {
            bad("the date at byte " + offset + " does not exist");
            return Times.NONE;
        }
    }

    /** A date and a time of the form HHMMSSt as a clock reading, or {@link Times#NONE}. */
    long localMs(int dateOffset, int timeOffset) {
        long day = day(dateOffset);
        long time = field(timeOffset, 7);
        if (day == Times.NONE || time == UNUSED) {
            return Times.NONE;
        }
        if (time / 100_000 > 23 || time / 1000 % 100 > 59 || time % 1000 > 599) {
            bad("the time at byte " + timeOffset + " does not exist");
        }
        return day * Times.DAY_MS + time / 100_000 * Times.HOUR_MS + minutesMs(time % 100_000);
    }

    /** An elapsed time of the form 0MMMMMSSt, or {@link #UNUSED}. */
    long elapsedMs(int offset) {
        long elapsed = field(offset, 9);
        if (elapsed % 1000 > 599) {
            return bad("the elapsed time at byte " + offset + " has more than 59 seconds");
        }
        return elapsed == UNUSED ? UNUSED : minutesMs(elapsed);
    }

    private static long minutesMs(long minutesSecondsTenths) {
        return minutesSecondsTenths / 1000 * Times.MINUTE_MS + minutesSecondsTenths % 1000 * 100;
    }

    private long bad(String what) {
        problem = problem == null ? what : problem;
        return UNUSED;
    }
}
