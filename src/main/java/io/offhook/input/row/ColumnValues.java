package io.offhook.input.row;

import io.offhook.input.cell.Cells;
import io.offhook.input.cell.RowSet;
import io.offhook.input.cell.RowText;
import io.offhook.input.cell.Span;
import io.offhook.input.record.Side;
import io.offhook.input.record.Signal;
import io.offhook.input.time.IsoTime;
import io.offhook.input.time.LearntTimes;
import io.offhook.input.time.Stamp;
import io.offhook.input.time.TimeForms;
import io.offhook.model.call.AttachedNumber;
import io.offhook.model.call.Direction;
import io.offhook.model.call.Hashing;
import io.offhook.model.call.PhoneNumber;
import io.offhook.model.call.Times;
import io.offhook.model.network.ZoneClock;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Converts a block's cells a column at a time, in place and without allocating. It refuses nothing: a value that is not in
 * a usual form is left unread, for {@link CellValues}.
 */
final class ColumnValues {
    static final long UNREAD = -1;

    /** For a whole number or a choice. An empty phone number or id is 0, and an empty time {@link Times#NONE}. */
    static final long EMPTY = -2;

    static final Direction[] DIRECTIONS = Direction.values();
    static final Signal[] SIGNALS = Signal.written();
    static final Side[] SENDERS = {Side.OFFICE, Side.CARRIER};

    private static final Column[] COLUMNS = Column.values();
    private static final long[] NO_CELLS = new long[Cells.ROWS];

    /** As in +1 and ten digits. Anything longer may have something attached, even if ten digits are left without it. */
    private static final int LONGEST_PLAIN_NUMBER = 12;

    /** Fewer digits than this have nothing attached, as in a JIP or 911. */
    private static final int LOCAL_NUMBER = 7;

    private final RowText text;
    private final Rows rows;
    private final RowPlaces places;
    private final IsoTime iso = new IsoTime();
    private final LearntTimes otherTimes;
    private final Choices directions = new Choices(DIRECTIONS);
    private final Choices signals = new Choices(SIGNALS);
    private final Choices senders = new Choices(SENDERS);
    private final RowSet filled = new RowSet();

    /** By column, then row. */
    private final long[] values = new long[COLUMNS.length * Cells.ROWS];

    private final long[] whenEmpty = new long[values.length];
    private final long[] idLows = new long[Cells.ROWS];

    ColumnValues(RowText text, Rows rows, RowPlaces places, boolean dayFirst) {
        this.places = places;
        this.text = text;
        this.rows = rows;
        this.otherTimes = new LearntTimes(value -> TimeForms.read(value, dayFirst));
        for (Column column : COLUMNS) {
            Arrays.fill(whenEmpty, start(column), start(column) + Cells.ROWS, whenEmpty(column));
        }
    }

    private static long whenEmpty(Column column) {
        return switch (column) {
            case SEIZED, ACKNOWLEDGED, ANSWERED, RELEASED, TIME -> Times.NONE;
            case CIRCUIT, CARRIER, OLI, DIRECTION, EVENT, SENDER -> EMPTY;
            default -> 0;
        };
    }

    private static int start(Column column) {
        return column.ordinal() * Cells.ROWS;
    }

    long value(Column column, int row) {
        return values[start(column) + row];
    }

    /** The other half of an id's hash. */
    long idLow(int row) {
        return idLows[row];
    }

    void read(RowSet open) {
        for (Column column : COLUMNS) {
            long[] cells = rows.cells(column);
            int start = start(column);
            System.arraycopy(whenEmpty, start, values, start, rows.count());
            if (!Arrays.equals(cells, 0, rows.count(), NO_CELLS, 0, rows.count())) {
                read(column, cells, start, open);
            }
        }
    }

    private void read(Column column, long[] cells, int start, RowSet open) {
        if (column == Column.END_OFFICE || column == Column.TRUNK_GROUP || column == Column.FEATURES) {
            return;
        }
        filled.copy(open).keep(cells, false);
        switch (column) {
            case ID -> readIds(cells, start);
            case SEIZED, ACKNOWLEDGED, ANSWERED, RELEASED, TIME -> readTimes(cells, rows.stamps(column), start);
            case CIRCUIT, CARRIER, OLI -> readWholes(cells, start);
            case DIRECTION -> readChoices(cells, directions, start);
            case EVENT -> readChoices(cells, signals, start);
            case SENDER -> readChoices(cells, senders, start);
            default -> readNumbers(cells, start);
        }
    }

    /** Leading zeros are dropped, as a spreadsheet would drop them. */
    private void readIds(long[] cells, int start) {
        byte[] bytes = text.bytes();
        for (int i = 0; i < filled.count; i++) {
            int row = filled.rows[i];
            int from = Span.from(cells[row]);
            int to = Span.to(cells[row]);
            while (bytes[from] == '0' && to - from > 1) {
                from++;
            }
            values[start + row] = Hashing.high(bytes, from, to);
            idLows[row] = Hashing.low(bytes, from, to);
        }
    }

    private void readTimes(long[] cells, long @Nullable [] byFormat, int start) {
        for (int i = 0; i < filled.count; i++) {
            int row = filled.rows[i];
            long stamp = stamp(cells[row], byFormat == null ? Stamp.UNREAD : byFormat[row]);
            if (!Stamp.isTime(stamp)) {
                values[start + row] = stamp == Stamp.UNREAD ? UNREAD : Times.NONE;
            } else if (Stamp.isLocal(stamp)) {
                long timeMs = places.clock(row).sole(Stamp.ms(stamp));
                values[start + row] = timeMs == ZoneClock.IN_DOUBT ? UNREAD : timeMs;
            } else {
                values[start + row] = Stamp.ms(stamp);
            }
        }
    }

    /** What a time says, before any zone is chosen for it. */
    long stamp(Column column, int row) {
        long[] byFormat = rows.stamps(column);
        return stamp(rows.cells(column)[row], byFormat == null ? Stamp.UNREAD : byFormat[row]);
    }

    private long stamp(long cell, long byFormat) {
        long stamp = byFormat == Stamp.UNREAD ? iso.read(text.bytes(), Span.from(cell), Span.to(cell)) : byFormat;
        return stamp == Stamp.UNREAD ? otherTimes.read(text.bytes(), cell) : stamp;
    }

    private void readWholes(long[] cells, int start) {
        for (int i = 0; i < filled.count; i++) {
            int row = filled.rows[i];
            long digits = text.digits(cells[row]);
            values[start + row] = digits == RowText.NOT_DIGITS ? UNREAD : digits;
        }
    }

    private void readChoices(long[] cells, Choices choices, int start) {
        for (int i = 0; i < filled.count; i++) {
            int row = filled.rows[i];
            values[start + row] = choices.find(text, cells[row]);
        }
    }

    private void readNumbers(long[] cells, int start) {
        byte[] bytes = text.bytes();
        for (int i = 0; i < filled.count; i++) {
            int row = filled.rows[i];
            long cell = cells[row];
            long number = PhoneNumber.parseUsual(bytes, Span.from(cell), Span.to(cell));
            values[start + row] = PhoneNumber.isPlain(number) ? number : closerLook(cell);
        }
    }

    private long closerLook(long cell) {
        if (Span.length(cell) <= LONGEST_PLAIN_NUMBER) {
            long typed = PhoneNumber.parse(text.bytes(), Span.from(cell), Span.to(cell));
            if (PhoneNumber.isPlain(typed)
                    || (Span.length(cell) < LOCAL_NUMBER && text.digits(cell) != RowText.NOT_DIGITS)) {
                return typed;
            }
        }
        long number = AttachedNumber.evidentIn(text.bytes(), Span.from(cell), Span.to(cell));
        return number == PhoneNumber.BLANK ? UNREAD : number;
    }
}
