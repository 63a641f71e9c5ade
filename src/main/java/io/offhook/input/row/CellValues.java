package io.offhook.input.row;

import io.offhook.input.cell.Memo;
import io.offhook.input.cell.RowText;
import io.offhook.input.cell.Span;
import io.offhook.input.record.CallRecord;
import io.offhook.input.record.Reason;
import io.offhook.input.record.Refusal;
import io.offhook.input.record.Setup;
import io.offhook.input.time.Stamp;
import io.offhook.input.time.TimeForms;
import io.offhook.model.call.AttachedNumber;
import io.offhook.model.call.Carrier;
import io.offhook.model.call.Hashing;
import io.offhook.model.call.PhoneNumber;
import io.offhook.model.call.Times;
import io.offhook.model.network.Network;
import io.offhook.model.network.ZoneClock;
import io.offhook.text.Labels;
import io.offhook.text.TypedValues;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Gives one row's values. Those that {@link ColumnValues} has left unread go to the general rule, one at a time. A bad cell
 * gives a harmless value, and the first such is kept as the row's refusal.
 */
final class CellValues {
    private static final String ROUNDED = "a spreadsheet has rounded it; format the column as text and export it again";
    private static final Pattern WHOLE_NUMBER = Pattern.compile("\\d{1,18}");
    private static final int MOST_ODD_NUMBERS = 1 << 10;
    private static final int MOST_CIRCUIT_NAMES = 1 << 14;

    private final RowText text;
    private final Rows rows;
    private final ColumnValues columns;
    private final boolean dayFirst;
    private final Memo oddNumbers = new Memo(MOST_ODD_NUMBERS);
    private final Memo circuitNames = new Memo(MOST_CIRCUIT_NAMES);
    private int row;

    /** It names no end office yet. */
    @Nullable
    Refusal refusal;

    /** The last time read, or its second reading if it falls in the hour that repeats. */
    long laterTimeMs;

    CellValues(RowText text, Rows rows, ColumnValues columns, boolean dayFirst) {
        this.text = text;
        this.rows = rows;
        this.columns = columns;
        this.dayFirst = dayFirst;
    }

    void moveTo(int next) {
        row = next;
        refusal = null;
    }

    boolean isEmpty(Column column) {
        return Span.isEmpty(cell(column));
    }

    private long cell(Column column) {
        return rows.cells(column)[row];
    }

    void missing(Column column) {
        refuse(Reason.BAD_RECORD, column + " is missing");
    }

    void refuse(Column column, @Nullable String problem) {
        refuse(Reason.BAD_RECORD, column + " is " + Labels.quote(text(column)) + ": " + problem);
    }

    void refuse(Reason reason, String message) {
        refusal = refusal == null ? Refusal.of(reason, message) : refusal;
    }

    String text(Column column) {
        return text.text(cell(column));
    }

    long time(Column column, ZoneClock clock) {
        long stamp = isEmpty(column) ? Stamp.BLANK : columns.stamp(column, row);
        stamp = stamp == Stamp.UNREAD ? readOrRefuse(column) : stamp;
        long ms = Stamp.isTime(stamp) ? Stamp.ms(stamp) : Times.NONE;
        laterTimeMs = ms;
        return Stamp.isTime(stamp) && Stamp.isLocal(stamp) ? place(column, ms, clock) : ms;
    }

    private long place(Column column, long localMs, ZoneClock clock) {
        laterTimeMs = clock.later(localMs);
        if (laterTimeMs == Times.NONE) {
            refuseSkipped(column, localMs);
        }
        return clock.earlier(localMs);
    }

    private long readOrRefuse(Column column) {
        try {
            return TimeForms.read(text(column), dayFirst);
        } catch (IllegalArgumentException wrong) {
            refuse(column, wrong.getMessage());
            return Stamp.UNREAD;
        }
    }

    private void refuseSkipped(Column column, long localMs) {
        String shown = !rows.hasStamp(column, row)
                ? text(column)
                : LocalDateTime.ofInstant(Instant.ofEpochMilli(localMs), ZoneOffset.UTC)
                        .toString();
        refuse(
                Reason.BAD_TIMES,
                column + " is " + Labels.quote(shown)
                        + ": that local time never existed, since clocks went forward for daylight time; add an offset");
    }

    /** What a number's parameters say goes into the setup. */
    long number(Column column, Setup setup) {
        long number = columns.value(column, row);
        return number == ColumnValues.UNREAD ? oddNumber(column, setup) : number;
    }

    private long oddNumber(Column column, Setup setup) {
        long number = oddNumbers.get(text.bytes(), cell(column));
        return number == Memo.UNKNOWN ? attachedNumber(column, setup) : number;
    }

    private long attachedNumber(Column column, Setup setup) {
        String typed = text(column);
        AttachedNumber attached = AttachedNumber.parse(typed);
        if (column == Column.CALLING || column == Column.CALLED || column == Column.DIALED) {
            setup.takeParameters(attached, column == Column.CALLING);
        }
        long number = TypedValues.isNull(typed) ? PhoneNumber.BLANK : attached.number();
        if (TypedValues.isRounded(typed)) {
            refuse(column, ROUNDED);
        } else if (attached.parameters().isEmpty() && attached.accessCode() == Carrier.NONE) {
            oddNumbers.put(text.bytes(), cell(column), number);
        }
        return number;
    }

    int whole(Column column, int most, int ifEmpty) {
        long value = columns.value(column, row);
        return value == ColumnValues.EMPTY
                ? ifEmpty
                : value >= 0 && value <= most ? (int) value : typedWhole(column, most, ifEmpty);
    }

    private int typedWhole(Column column, int most, int ifEmpty) {
        try {
            return TypedValues.isNull(text(column)) ? ifEmpty : TypedValues.whole(text(column), 0, most);
        } catch (IllegalArgumentException wrong) {
            refuse(column, wrong.getMessage());
            return ifEmpty;
        }
    }

    /** A circuit's number; a circuit with a name gets a negative hash of it. */
    long circuit() {
        long circuit = columns.value(Column.CIRCUIT, row);
        if (circuit != ColumnValues.UNREAD) {
            return circuit == ColumnValues.EMPTY ? CallRecord.NO_CIRCUIT : circuit;
        }
        circuit = circuitNames.get(text.bytes(), cell(Column.CIRCUIT));
        return circuit == Memo.UNKNOWN ? namedCircuit() : circuit;
    }

    private long namedCircuit() {
        String typed = text(Column.CIRCUIT);
        String name = Network.canonical(typed);
        long circuit = TypedValues.isNull(typed)
                ? CallRecord.NO_CIRCUIT
                : WHOLE_NUMBER.matcher(name).matches() ? Long.parseLong(name) : -1 - (Hashing.high(name) >>> 2);
        if (TypedValues.isRounded(typed)) {
            refuse(Column.CIRCUIT, ROUNDED);
        } else {
            circuitNames.put(text.bytes(), cell(Column.CIRCUIT), circuit);
        }
        return circuit;
    }

    void id(CallRecord call) {
        byte[] bytes = text.bytes();
        int from = Span.from(cell(Column.ID));
        int to = Span.to(cell(Column.ID));
        // A rounded id ends as 1.23E+15 does.
        if (to - from > 4 && bytes[to - 3] == '+' && TypedValues.isRounded(text(Column.ID))) {
            refuse(Column.ID, ROUNDED);
        }
        call.idLiesAt(bytes, from, to);
        call.idHigh = columns.value(Column.ID, row);
        call.idLow = from == to ? 0 : columns.idLow(row);
    }

    int features() {
        return isEmpty(Column.FEATURES) ? 0 : listedFeatures(text(Column.FEATURES));
    }

    private int listedFeatures(String typed) {
        String listed = TypedValues.isNull(typed) ? "" : Labels.fold(typed);
        if (!listed.replace("potstranslation", "").replace("callhandling", "").isEmpty()) {
            refuse(Column.FEATURES, "list pots-translation, call-handling or both");
        }
        return (listed.contains("potstranslation") ? CallRecord.POTS_TRANSLATION : 0)
                | (listed.contains("callhandling") ? CallRecord.CALL_HANDLING : 0);
    }

    <T> T choice(Column column, T[] choices) {
        long place = columns.value(column, row);
        if (place < 0) {
            refuseChoice(column, choices);
        }
        return choices[(int) Math.max(0, place)];
    }

    private void refuseChoice(Column column, Object[] choices) {
        if (isEmpty(column)) {
            missing(column);
        } else {
            refuse(column, "use one of " + Labels.list(choices));
        }
    }
}
