package io.offhook.input.mapped;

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
final class TimeFormat {
    private final String pattern;
    private final @Nullable DateTimeFormatter formatter;

    /** Takes a {@link DateTimeFormatter} pattern, {@code epoch-s} or {@code epoch-ms}. */
    TimeFormat(String pattern) {
        this.pattern = pattern;
        this.formatter = pattern.equals("epoch-s") || pattern.equals("epoch-ms")
                ? null
                : new DateTimeFormatterBuilder()
                        .parseCaseInsensitive()
                        .appendPattern(pattern)
                        .parseDefaulting(ChronoField.ERA, 1)
                        .toFormatter(Locale.US)
                        .withResolverStyle(ResolverStyle.STRICT);
    }

    String toIso(String value) {
        try {
            if (formatter == null) {
                long timeMs = new BigDecimal(value.matches("\\d{1,15}(\\.\\d{1,9})?") ? value : "")
                        .movePointRight(pattern.equals("epoch-s") ? 3 : 0)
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
