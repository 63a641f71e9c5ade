package io.offhook.input.row;

import static java.util.Objects.requireNonNull;

import io.offhook.input.cell.Cells;
import io.offhook.input.cell.RowSet;
import io.offhook.input.cell.Span;
import io.offhook.input.record.CallRecord;
import io.offhook.input.record.Reason;
import io.offhook.input.record.RecordSink;
import io.offhook.input.record.Refusal;
import io.offhook.input.time.Stamp;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A block of records in Offhook's own columns, as a plan fills them. A row is <em>open</em> until some step refuses or
 * ignores it, and the first that does decides. Reused from block to block.
 */
public final class Rows {
    /** Stands for the marks of a row that is a call by itself. */
    public static final long WHOLE_CALL = -1;

    private static final int COLUMNS = Column.values().length;
    private static final long OPEN = 0;
    private static final long IGNORED = 1;
    private static final long REFUSED = 2;

    public final Durations durations;

    /** By row, as in {@link CallRecord#asRow}, or {@link #WHOLE_CALL}. */
    public final long[] marks = new long[Cells.ROWS];

    private final long[][] cells = new long[COLUMNS][Cells.ROWS];
    private final long[] @Nullable [] stamps = new long[COLUMNS][];
    private final long[] lines = new long[Cells.ROWS];
    private final long[] bounds = new long[Cells.ROWS];
    private final long[] fates = new long[Cells.ROWS];
    private final @Nullable Refusal[] refusals = new Refusal[Cells.ROWS];
    private final RowSet open = new RowSet();
    private int count;
    private boolean someSettled;

    public Rows(Durations durations) {
        this.durations = durations;
    }

    public void clear() {
        count = 0;
        open.count = 0;
    }

    /** Adds a row for the record on a line, between two offsets of its chunk. */
    public void add(long line, int from, int to, @Nullable Refusal refusal) {
        int row = count++;
        lines[row] = line;
        bounds[row] = Span.of(from, to);
        fates[row] = OPEN;
        open.rows[open.count++] = row;
        if (refusal != null) {
            settle(row, REFUSED, refusal);
        }
    }

    public int count() {
        return count;
    }

    /** A column's trimmed {@link Span}s, by row. */
    public long[] cells(Column column) {
        return cells[column.ordinal()];
    }

    /** Makes room for the {@link Stamp}s of a column whose times a mapping's format reads. Those that it leaves must be unread. */
    public long[] addStamps(Column column) {
        long[] added = new long[Cells.ROWS];
        Arrays.fill(added, Stamp.UNREAD);
        stamps[column.ordinal()] = added;
        return added;
    }

    long @Nullable [] stamps(Column column) {
        return stamps[column.ordinal()];
    }

    boolean hasStamp(Column column, int row) {
        long[] read = stamps(column);
        return read != null && read[row] != Stamp.UNREAD;
    }

    /** The open rows. The set must not be changed. */
    public RowSet open() {
        if (someSettled) {
            open.keep(fates, OPEN, true);
            someSettled = false;
        }
        return open;
    }

    boolean isOpen(int row) {
        return fates[row] == OPEN;
    }

    public void ignore(int row) {
        settle(row, IGNORED, null);
    }

    public void refuse(int row, Reason reason, String message) {
        settle(row, REFUSED, Refusal.of(reason, message));
    }

    private void settle(int row, long fate, @Nullable Refusal refusal) {
        if (isOpen(row)) {
            fates[row] = fate;
            refusals[row] = refusal;
            someSettled = true;
        }
    }

    void announce(int row, RecordSink sink) {
        sink.at(lines[row], Span.from(bounds[row]), Span.to(bounds[row]));
    }

    void reportSettled(int row, RecordSink sink) {
        if (fates[row] == IGNORED) {
            sink.onIgnored("filtered out by the mapping");
        } else {
            sink.onRefused(requireNonNull(refusals[row]));
        }
    }
}
