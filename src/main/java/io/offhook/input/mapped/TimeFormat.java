package io.offhook.input.mapped;

import io.offhook.input.edition.EditionRules;
import io.offhook.input.row.SwitchTimes;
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

    /** Takes a {@link DateTimeFormatter} pattern, {@code epoch-s}, {@code epoch-ms} or {@code epoch-us}. */
    TimeFormat(String pattern) {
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

    String toIso(String value, EditionRules rules) {
        if (rules.readsSwitchTimes() && SwitchTimes.isNever(value)) {
            return "";
        }
        try {
            if (formatter == null) {
                long timeMs = new BigDecimal(value.matches("\\d{1,16}(\\.\\d{1,9})?") ? value : "")
                        .movePointRight(pattern.equals("epoch-s") ? 3 : pattern.equals("epoch-ms") ? 0 : -3)
                        .longValue();
                return timeMs == 0 ? "" : Instant.ofEpochMilli(timeMs).toString();
            }
            TemporalAccessor time = formatter.parseBest(
                    rules.readsSwitchTimes() && pattern.contains("z") ? SwitchTimes.withOffsets(value, "GMT") : value,
                    Instant::from,
                    LocalDateTime::from);
            return time.toString();
        } catch (DateTimeException | NumberFormatException wrong) {
            throw new IllegalArgumentException("it does not fit the mapping's format " + pattern, wrong);
        }
    }
}
