package io.offhook.input.time;

import static java.util.Objects.requireNonNullElse;

import io.offhook.model.call.Times;
import io.offhook.text.TypedValues;
import java.math.BigDecimal;
import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Every form of a time that needs no {@code format}. It is slow, so {@link LearntTimes} asks it only about once an hour. */
public final class TimeForms {
    private static final Pattern NEVER = Pattern.compile(
            "(?i)null|\\\\N|none|nil|0+(\\.0+)?|(0000-00-00|0001-01-01|1899-12-30|1900-01-01)([T ].*)?|(1970-01-01|1969-12-31)([T ]\\d\\d:[03]0:00\\b.*)?|.* (Jan +0?1 1970|Dec 31 1969)");

    /** Seconds, milliseconds or microseconds. */
    private static final Pattern EPOCH = Pattern.compile("(\\d{9,10})(?:\\.\\d{1,9})?|(\\d{12,13})|\\d{15,16}");

    private static final Pattern ZONE_NAME = Pattern.compile(
            "(?i)(?<![A-Z])(?:(AK|[ECMPH])([SD])T|(?:GMT|UTC)([+-])(\\d{1,2})(?::?(\\d\\d))?)(?![A-Z0-9])");

    private static final Map<String, Integer> STANDARD_HOURS =
            Map.of("E", -5, "C", -6, "M", -7, "P", -8, "AK", -9, "H", -10);

    private static final String FRACTION = "(?<fraction>\\d{1,12})";
    private static final String CLOCK =
            "(?<hour>\\d{1,2}):(?<minute>\\d\\d)(?::(?<second>\\d\\d)(?:[.,]" + FRACTION + ")?)?";
    private static final String PACKED_CLOCK = "(?<hour>\\d\\d)(?<minute>\\d\\d)(?<second>\\d\\d)";
    private static final String LOGGED_CLOCK =
            "(?<hour>\\d\\d):(?<minute>\\d\\d):(?<second>\\d\\d)(?:\\." + FRACTION + ")?";
    private static final String HALF = "(?:(?<half>[AP])\\.?M\\.?)?";
    private static final String ZONE = "(?<zone>Z|UTC|GMT|[+-]\\d\\d(?::?\\d\\d)?|" + ZONE_NAME.pattern() + ")?";
    private static final String LOGGED_ZONE = " +(?=\\S)" + HALF + ZONE + "(?<=\\S)";
    private static final String ANY_WEEKDAY = "(?:[A-Z]{3} +)?";
    private static final String MONTH_AND_DAY = "(?<date>[A-Z]{3} +\\d{1,2})";
    private static final String YEAR = " +(?<year>\\d{4})";

    /** Each has the same groups, of which those that it has no use for are empty. The year is part of the date, or apart. */
    private static final List<Pattern> FORMS = Stream.of(
                    // 20260302090000
                    "(?<date>(?:19|20|21)\\d{6})" + PACKED_CLOCK + "(?:\\." + FRACTION + ")?"
                            + lacks("half", "zone", "year"),
                    // 20260302T090000Z
                    "(?<date>\\d{8})(?-i:T)" + PACKED_CLOCK + "(?:[.,]" + FRACTION + ")? ?" + HALF + " ?" + ZONE
                            + lacks("year"),
                    // 09:00:00.320 UTC Mon Mar 02 2026, from Cisco. A star before it says that no server has set the
                    // clock.
                    "[*.]?" + LOGGED_CLOCK + "(?:" + LOGGED_ZONE + " +" + ANY_WEEKDAY
                            + "| +(?:(?:mon|tue|wed|thu|fri|sat|sun) +)?)" + MONTH_AND_DAY + YEAR,
                    // Mon Mar 2 09:00:00 2026, from C's ctime
                    ANY_WEEKDAY + MONTH_AND_DAY + " +" + LOGGED_CLOCK + "(?:" + LOGGED_ZONE + ")?" + YEAR,
                    // Mar 2 2026 09:00:00 MST, from FreeRADIUS
                    ANY_WEEKDAY + MONTH_AND_DAY + YEAR + " +" + LOGGED_CLOCK + "(?:" + LOGGED_ZONE + ")?",
                    // Any date that people type, and then a clock: 3/2/2026 9:00:00 AM
                    "(?<date>.{6,20}?)(?:T|,? +)" + CLOCK + " ?" + HALF + " ?" + ZONE + lacks("year"))
            .map(form -> Pattern.compile(form, Pattern.CASE_INSENSITIVE))
            .toList();

    private static final Pattern DAY_AND_MONTH = Pattern.compile("^(\\d{1,2})([-/])(\\d{1,2})(?=[-/]\\d)");
    private static final Pattern SPACES = Pattern.compile(" +");
    private static final Pattern FROM_A_SPREADSHEET = Pattern.compile("\\d{5}([.,]\\d+)?|\\d\\d:\\d\\d\\.\\d");

    private TimeForms() {}

    private static String lacks(String... groups) {
        return "(?:(?<" + String.join(">)(?<", groups) + ">)){0}";
    }

    /** Whether it is a way of writing that there is no time. */
    public static boolean isNever(String value) {
        return NEVER.matcher(value).matches();
    }

    /**
     * Gives a {@link Stamp}, or throws an {@link IllegalArgumentException} that names the cause.
     *
     * @param dayFirst whether 02/03/2026 is in March
     */
    public static long read(String value, boolean dayFirst) {
        if (isNever(value)) {
            return Stamp.NEVER;
        }
        Matcher epoch = EPOCH.matcher(value);
        if (epoch.matches()) {
            int places = epoch.group(1) != null ? 3 : epoch.group(2) != null ? 0 : -3;
            long timeMs = new BigDecimal(value).movePointRight(places).longValue();
            requireYear(LocalDate.ofEpochDay(timeMs / Times.DAY_MS).getYear());
            return Stamp.of(timeMs, false);
        }
        for (Pattern form : FORMS) {
            Matcher parts = form.matcher(value);
            if (parts.matches()) {
                return read(value, parts, dayFirst);
            }
        }
        throw new IllegalArgumentException(
                FROM_A_SPREADSHEET.matcher(value).matches()
                        ? "a spreadsheet has replaced the time; format the column as text and export it again"
                        : "write a time as 2026-03-02T09:00:00, with or without an offset, or give its pattern as 'format' in a mapping");
    }

    /** A time in either order of day and month, or {@link Times#NONE}. It is good only for comparing, since it knows no zone. */
    public static long readAsUtc(String value) {
        if (value.length() < "772470800".length() || value.length() > 60) {
            return Times.NONE;
        }
        for (boolean dayFirst : new boolean[] {false, true}) {
            try {
                long stamp = read(value, dayFirst);
                return Stamp.isTime(stamp) ? Stamp.ms(stamp) : Times.NONE;
            } catch (IllegalArgumentException unread) {
                // It may be day-first, or no time at all.
            }
        }
        return Times.NONE;
    }

    private static long read(String value, Matcher parts, boolean dayFirst) {
        if (parts.group("second") == null && Character.toUpperCase(value.charAt(parts.start("hour") - 1)) != 'T') {
            throw new IllegalArgumentException(
                    "it has no seconds, as when a spreadsheet drops them; export it with seconds");
        }
        try {
            LocalDateTime time = date(parts.group("date"), parts.group("year"), dayFirst)
                    .atTime(
                            hour(Integer.parseInt(parts.group("hour")), parts.group("half")),
                            Integer.parseInt(parts.group("minute")),
                            Integer.parseInt(requireNonNullElse(parts.group("second"), "0")));
            requireYear(time.getYear());
            String zone = parts.group("zone");
            int ms = Integer.parseInt((requireNonNullElse(parts.group("fraction"), "") + "000").substring(0, 3));
            return Stamp.of(time.toEpochSecond(offset(requireNonNullElse(zone, "Z"))) * 1000 + ms, zone == null);
        } catch (DateTimeException impossible) {
            throw new IllegalArgumentException("no such time of day or offset", impossible);
        }
    }

    private static LocalDate date(String date, @Nullable String yearApart, boolean dayFirst) {
        if (yearApart != null) {
            return TypedValues.date(SPACES.matcher(date).replaceAll(" ") + ", " + yearApart);
        }
        return TypedValues.date(dayFirst ? DAY_AND_MONTH.matcher(date).replaceFirst("$3$2$1") : date);
    }

    private static int hour(int shown, @Nullable String half) {
        if (half == null) {
            return shown;
        }
        return shown > 12 ? -1 : shown % 12 + (half.equalsIgnoreCase("P") ? 12 : 0);
    }

    private static void requireYear(int year) {
        if (year < Times.FIRST_YEAR || year > Times.LAST_YEAR) {
            throw new IllegalArgumentException(
                    "its year is not between " + Times.FIRST_YEAR + " and " + Times.LAST_YEAR);
        }
    }

    private static ZoneOffset offset(String zone) {
        String offset = withOffsets(zone, "");
        return Character.isLetter(offset.charAt(0)) ? ZoneOffset.UTC : ZoneOffset.of(offset);
    }

    /** Replaces each zone's abbreviation by the offset that it names, behind a prefix: MST is UTC-7 in July too. */
    static String withOffsets(String value, String prefix) {
        return ZONE_NAME.matcher(value).replaceAll(zone -> prefix + offsetNamedBy(zone));
    }

    private static String offsetNamedBy(MatchResult zone) {
        if (zone.group(1) == null) {
            return zone.group(3) + twoDigits(Integer.parseInt(zone.group(4))) + ":"
                    + requireNonNullElse(zone.group(5), "00");
        }
        int hours = STANDARD_HOURS.getOrDefault(zone.group(1).toUpperCase(Locale.ROOT), 0)
                + (zone.group(2).equalsIgnoreCase("D") ? 1 : 0);
        return "-" + twoDigits(-hours) + ":00";
    }

    private static String twoDigits(int number) {
        return (number < 10 ? "0" : "") + number;
    }
}
