package io.offhook.input.mapped;

import io.offhook.model.call.Times;
import io.offhook.text.TypedValues;
import java.math.BigDecimal;

/** The units in which CDRs give durations. */
enum DurationUnit {
    MS("ms", 1),
    CENTISECONDS("10ms", 10),
    TENTHS("100ms", 100),
    SECONDS("s", 1000),
    MINUTES("min", 60_000),
    CLOCK("h:mm:ss", 1000);

    private final String label;
    private final long unitMs;

    DurationUnit(String label, long unitMs) {
        this.label = label;
        this.unitMs = unitMs;
    }

    /** Whether it looks like a clock's reading that a spreadsheet has turned into a fraction of a day. */
    boolean isFractionOfDay(String value) {
        return this == CLOCK && value.matches("0?[.,]\\d*[1-9]\\d*|\\d[.,]\\d+[eE]-\\d+");
    }

    long toMs(String value) {
        String[] parts = this == CLOCK ? value.split(":", 3) : new String[] {value};
        BigDecimal amount = BigDecimal.ZERO;
        for (String part : parts) {
            amount = amount.multiply(BigDecimal.valueOf(60)).add(TypedValues.decimal(part));
        }
        return amount.multiply(BigDecimal.valueOf(unitMs))
                .min(BigDecimal.valueOf(1000 * Times.DAY_MS))
                .longValue();
    }

    @Override
    public String toString() {
        return label;
    }
}
