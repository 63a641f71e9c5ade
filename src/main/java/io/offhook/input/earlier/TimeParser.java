package io.offhook.input.earlier;

import static java.util.Objects.requireNonNullElse;

import io.offhook.input.time.IsoTime;
import io.offhook.input.time.Stamp;
import io.offhook.model.call.Times;
import io.offhook.text.TypedValues;
import java.time.DateTimeException;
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

    private final IsoTime iso = new IsoTime();
    private boolean local;

    /** Whether the last time had no offset, so that its value is a clock reading and not an instant. */
    boolean wasLocal() {
        return local;
    }

    /** Reads {@code 2026-03-02T09:00:00}, with any fraction and offset; gives {@link Times#NONE} for other forms. */
    long parseIso(byte[] bytes, int from, int to) {
        long stamp = iso.read(bytes, from, to);
        local = Stamp.isLocal(stamp);
        return Stamp.isTime(stamp) ? Stamp.ms(stamp) : Times.NONE;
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
