package io.offhook.input.row;

import io.offhook.input.chunk.Chunk;
import io.offhook.input.frame.BillingScope;
import io.offhook.input.frame.Lines;
import io.offhook.input.record.CallRecord;
import io.offhook.input.record.RecordSink;
import io.offhook.input.record.Setup;
import io.offhook.input.record.Side;
import io.offhook.input.record.SupervisionEvent;
import io.offhook.model.call.Carrier;
import io.offhook.model.call.Direction;
import io.offhook.model.call.Hashing;
import io.offhook.model.call.PhoneNumber;
import io.offhook.model.call.Times;
import io.offhook.model.network.TrunkGroup;
import io.offhook.model.network.ZoneClock;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Reads the CSV rows of one header in a single pass, so long as every cell is sound and in its usual form. It converts each
 * cell where it finds it, and refuses nothing: any other row is left to {@link RowReader}, which would give the same
 * result for these too. One thread.
 */
public final class PlainRowReader {
    public static final int UNUSUAL = -1;

    /** A cell is read in whole words, so this many bytes of the array must follow its start. */
    private static final int READ_AHEAD = 48;

    private static final long TOP_BITS = 0x8080808080808080L;

    private static final long ONES = Lines.everyByte((char) 1);

    /** Taken from an ASCII byte, this sets its top bit if the byte is a quote, a space or the like. */
    private static final long BELOW_STOPS = Lines.everyByte('#');

    private static final long ZEROS = Lines.everyByte('0');
    private static final int TEN_DIGITS = 10;

    private static final int TEXT = 0;
    private static final int TIME = 1;
    private static final int NUMBER = 2;
    private static final int WHOLE = 3;
    private static final int CHOICE = 4;
    private static final int ONLY_EMPTY = 5;

    private final BillingScope scope;
    private final ZoneClock[] clocks;
    private final long delimiters;
    private final Cell[] cells;
    private final int cellsUpToGroup;
    private final TimeParser timeParser = new TimeParser();
    private final CallRecord call = new CallRecord();
    private final SupervisionEvent event = new SupervisionEvent();

    /** The row's values by column. Text is its start above its end, and a choice is its place among the choices. */
    private final long[] values = new long[Cells.UNREAD + 1];

    /** A bit for each column whose time has no offset. */
    private int localTimes;

    private int timeWidth;

    /** How one cell of a row is read. */
    private static final class Cell {
        final int column;
        final int form;
        final long ifEmpty;
        final Choices<?> choices;
        byte closer;

        Cell(@Nullable Column column, char closer) {
            this.column = column == null ? Cells.UNREAD : column.ordinal();
            this.form = column == null ? TEXT : form(column);
            this.ifEmpty = column == null ? 0 : ifEmpty(column);
            this.choices = column == Column.EVENT
                    ? Choices.SIGNALS
                    : column == Column.SENDER ? Choices.SENDERS : Choices.DIRECTIONS;
            this.closer = (byte) closer;
        }
    }

    /** @param header null for a column that is not read */
    public PlainRowReader(RowReader reader, @Nullable Column[] header, char delimiter) {
        this.scope = reader.scope;
        this.clocks = reader.clocks;
        this.delimiters = Lines.everyByte(delimiter);
        this.cells =
                Arrays.stream(header).map(column -> new Cell(column, delimiter)).toArray(Cell[]::new);
        List<@Nullable Column> columns = Arrays.asList(header);
        this.cellsUpToGroup =
                1 + Math.max(columns.lastIndexOf(Column.END_OFFICE), columns.lastIndexOf(Column.TRUNK_GROUP));
        Arrays.stream(Column.values()).forEach(column -> values[column.ordinal()] = ifEmpty(column));
    }

    private static int form(Column column) {
        return switch (column) {
            case END_OFFICE, TRUNK_GROUP, ID -> TEXT;
            case SEIZED, ACKNOWLEDGED, ANSWERED, RELEASED, TIME -> TIME;
            case CALLING, CHARGE_NUMBER, JIP, CALLED, DIALED, LRN -> NUMBER;
            case CIRCUIT, CARRIER, OLI -> WHOLE;
            case DIRECTION, EVENT, SENDER -> CHOICE;
            case FEATURES -> ONLY_EMPTY;
        };
    }

    private static long ifEmpty(Column column) {
        return switch (column) {
            case CIRCUIT -> CallRecord.NO_CIRCUIT;
            case CARRIER -> Carrier.NONE;
            case OLI -> Setup.NO_LINE_INFORMATION;
            default -> form(column) == TIME ? Times.NONE : form(column) == CHOICE ? Choices.UNKNOWN : 0;
        };
    }

    /** Must come before each chunk. Its rows are expected to end as its last one does. */
    public void start(Chunk chunk) {
        boolean returns = chunk.length() > 1 && chunk.bytes()[chunk.length() - 2] == '\r';
        cells[cells.length - 1].closer = (byte) (returns ? '\r' : '\n');
    }

    /** Reports a row and gives the offset of its line feed, or reports nothing and gives {@link #UNUSUAL}. */
    public int read(byte[] bytes, int from, long line, RecordSink sink) {
        int end = readCells(bytes, from);
        TrunkGroup group = end == UNUSUAL ? null : group(bytes);
        if (group == null || (localTimes != 0 && !placeLocalTimes(group))) {
            return UNUSUAL;
        }
        boolean isEvent = value(Column.EVENT) != Choices.UNKNOWN;
        if (!(isEvent ? makeEvent() : makeCall(bytes))) {
            return UNUSUAL;
        }
        sink.at(line, from, end + 1);
        if (isEvent && scope.bills(group)) {
            sink.onEvent(group, event);
        } else if (isEvent) {
            sink.onIgnored(BillingScope.NOT_BILLED);
        } else if (!scope.ignores(group, sink)) {
            sink.onCall(group, call);
        }
        return end;
    }

    /** As {@link #read}, for a sink that wants only the trunk group. The cells behind those that name it are not read. */
    public int readGroup(Chunk chunk, int from, long line, RecordSink sink) {
        byte[] bytes = chunk.bytes();
        int end = Lines.plainEnd(bytes, from, chunk.length(), chunk.layout());
        if (end == Lines.INCOMPLETE || bytes[end] != '\n' || end > bytes.length - READ_AHEAD) {
            return UNUSUAL;
        }
        int at = from;
        for (int i = 0; i < cellsUpToGroup; i++) {
            at = text(cells[i], bytes, at);
            if (bytes[at++] != cells[i].closer) {
                return UNUSUAL;
            }
        }
        TrunkGroup group = group(bytes);
        if (group == null || !scope.bills(group)) {
            return UNUSUAL;
        }
        sink.at(line, from, end + 1);
        if (!sink.takesGroupAlone(group)) {
            throw new IllegalStateException("the sink wanted the group alone, and has not taken it");
        }
        return end;
    }

    private int readCells(byte[] bytes, int from) {
        localTimes = 0;
        int at = from;
        for (Cell cell : cells) {
            if (at > bytes.length - READ_AHEAD) {
                return UNUSUAL;
            } else if (bytes[at] == cell.closer) {
                values[cell.column] = cell.ifEmpty;
            } else {
                at = readCell(cell, bytes, at);
                if (at == UNUSUAL || bytes[at] != cell.closer) {
                    return UNUSUAL;
                }
            }
            at++;
        }
        return bytes[at - 1] == '\n' ? at - 1 : bytes[at] == '\n' ? at : UNUSUAL;
    }

    /** Gives where the cell's value ends. */
    private int readCell(Cell cell, byte[] bytes, int from) {
        return switch (cell.form) {
            case TEXT -> text(cell, bytes, from);
            case TIME -> time(cell, bytes, from);
            case NUMBER -> number(cell, bytes, from);
            case WHOLE -> whole(cell, bytes, from);
            case CHOICE -> choice(cell, bytes, from);
            default -> UNUSUAL;
        };
    }

    private int text(Cell cell, byte[] bytes, int from) {
        int end = wordEnd(bytes, from);
        values[cell.column] = (long) from << Integer.SIZE | end;
        return end;
    }

    /** A time is most likely as long as the last, and converting it checks every byte, so its end need not be sought. */
    private int time(Cell cell, byte[] bytes, int from) {
        if (bytes[from + timeWidth] != cell.closer) {
            timeWidth = 0;
            while (timeWidth < READ_AHEAD - 1 && bytes[from + timeWidth] != cell.closer) {
                timeWidth++;
            }
        }
        long timeMs = timeParser.parseIso(bytes, from, from + timeWidth);
        values[cell.column] = timeMs;
        localTimes |= timeParser.wasLocal() ? 1 << cell.column : 0;
        return timeMs == Times.NONE ? UNUSUAL : from + timeWidth;
    }

    private int number(Cell cell, byte[] bytes, int from) {
        long number = PhoneNumber.parseTenDigits(bytes, from);
        int end = from + TEN_DIGITS;
        if (number == PhoneNumber.BLANK || bytes[end] != cell.closer) {
            end = wordEnd(bytes, from);
            number = PhoneNumber.parse(bytes, from, end);
        }
        values[cell.column] = number;
        return CellValues.isPlainNumber(number, end - from) || CellValues.isShortNumber(bytes, from, end)
                ? end
                : UNUSUAL;
    }

    /** Up to seven digits. */
    private int whole(Cell cell, byte[] bytes, int from) {
        long word = Hashing.word(bytes, from);
        int bits = Long.numberOfTrailingZeros(stops(word)) & -Byte.SIZE;
        // The digits move to the end of the word, with zeros before them.
        long number = PhoneNumber.eightDigits(word << -bits | ZEROS >>> bits);
        values[cell.column] = number;
        return number < 0 || bits % Long.SIZE == 0 ? UNUSUAL : from + bits / Byte.SIZE;
    }

    private int choice(Cell cell, byte[] bytes, int from) {
        long head = Hashing.word(bytes, from);
        long tail = 0;
        int length = Long.numberOfTrailingZeros(stops(head)) / Byte.SIZE;
        if (length < Long.BYTES) {
            head &= (1L << (length * Byte.SIZE)) - 1;
        } else {
            tail = Hashing.word(bytes, from + Long.BYTES);
            length += Long.numberOfTrailingZeros(stops(tail)) / Byte.SIZE;
            tail &= (1L << ((length - Long.BYTES) * Byte.SIZE)) - 1;
        }
        int place = cell.choices.find(head, tail, length);
        values[cell.column] = place;
        return place == Choices.UNKNOWN ? UNUSUAL : from + length;
    }

    /** The offset of the first byte that ends a cell or makes it unusual. Near the array's end it gives up. */
    private int wordEnd(byte[] bytes, int from) {
        int at = from;
        long stops = stops(Hashing.word(bytes, at));
        while (stops == 0 && at < bytes.length - READ_AHEAD) {
            at += Long.BYTES;
            stops = stops(Hashing.word(bytes, at));
        }
        return at + (Long.numberOfTrailingZeros(stops) >>> 3);
    }

    /** Sets the top bit of the first byte that is the delimiter, is not ASCII, or comes no later than the quote. */
    private long stops(long word) {
        // A subtraction may borrow from the bytes that follow a match, so only the first bit can be trusted.
        return (word | (word - BELOW_STOPS) | ((word ^ delimiters) - ONES)) & TOP_BITS;
    }

    private @Nullable TrunkGroup group(byte[] bytes) {
        return scope.network()
                .trunkGroup(
                        bytes,
                        from(Column.END_OFFICE),
                        to(Column.END_OFFICE),
                        from(Column.TRUNK_GROUP),
                        to(Column.TRUNK_GROUP));
    }

    /** False if clocks skipped or repeated one of the times. */
    private boolean placeLocalTimes(TrunkGroup group) {
        ZoneClock clock = clocks[group.office().zoneIndex()];
        for (int left = localTimes; left != 0; left &= left - 1) {
            int column = Integer.numberOfTrailingZeros(left);
            long timeMs = clock.earlier(values[column]);
            if (timeMs == Times.NONE || timeMs != clock.later(values[column])) {
                return false;
            }
            values[column] = timeMs;
        }
        return true;
    }

    private boolean makeCall(byte[] bytes) {
        call.seizedMs = value(Column.SEIZED);
        call.acknowledgedMs = value(Column.ACKNOWLEDGED);
        call.answeredMs = value(Column.ANSWERED);
        call.releasedMs = value(Column.RELEASED);
        call.circuit = value(Column.CIRCUIT);
        CellValues.hashId(bytes, from(Column.ID), to(Column.ID), call);
        return call.seizedMs != Times.NONE
                && call.releasedMs != Times.NONE
                && !CellValues.mayBeRounded(bytes, from(Column.ID), to(Column.ID))
                && value(Column.DIRECTION) != Choices.UNKNOWN
                && makeSetup(call.setup, Choices.DIRECTIONS.values[(int) value(Column.DIRECTION)]);
    }

    private boolean makeEvent() {
        int sender = (int) value(Column.SENDER);
        event.signal = Choices.SIGNALS.values[(int) value(Column.EVENT)];
        event.sender = sender == Choices.UNKNOWN ? Side.UNKNOWN : Choices.SENDERS.values[sender];
        event.timeMs = value(Column.TIME);
        event.laterMs = event.timeMs;
        event.circuit = value(Column.CIRCUIT);
        return event.timeMs != Times.NONE
                && event.circuit != CallRecord.NO_CIRCUIT
                && (!event.signal.opens() || makeOpening());
    }

    /** The direction and the sender each imply the other. */
    private boolean makeOpening() {
        int stated = (int) value(Column.DIRECTION);
        if (stated == Choices.UNKNOWN) {
            return event.sender != Side.UNKNOWN && makeSetup(event.setup, event.sender.opens());
        }
        Direction direction = Choices.DIRECTIONS.values[stated];
        boolean agrees = event.sender == Side.UNKNOWN || event.sender == Side.opening(direction);
        event.sender = Side.opening(direction);
        return agrees && makeSetup(event.setup, direction);
    }

    private boolean makeSetup(Setup setup, Direction direction) {
        setup.direction = direction;
        setup.carrier = (int) value(Column.CARRIER);
        setup.lineInformation = (int) value(Column.OLI);
        setup.calling = value(Column.CALLING);
        setup.chargeNumber = value(Column.CHARGE_NUMBER);
        setup.jip = value(Column.JIP);
        setup.called = value(Column.CALLED);
        setup.dialed = value(Column.DIALED);
        setup.lrn = value(Column.LRN);
        return setup.carrier <= Carrier.HIGHEST && setup.lineInformation <= Setup.HIGHEST_LINE_INFORMATION;
    }

    private long value(Column column) {
        return values[column.ordinal()];
    }

    private int from(Column column) {
        return (int) (value(column) >>> Integer.SIZE);
    }

    private int to(Column column) {
        return (int) value(column);
    }
}
