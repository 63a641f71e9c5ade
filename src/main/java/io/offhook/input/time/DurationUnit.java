package io.offhook.input.time;

import io.offhook.model.call.Times;
import io.offhook.text.TypedValues;
import java.math.BigDecimal;
import java.util.regex.Pattern;

/** The units in which CDRs give durations. */
public enum DurationUnit {
    MS("ms", 1),
    CENTISECONDS("10ms", 10),
    TENTHS("100ms", 100),
    SECONDS("s", 1000),
    MINUTES("min", 60_000),
    CLOCK("h:mm:ss", 1000);

    /** Anything longer is cut to this, which is still far too long for a call. */
    public static final long LONGEST_MS = 1000 * Times.DAY_MS;

    private static final Pattern FRACTION_OF_A_DAY = Pattern.compile("0?[.,]\\d*[1-9]\\d*|\\d[.,]\\d+[eE]-\\d+");

    private final String label;
    private final long unitMs;

    DurationUnit(String label, long unitMs) {
        this.label = label;
        this.unitMs = unitMs;
    }

    /** As {@link #toMs}, but refuses what a spreadsheet has spoilt. */
    public long read(String value) {
        if (this == CLOCK && FRACTION_OF_A_DAY.matcher(value).matches()) {
            throw new IllegalArgumentException(
                    "a spreadsheet has made it a fraction of a day; format the column as h:mm:ss");
        }
        return toMs(value);
    }

    public long unitMs() {
        return unitMs;
    }

    public long toMs(String value) {
        String[] parts = this == CLOCK ? value.split(":", 3) : new String[] {value};
        BigDecimal amount = BigDecimal.ZERO;
        for (String part : parts) {
            amount = amount.multiply(BigDecimal.valueOf(60)).add(TypedValues.decimal(part));
        }
        return amount.multiply(BigDecimal.valueOf(unitMs))
                .min(BigDecimal.valueOf(LONGEST_MS))
                .longValue();
    }

    @Override
    public String toString() {
        return label;
    }
}
