package io.offhook.input.time;

import java.math.BigDecimal;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.time.format.ResolverStyle;
import java.time.temporal.ChronoField;
import java.time.temporal.TemporalAccessor;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Rewrites a time from a mapping's pattern into ISO 8601. */
public final class TimeFormat {
    private final String pattern;
    private final @Nullable DateTimeFormatter formatter;

    /** Takes a {@link DateTimeFormatter} pattern, {@code epoch-s}, {@code epoch-ms} or {@code epoch-us}. */
    public TimeFormat(String pattern) {
        this.pattern = pattern;
        this.formatter = pattern.matches("epoch-[mu]?s")
                ? null
                : new DateTimeFormatterBuilder()
                        .parseCaseInsensitive()
                        .appendPattern(pattern)
                        .parseDefaulting(ChronoField.ERA, 1)
                        .toFormatter(Locale.US)
                        .withResolverStyle(ResolverStyle.STRICT);
    }

    public String pattern() {
        return pattern;
    }

    /** Empty if the value says that there is no time. */
    public String toIso(String value) {
        return TimeForms.isNever(value)
                ? ""
                : rewrite(pattern.contains("z") ? TimeForms.withOffsets(value, "GMT") : value);
    }

    /** Gives a {@link Stamp}. */
    public long read(String value) {
        String iso = toIso(value);
        return iso.isEmpty() ? Stamp.BLANK : TimeForms.read(iso, false);
    }

    /** By the pattern alone. */
    public String rewrite(String value) {
        try {
            if (formatter == null) {
                long timeMs = new BigDecimal(value.matches("\\d{1,16}(\\.\\d{1,9})?") ? value : "")
                        .movePointRight(pattern.equals("epoch-s") ? 3 : pattern.equals("epoch-ms") ? 0 : -3)
                        .longValue();
                return timeMs == 0 ? "" : Instant.ofEpochMilli(timeMs).toString();
            }
            TemporalAccessor time = formatter.parseBest(value, Instant::from, LocalDateTime::from);
            return time.toString();
        } catch (DateTimeException | NumberFormatException wrong) {
            throw new IllegalArgumentException("it does not fit the mapping's format " + pattern, wrong);
        }
    }
}
