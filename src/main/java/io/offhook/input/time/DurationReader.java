package io.offhook.input.time;

import io.offhook.input.cell.Memo;
import io.offhook.input.cell.RowText;
import io.offhook.input.cell.Span;
import io.offhook.text.TypedValues;

/** Reads a column of durations. Plain decimals are read in place, and what {@link DurationUnit} makes of the rest is remembered. */
public final class DurationReader {
    /** The cell is a database's word for no value. */
    public static final long NONE = -1;

    /** With a longer number, the arithmetic could overflow. */
    private static final int LONGEST_DECIMAL = 12;

    /** Every second of nine hours. */
    private static final int MOST_VALUES = 1 << 15;

    private final DurationUnit unit;
    private final RowText text;
    private final Memo known = new Memo(MOST_VALUES);

    public DurationReader(DurationUnit unit, RowText text) {
        this.unit = unit;
        this.text = text;
    }

    /** Gives milliseconds or {@link #NONE}, or throws an {@link IllegalArgumentException} that names the cause. */
    public long read(long cell) {
        long ms = unit == DurationUnit.CLOCK || Span.length(cell) > LONGEST_DECIMAL ? Memo.UNKNOWN : decimalMs(cell);
        ms = ms == Memo.UNKNOWN ? known.get(text.bytes(), cell) : ms;
        if (ms == Memo.UNKNOWN) {
            ms = TypedValues.isNull(text.text(cell)) ? NONE : unit.read(text.text(cell));
            known.put(text.bytes(), cell, ms);
        }
        return ms;
    }

    private long decimalMs(long cell) {
        byte[] bytes = text.bytes();
        long digits = 0;
        long divisor = 0;
        for (int at = Span.from(cell); at < Span.to(cell); at++) {
            if (bytes[at] >= '0' && bytes[at] <= '9') {
                digits = digits * 10 + (bytes[at] - '0');
                divisor *= 10;
            } else if (bytes[at] == '.' && divisor == 0 && at > Span.from(cell)) {
                divisor = 1;
            } else {
                return Memo.UNKNOWN;
            }
        }
        long ms = digits * unit.unitMs();
        return Math.min(divisor == 0 ? ms : ms / divisor, DurationUnit.LONGEST_MS);
    }
}
