package io.offhook.input.row;

import io.offhook.input.cell.Span;
import io.offhook.input.record.CallRecord;
import io.offhook.input.time.Stamp;
import java.util.Arrays;

/** One record in Offhook's own columns, as a plan has filled them. Reused from record to record. */
public final class Row {
    /** Stands for the marks of a row that is a call by itself. */
    public static final long WHOLE_CALL = -1;

    /** The trimmed {@link Span} of each column, by its ordinal. */
    public final long[] cells = new long[Column.values().length];

    /** The {@link Stamp} of each time that a mapping's format has read already. */
    public final long[] stamps = new long[Column.values().length];

    public final Durations durations;

    /** As in {@link CallRecord#asRow}, or {@link #WHOLE_CALL}. */
    public long marks = WHOLE_CALL;

    public Row(Durations durations) {
        this.durations = durations;
        Arrays.fill(stamps, Stamp.UNREAD);
    }

    public long cell(Column column) {
        return cells[column.ordinal()];
    }

    public void set(Column column, long span) {
        cells[column.ordinal()] = span;
    }

    public boolean isEmpty(Column column) {
        return Span.isEmpty(cell(column));
    }
}
