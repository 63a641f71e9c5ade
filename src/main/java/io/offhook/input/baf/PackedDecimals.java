package io.offhook.input.baf;

import io.offhook.model.call.Times;
import java.time.DateTimeException;
import java.time.LocalDate;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Reads one BAF record's fields: packed decimal, first digit in the high half of a byte, closed by the sign C. */
final class PackedDecimals {
    /** A field of all F, which the switch does not use. */
    static final long UNUSED = -1;

    static final int STRUCTURE = 5;
    static final int CALL_TYPE = 8;
    static final int SENSOR_ID = 12;
    static final int RECORDING_OFFICE_ID = 18;
    static final int DATE = 22;

    private final byte[] bytes;
    private final int start;
    private final int length;
    private @Nullable String problem;

    PackedDecimals(byte[] bytes, int start, int end) {
        this.bytes = bytes;
        this.start = start;
        this.length = end - start;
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
        int size = (digits + 1) / 2;
        if (offset + size > length) {
            return bad("the record ends before its field at byte " + offset);
        }
        long value = 0;
        int fillers = 0;
        for (int i = 0; i < digits; i++) {
            int nibble = nibble(offset, i);
            fillers += nibble == 0xF ? 1 : 0;
            value = nibble > 9 || value < 0 ? UNUSED : value * 10 + nibble;
        }
        boolean sound = fillers == digits || (value >= 0 && nibble(offset, digits) == 0xC);
        return sound ? value : bad("the field at byte " + offset + " is not packed decimal");
    }

    /** One digit of a field, counted from 1, or -1 where the field is unused. */
    int digit(int offset, int digits, int place) {
        return field(offset, digits) == UNUSED ? -1 : nibble(offset, place - 1);
    }

    /**
     * A date of the form YMMDD. Its one digit of year stands for the year that ends in it, from eight years before the
     * record was received to the year after.
     */
    Optional<LocalDate> date(int offset, long receivedMs) {
        long date = field(offset, 5);
        if (date == UNUSED || date == 0) {
            return Optional.empty();
        }
        int latest = LocalDate.ofEpochDay(receivedMs / Times.DAY_MS).getYear() + 1;
        try {
            return Optional.of(LocalDate.of(
                    latest - Math.floorMod(latest - date / 10_000, 10), (int) date / 100 % 100, (int) date % 100));
        } catch (DateTimeException impossible) {
            bad("the date at byte " + offset + " does not exist");
            return Optional.empty();
        }
    }

    /** A date and a time of the form HHMMSSt as a clock reading, or {@link Times#NONE}. */
    long localMs(int dateOffset, int timeOffset, long receivedMs) {
        Optional<LocalDate> date = date(dateOffset, receivedMs);
        long time = field(timeOffset, 7);
        if (date.isEmpty() || time == UNUSED) {
            return Times.NONE;
        }
        if (time / 100_000 > 23 || time / 1000 % 100 > 59 || time % 1000 > 599) {
            bad("the time at byte " + timeOffset + " does not exist");
        }
        return date.get().toEpochDay() * Times.DAY_MS + time / 100_000 * Times.HOUR_MS + minutesMs(time % 100_000);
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

    private int nibble(int offset, int index) {
        return bytes[start + offset + index / 2] >> (index % 2 == 0 ? 4 : 0) & 0xF;
    }

    private long bad(String what) {
        problem = problem == null ? what : problem;
        return UNUSED;
    }
}
