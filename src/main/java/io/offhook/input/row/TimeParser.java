package io.offhook.input.row;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.util.Objects.requireNonNullElse;

import io.offhook.model.call.Hashing;
import io.offhook.model.call.Times;
import io.offhook.text.TypedValues;
import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads times: ISO 8601 without allocating, and the forms people type more slowly. One thread. */
final class TimeParser {
    private static final Pattern TYPED = Pattern.compile(
            "(?i)(?<date>.{6,20}?)(?<gap>T|,? +)(?<hour>\\d{1,2}):(?<minute>\\d\\d)(?::(?<second>\\d\\d)(?:[.,](?<fraction>\\d{1,12}))?)?"
                    + " ?(?:(?<half>[AP])\\.?M\\.?)? ?(?<offset>Z|UTC|GMT|[+-]\\d\\d(?::?\\d\\d)?)?");
    private static final Pattern BASIC = Pattern.compile("^(\\d{8})T(\\d\\d)(\\d\\d)(\\d\\d)");
    private static final int SECONDS_END = "2026-03-02T09:00:00".length();
    private static final int USUAL_END = "2026-03-02T09:00:00.000Z".length();
    private static final long ZERO_TAIL = Hashing.word(":00.000Z".getBytes(US_ASCII), 0);
    private static final long ZERO_CLOCK = Hashing.word("00:00:00".getBytes(US_ASCII), 0);
    private static final long ZERO_MONTH = Hashing.word("0000-00-".getBytes(US_ASCII), 0);

    private long cachedMonth;
    private long monthStartMs;
    private int monthDays;
    private boolean local;

    /** Whether the last time had no offset, so that its value is a clock reading and not an instant. */
    boolean wasLocal() {
        return local;
    }

    /** Reads {@code 2026-03-02T09:00:00}, with any fraction and offset; gives {@link Times#NONE} for other forms. */
    long parseIso(byte[] bytes, int from, int to) {
        if (to - from < SECONDS_END || (bytes[from + 10] != 'T' && bytes[from + 10] != ' ')) {
            return Times.NONE;
        }
        long month = Hashing.word(bytes, from);
        if ((month != cachedMonth || monthDays == 0) && !cacheMonth(month)) {
            return Times.NONE;
        }
        int day = twoDigits(bytes, from + 8);
        long clock = Hashing.word(bytes, from + 11) ^ ZERO_CLOCK;
        long pairs = clock * 10 + (clock >>> 8);
        long hour = pairs & 0xFF;
        long minute = pairs >>> 24 & 0xFF;
        long second = pairs >>> 48 & 0xFF;
        if (!areDigits(clock, 0x0000FF0000FF0000L)
                || day < 1
                || day > monthDays
                || hour > 23
                || minute > 59
                || second > 59) {
            return Times.NONE;
        }
        long timeMs = monthStartMs + (day - 1) * Times.DAY_MS + ((hour * 60 + minute) * 60 + second) * 1000;
        long tail = to - from == USUAL_END ? Hashing.word(bytes, from + USUAL_END - Long.BYTES) ^ ZERO_TAIL : -1;
        if (areDigits(tail, 0xFF000000FF0000FFL)) {
            local = false;
            return timeMs + (tail >>> 32 & 0xFF) * 100 + (tail >>> 40 & 0xFF) * 10 + (tail >>> 48 & 0xFF);
        }
        return withFractionAndOffset(timeMs, bytes, from + SECONDS_END, to);
    }

    private long withFractionAndOffset(long secondMs, byte[] bytes, int from, int to) {
        long timeMs = secondMs;
        int at = from;
        if (at + 1 < to && bytes[at] == '.' && isDigit(bytes[at + 1])) {
            int weight = 100;
            for (at++; at < to && isDigit(bytes[at]); at++) {
                timeMs += (long) weight * (bytes[at] - '0');
                weight /= 10;
            }
        }
        local = at == to;
        return local || (at == to - 1 && bytes[at] == 'Z') ? timeMs : withOffset(timeMs, bytes, at, to);
    }

    private static long withOffset(long timeMs, byte[] bytes, int at, int to) {
        if (to - at != "+00:00".length() || bytes[at + 3] != ':' || (bytes[at] != '+' && bytes[at] != '-')) {
            return Times.NONE;
        }
        int hours = twoDigits(bytes, at + 1);
        int minutes = twoDigits(bytes, at + 4);
        if (hours < 0 || hours > 17 || minutes < 0 || minutes > 59) {
            return Times.NONE;
        }
        return timeMs + (bytes[at] == '-' ? 1 : -1) * (hours * Times.HOUR_MS + minutes * Times.MINUTE_MS);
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

    /** Reads any accepted form, or throws an {@link IllegalArgumentException} that names the cause. */
    long parseTyped(String value) {
        Matcher parts = TYPED.matcher(BASIC.matcher(value).replaceFirst("$1T$2:$3:$4"));
        if (!parts.matches()) {
            throw new IllegalArgumentException(
                    value.matches("\\d{5}([.,]\\d+)?|\\d\\d:\\d\\d\\.\\d")
                            ? "a spreadsheet has replaced the time; format the column as text and export it again"
                            : "write a time as 2026-03-02T09:00:00, with or without an offset, or give its pattern as 'format' in a mapping");
        }
        if (parts.group("second") == null && !parts.group("gap").equalsIgnoreCase("T")) {
            throw new IllegalArgumentException(
                    "it has no seconds, as when a spreadsheet drops them; export it with seconds");
        }
        try {
            LocalDateTime time = TypedValues.date(parts.group("date"))
                    .atTime(
                            hour(Integer.parseInt(parts.group("hour")), parts.group("half")),
                            Integer.parseInt(parts.group("minute")),
                            Integer.parseInt(requireNonNullElse(parts.group("second"), "0")));
            if (time.getYear() < Times.FIRST_YEAR || time.getYear() > Times.LAST_YEAR) {
                throw new IllegalArgumentException(
                        "its year is not between " + Times.FIRST_YEAR + " and " + Times.LAST_YEAR);
            }
            String offset = parts.group("offset");
            local = offset == null;
            ZoneOffset zone =
                    offset == null || Character.isLetter(offset.charAt(0)) ? ZoneOffset.UTC : ZoneOffset.of(offset);
            return time.toEpochSecond(zone) * 1000
                    + Integer.parseInt((requireNonNullElse(parts.group("fraction"), "") + "000").substring(0, 3));
        } catch (DateTimeException impossible) {
            throw new IllegalArgumentException("no such time of day or offset", impossible);
        }
    }

    private static int hour(int shown, @Nullable String half) {
        if (half == null) {
            return shown;
        }
        return shown > 12 ? -1 : shown % 12 + (half.equalsIgnoreCase("P") ? 12 : 0);
    }
}
