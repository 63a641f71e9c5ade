package io.offhook.input.earlier;

import static java.util.Objects.requireNonNullElse;

import java.math.BigDecimal;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Rewrites the ways in which switches and databases write times into the forms that {@link TimeParser} reads. */
final class SwitchTimes {
    private static final Pattern EPOCH = Pattern.compile("(\\d{9,10})(?:\\.(\\d{1,9}))?|(\\d{12,13})|(\\d{15,16})");
    private static final Pattern COMPACT = Pattern.compile("((?:19|20|21)\\d{6})(\\d\\d)(\\d\\d)(\\d\\d)(\\.\\d+)?");
    private static final Pattern CISCO = Pattern.compile(
            "\\.?(\\d\\d:\\d\\d:\\d\\d(?:\\.\\d+)?) (\\S+) [A-Za-z]{3} ([A-Za-z]{3}) +(\\d{1,2}) (\\d{4})");
    private static final String WEEKDAY = "(?:[A-Za-z]{3} )?";
    private static final String MONTH_AND_DAY = "(?<month>[A-Za-z]{3}) (?<day>\\d{1,2})";
    private static final String CLOCK_AND_ZONE =
            "(?<clock>\\d\\d:\\d\\d:\\d\\d(?:\\.\\d+)?)(?<zone> (?!(?i:mon|tue|wed|thu|fri|sat|sun) )\\S+)?";
    private static final String YEAR = " (?<year>\\d{4})";

    /** Cisco's, ctime's and FreeRADIUS's. A star before Cisco's says that its clock has never been set by a server. */
    private static final List<Pattern> LOGGED = List.of(
            Pattern.compile("[*.]?" + CLOCK_AND_ZONE + " " + WEEKDAY + MONTH_AND_DAY + YEAR),
            Pattern.compile(WEEKDAY + MONTH_AND_DAY + " " + CLOCK_AND_ZONE + YEAR),
            Pattern.compile(WEEKDAY + MONTH_AND_DAY + YEAR + " " + CLOCK_AND_ZONE));

    private static final Pattern ZONE = Pattern.compile(
            "(?i)(?<![A-Za-z])(?:(AK|[ECMPH])([SD])T|(?:GMT|UTC)([+-])(\\d{1,2})(?::?(\\d\\d))?)(?![A-Za-z0-9])");
    private static final Pattern SLASHED = Pattern.compile("^(\\d{1,2})([-/])(\\d{1,2})(?=[-/]\\d)");
    private static final Map<String, Integer> STANDARD_HOURS =
            Map.of("E", -5, "C", -6, "M", -7, "P", -8, "AK", -9, "H", -10);

    private SwitchTimes() {}

    /** Puts the parts of a time from a log or a detail file in the order that {@link TimeParser} reads. */
    static String fromLogged(String value) {
        if (value.chars().filter(character -> character == ' ').count() < 3) {
            return value;
        }
        String spaced = value.replaceAll(" +", " ");
        for (Pattern form : LOGGED) {
            Matcher time = form.matcher(spaced);
            if (time.matches()) {
                String zone = requireNonNullElse(time.group("zone"), "");
                return time.group("month") + " " + time.group("day") + ", " + time.group("year") + " "
                        + time.group("clock") + zone;
            }
        }
        return value;
    }

    static String rewrite(String value, boolean dayFirst) {
        Matcher epoch = EPOCH.matcher(value);
        if (epoch.matches()) {
            return Instant.ofEpochMilli(new BigDecimal(value)
                            .movePointRight(epoch.group(1) != null ? 3 : epoch.group(3) != null ? 0 : -3)
                            .longValue())
                    .toString();
        }
        Matcher compact = COMPACT.matcher(value);
        Matcher cisco = CISCO.matcher(value);
        String plain = compact.matches()
                ? compact.replaceFirst("$1T$2:$3:$4$5")
                : cisco.matches() ? cisco.replaceFirst("$3 $4, $5 $1 $2") : value;
        return withOffsets(dayFirst ? SLASHED.matcher(plain).replaceFirst("$3$2$1") : plain, "");
    }

    /** A zone's abbreviation names an offset: MST is UTC-7 in July too. */
    static String withOffsets(String value, String before) {
        return ZONE.matcher(value).replaceAll(zone -> {
            if (zone.group(1) == null) {
                return before
                        + "%s%02d:%s"
                                .formatted(
                                        zone.group(3),
                                        Integer.parseInt(zone.group(4)),
                                        requireNonNullElse(zone.group(5), "00"));
            }
            return before
                    + "%03d:00"
                            .formatted(STANDARD_HOURS.getOrDefault(zone.group(1).toUpperCase(Locale.ROOT), 0)
                                    + (zone.group(2).equalsIgnoreCase("D") ? 1 : 0));
        });
    }
}
