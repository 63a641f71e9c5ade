package io.offhook.input.time;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.offhook.model.call.Hashing;
import io.offhook.model.call.Times;
import java.time.LocalDate;

/** Reads ISO 8601, the form of most times, with nothing to learn first. One thread. */
public final class IsoTime {
    private static final int SECONDS_END = "2026-03-02T09:00:00".length();
    private static final int USUAL_END = "2026-03-02T09:00:00.000Z".length();
    private static final long ZERO_TAIL = Hashing.word(":00.000Z".getBytes(US_ASCII), 0);
    private static final long ZERO_CLOCK = Hashing.word("00:00:00".getBytes(US_ASCII), 0);
    private static final long ZERO_MONTH = Hashing.word("0000-00-".getBytes(US_ASCII), 0);

    /** Where the word that ends with the day and the T starts, and where the clock does. */
    private static final int DAY_WORD = 3;

    private static final int CLOCK_WORD = 11;

    /** Added to a clock's digits, this sets the top bit of any that is past its highest, as in 29:59:59. */
    private static final long PAST_CLOCK_DIGITS = 0x767A7F767A7F767DL;

    private static final long TOP_BITS = 0x8080808080808080L;
    private static final long DAY_SECONDS = Times.DAY_MS / 1000;

    /** No UTF-8 has these bytes. */
    private static final long NO_DAY = -1;

    private long cachedDay = NO_DAY;
    private long dayStartMs;
    private long cachedMonth;
    private long monthStartMs;
    private int monthDays;

    /** Reads {@code 2026-03-02T09:00:00}, with any fraction and offset, as a {@link Stamp}. Any other form is unread. */
    public long read(byte[] bytes, int from, int to) {
        if (to - from < SECONDS_END) {
            return Stamp.UNREAD;
        }
        long month = Hashing.word(bytes, from);
        long day = Hashing.word(bytes, from + DAY_WORD);
        long clock = Hashing.word(bytes, from + CLOCK_WORD) ^ ZERO_CLOCK;
        if ((((month ^ cachedMonth) | (day ^ cachedDay)) != 0 && !cacheDay(bytes, from))
                || ((clock | (clock + PAST_CLOCK_DIGITS)) & TOP_BITS) != 0) {
            return Stamp.UNREAD;
        }
        long pairs = clock * 10 + (clock >>> 8);
        long seconds = ((pairs & 0xFF) * 60 + (pairs >>> 24 & 0xFF)) * 60 + (pairs >>> 48 & 0xFF);
        long timeMs = dayStartMs + seconds * 1000;
        if (seconds >= DAY_SECONDS) {
            return Stamp.UNREAD;
        }
        return to - from == SECONDS_END ? Stamp.of(timeMs, true) : withTail(timeMs, bytes, from, to);
    }

    private static long withTail(long timeMs, byte[] bytes, int from, int to) {
        long tail = to - from == USUAL_END ? Hashing.word(bytes, from + USUAL_END - Long.BYTES) ^ ZERO_TAIL : -1;
        if (areDigits(tail, 0xFF000000FF0000FFL)) {
            return Stamp.of(
                    timeMs + (tail >>> 32 & 0xFF) * 100 + (tail >>> 40 & 0xFF) * 10 + (tail >>> 48 & 0xFF), false);
        }
        return withFractionAndOffset(timeMs, bytes, from + SECONDS_END, to);
    }

    private static long withFractionAndOffset(long secondMs, byte[] bytes, int from, int to) {
        long timeMs = secondMs;
        int at = from;
        if (at + 1 < to && bytes[at] == '.' && isDigit(bytes[at + 1])) {
            int weight = 100;
            for (at++; at < to && isDigit(bytes[at]); at++) {
                timeMs += (long) weight * (bytes[at] - '0');
                weight /= 10;
            }
        }
        return at == to || (at == to - 1 && bytes[at] == 'Z')
                ? Stamp.of(timeMs, at == to)
                : withOffset(timeMs, bytes, at, to);
    }

    private static long withOffset(long timeMs, byte[] bytes, int at, int to) {
        if (to - at != "+00:00".length() || bytes[at + 3] != ':' || (bytes[at] != '+' && bytes[at] != '-')) {
            return Stamp.UNREAD;
        }
        int hours = twoDigits(bytes, at + 1);
        int minutes = twoDigits(bytes, at + 4);
        if (hours < 0 || hours > 17 || minutes < 0 || minutes > 59) {
            return Stamp.UNREAD;
        }
        return Stamp.of(
                timeMs + (bytes[at] == '-' ? 1 : -1) * (hours * Times.HOUR_MS + minutes * Times.MINUTE_MS), false);
    }

    private boolean cacheDay(byte[] bytes, int from) {
        long month = Hashing.word(bytes, from);
        int day = twoDigits(bytes, from + 8);
        boolean sound = (bytes[from + 10] == 'T' || bytes[from + 10] == ' ')
                && ((month == cachedMonth && monthDays > 0) || cacheMonth(month))
                && day >= 1
                && day <= monthDays;
        cachedDay = sound ? Hashing.word(bytes, from + DAY_WORD) : NO_DAY;
        dayStartMs = monthStartMs + (day - 1) * Times.DAY_MS;
        return sound;
    }

    private boolean cacheMonth(long word) {
        long digits = word ^ ZERO_MONTH;
        long pairs = digits * 10 + (digits >>> 8);
        int year = (int) ((pairs & 0xFF) * 100 + (pairs >>> 16 & 0xFF));
        int month = (int) (pairs >>> 40 & 0xFF);
        if (!areDigits(digits, 0xFF0000FF00000000L)
                || year < Times.FIRST_YEAR
                || year > Times.LAST_YEAR
                || month < 1
                || month > 12) {
            return false;
        }
        LocalDate first = LocalDate.of(year, month, 1);
        cachedMonth = word;
        monthStartMs = first.toEpochDay() * Times.DAY_MS;
        monthDays = first.lengthOfMonth();
        return true;
    }

    /** Whether every byte is 0 to 9, and those under the mask, where separators stood, are 0. */
    private static boolean areDigits(long word, long separators) {
        return (((word | (word + 0x0606060606060606L)) & 0xF0F0F0F0F0F0F0F0L) | (word & separators)) == 0;
    }

    private static int twoDigits(byte[] bytes, int at) {
        return isDigit(bytes[at]) && isDigit(bytes[at + 1]) ? (bytes[at] - '0') * 10 + (bytes[at + 1] - '0') : -1;
    }

    private static boolean isDigit(byte letter) {
        return letter >= '0' && letter <= '9';
    }
}
