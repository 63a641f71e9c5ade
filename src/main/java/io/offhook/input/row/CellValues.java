package io.offhook.input.row;

import io.offhook.input.cell.Memo;
import io.offhook.input.cell.RowText;
import io.offhook.input.cell.Span;
import io.offhook.input.record.CallRecord;
import io.offhook.input.record.Reason;
import io.offhook.input.record.Refusal;
import io.offhook.input.record.Setup;
import io.offhook.input.time.IsoTime;
import io.offhook.input.time.LearntTimes;
import io.offhook.input.time.Stamp;
import io.offhook.input.time.TimeForms;
import io.offhook.model.call.AttachedNumber;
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
 * Converts a row's cells. A usual value is read in place, and any other goes to the general rule for that one value. A bad
 * cell gives a harmless value, and the first such is kept as the row's refusal.
 */
final class CellValues {
    private static final String ROUNDED = "a spreadsheet has rounded it; format the column as text and export it again";
    private static final Pattern WHOLE_NUMBER = Pattern.compile("\\d{1,18}");

    /** As in +1 and ten digits. Anything longer may have something attached, even if ten digits are left without it. */
    private static final int LONGEST_PLAIN_NUMBER = 12;

    /** Fewer digits than this have nothing attached, as in a JIP or 911. */
    private static final int LOCAL_NUMBER = 7;

    private static final int MOST_ODD_NUMBERS = 1 << 10;
    private static final int MOST_CIRCUIT_NAMES = 1 << 14;

    private final RowText text;
    private final Row row;
    private final boolean dayFirst;
    private final IsoTime iso = new IsoTime();
    private final LearntTimes otherTimes;
    private final Memo oddNumbers = new Memo(MOST_ODD_NUMBERS);
    private final Memo circuitNames = new Memo(MOST_CIRCUIT_NAMES);

    /** It names no end office yet. */
    @Nullable
    Refusal refusal;

    /** The last time read, or its second reading if it falls in the hour that repeats. */
    long laterTimeMs;

    CellValues(RowText text, Row row, boolean dayFirst) {
        this.text = text;
        this.row = row;
        this.dayFirst = dayFirst;
        this.otherTimes = new LearntTimes(value -> TimeForms.read(value, dayFirst));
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
        return text.text(row.cell(column));
    }

    long time(Column column, ZoneClock clock) {
        long cell = row.cell(column);
        long stamp = Span.isEmpty(cell) ? Stamp.BLANK : stamp(column, cell);
        if (!Stamp.isTime(stamp)) {
            laterTimeMs = Times.NONE;
            return Times.NONE;
        }
        long ms = Stamp.ms(stamp);
        if (!Stamp.isLocal(stamp)) {
            laterTimeMs = ms;
            return ms;
        }
        laterTimeMs = clock.later(ms);
        if (laterTimeMs == Times.NONE) {
            refuseSkipped(column, ms);
        }
        return clock.earlier(ms);
    }

    private long stamp(Column column, long cell) {
        long stamp = row.stamps[column.ordinal()];
        stamp = stamp == Stamp.UNREAD ? iso.read(text.bytes(), Span.from(cell), Span.to(cell)) : stamp;
        stamp = stamp == Stamp.UNREAD ? otherTimes.read(text.bytes(), cell) : stamp;
        return stamp == Stamp.UNREAD ? readOrRefuse(column) : stamp;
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
        String shown = row.stamps[column.ordinal()] == Stamp.UNREAD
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
        long cell = row.cell(column);
        return Span.isEmpty(cell) ? PhoneNumber.BLANK : number(column, cell, setup);
    }

    private long number(Column column, long cell, Setup setup) {
        long number = Span.length(cell) > LONGEST_PLAIN_NUMBER
                ? PhoneNumber.BLANK
                : PhoneNumber.parse(text.bytes(), Span.from(cell), Span.to(cell));
        if (PhoneNumber.isPlain(number) || (Span.length(cell) < LOCAL_NUMBER && text.digits(cell) >= 0)) {
            return number;
        }
        number = AttachedNumber.evidentIn(text.bytes(), Span.from(cell), Span.to(cell));
        number = number == PhoneNumber.BLANK ? oddNumbers.get(text.bytes(), cell) : number;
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
        } else if (attached.parameters().isEmpty()) {
            oddNumbers.put(text.bytes(), row.cell(column), number);
        }
        return number;
    }

    int whole(Column column, int most, int ifEmpty) {
        long cell = row.cell(column);
        if (Span.isEmpty(cell)) {
            return ifEmpty;
        }
        long value = text.digits(cell);
        return value >= 0 && value <= most ? (int) value : typedWhole(column, most, ifEmpty);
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
        long cell = row.cell(Column.CIRCUIT);
        if (Span.isEmpty(cell)) {
            return CallRecord.NO_CIRCUIT;
        }
        long circuit = text.digits(cell);
        circuit = circuit == RowText.NOT_DIGITS ? circuitNames.get(text.bytes(), cell) : circuit;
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
            circuitNames.put(text.bytes(), row.cell(Column.CIRCUIT), circuit);
        }
        return circuit;
    }

    /** Leading zeros are dropped, as a spreadsheet would drop them. */
    void id(CallRecord call) {
        byte[] bytes = text.bytes();
        int from = Span.from(row.cell(Column.ID));
        int to = Span.to(row.cell(Column.ID));
        // A rounded id ends as 1.23E+15 does.
        if (to - from > 4 && bytes[to - 3] == '+' && TypedValues.isRounded(text(Column.ID))) {
            refuse(Column.ID, ROUNDED);
        }
        call.idLiesAt(bytes, from, to);
        while (to - from > 1 && bytes[from] == '0') {
            from++;
        }
        call.idHigh = from == to ? 0 : Hashing.high(bytes, from, to);
        call.idLow = from == to ? 0 : Hashing.low(bytes, from, to);
    }

    int features() {
        return row.isEmpty(Column.FEATURES) ? 0 : listedFeatures(text(Column.FEATURES));
    }

    private int listedFeatures(String typed) {
        String listed = TypedValues.isNull(typed) ? "" : Labels.fold(typed);
        if (!listed.replace("potstranslation", "").replace("callhandling", "").isEmpty()) {
            refuse(Column.FEATURES, "list pots-translation, call-handling or both");
        }
        return (listed.contains("potstranslation") ? CallRecord.POTS_TRANSLATION : 0)
                | (listed.contains("callhandling") ? CallRecord.CALL_HANDLING : 0);
    }

    <T> T choice(Column column, Choices<T> choices) {
        int place = choices.find(text, row.cell(column));
        if (place == Choices.NONE_OF_THEM && row.isEmpty(column)) {
            missing(column);
        } else if (place == Choices.NONE_OF_THEM) {
            refuse(column, "use one of " + Labels.list(choices.values));
        }
        return choices.values[Math.max(0, place)];
    }
}
