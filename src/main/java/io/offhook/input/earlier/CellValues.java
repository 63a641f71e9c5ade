package io.offhook.input.earlier;

import static java.util.Objects.requireNonNull;

import io.offhook.input.chunk.Layout;
import io.offhook.input.edition.Edition;
import io.offhook.input.edition.EditionRules;
import io.offhook.input.record.CallRecord;
import io.offhook.input.record.Reason;
import io.offhook.input.record.RecordSink;
import io.offhook.input.record.Refusal;
import io.offhook.input.record.Setup;
import io.offhook.input.row.Column;
import io.offhook.input.time.TimeForms;
import io.offhook.model.call.AttachedNumber;
import io.offhook.model.call.Hashing;
import io.offhook.model.call.PhoneNumber;
import io.offhook.model.call.Times;
import io.offhook.model.network.Network;
import io.offhook.model.network.TrunkGroup;
import io.offhook.model.network.ZoneClock;
import io.offhook.text.Labels;
import io.offhook.text.TypedValues;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Converts a record's cells. A bad cell gives a harmless value, and the first such is kept as the record's refusal. */
final class CellValues {
    private static final String ROUNDED = "a spreadsheet has rounded it; format the column as text and export it again";

    /** As in +1 and ten digits. Anything longer has something attached, even if ten digits are left without it. */
    private static final int LONGEST_PLAIN_NUMBER = 12;

    private final Cells cells;
    private final TimeParser timeParser = new TimeParser();
    private @Nullable TrunkGroup group;
    private @Nullable Refusal refusal;
    private long laterTimeMs;
    private EditionRules rules = Edition.CURRENT.rules();
    private boolean dayFirst;
    private boolean readAnew;

    CellValues(Cells cells) {
        this.cells = cells;
    }

    void readAs(Layout layout) {
        rules = layout.rules();
        dayFirst = layout.dayFirst();
    }

    void start(TrunkGroup recordGroup) {
        readAnew = false;
        group = recordGroup;
        refusal = null;
    }

    /** Reports the refusal, if there is one. */
    boolean accepted(RecordSink sink) {
        if (refusal != null) {
            sink.onRefused(refusal);
        } else if (readAnew) {
            sink.onReadAnew(Edition.BEFORE_SWITCH_FORMS);
        }
        return refusal == null;
    }

    void refuseUnlessEmpty(String timeProblem) {
        if (!timeProblem.isEmpty()) {
            refuse(Reason.BAD_TIMES, timeProblem);
        }
    }

    void missing(Column column) {
        refuse(Reason.BAD_RECORD, column + " is missing");
    }

    void refuse(Reason reason, Column column, @Nullable String problem) {
        refuse(reason, column + " is " + Labels.quote(cells.text(column)) + ": " + problem);
    }

    private void refuse(Reason reason, String message) {
        if (refusal == null) {
            refusal = Refusal.on(requireNonNull(group), reason, message);
        }
    }

    long time(Column column, ZoneClock clock) {
        laterTimeMs = Times.NONE;
        if (cells.isEmpty(column)) {
            return Times.NONE;
        }
        long value = timeParser.parseIso(cells.bytes(), cells.from(column), cells.to(column));
        value = value == Times.NONE ? typedTime(column) : value;
        if (value == Times.NONE || !timeParser.wasLocal()) {
            laterTimeMs = value;
            return value;
        }
        laterTimeMs = clock.later(value);
        if (laterTimeMs == Times.NONE) {
            refuse(
                    Reason.BAD_TIMES,
                    column,
                    "that local time never existed, since clocks went forward for daylight time; add an offset");
        }
        return clock.earlier(value);
    }

    private long typedTime(Column column) {
        try {
            String text = cells.text(column);
            readAnew |= dayFirst;
            return !rules.readsSwitchTimes()
                    ? timeParser.parseTyped(text)
                    : TimeForms.isNever(text)
                            ? Times.NONE
                            : timeParser.parseTyped(SwitchTimes.rewrite(
                                    rules.readsLoggedTimes() ? SwitchTimes.fromLogged(text) : text, dayFirst));
        } catch (IllegalArgumentException wrong) {
            refuse(Reason.BAD_RECORD, column, wrong.getMessage());
            return Times.NONE;
        }
    }

    /** The last time read, or its second reading if it falls in the hour that repeats. */
    long laterTimeMs() {
        return laterTimeMs;
    }

    /** What a number's parameters say goes into the setup. */
    long number(Column column, Setup setup) {
        long number = PhoneNumber.parse(cells.bytes(), cells.from(column), cells.to(column));
        return cells.isEmpty(column) || isPlainNumber(number, cells.to(column) - cells.from(column))
                ? number
                : closerLook(column, number, setup);
    }

    static boolean isPlainNumber(long number, int length) {
        return PhoneNumber.isPlain(number) && length <= LONGEST_PLAIN_NUMBER;
    }

    /** Too few digits to have anything attached, as in a JIP or 911. */
    static boolean isShortNumber(byte[] bytes, int from, int to) {
        return to - from < 7 && Cells.digits(bytes, from, to) >= 0;
    }

    private long closerLook(Column column, long asFirstRead, Setup setup) {
        if (PhoneNumber.isText(asFirstRead)) {
            refuseIfRounded(column);
        }
        if (!rules.readsAttachedNumbers() || isShortNumber(cells.bytes(), cells.from(column), cells.to(column))) {
            return asFirstRead;
        }
        AttachedNumber attached = AttachedNumber.parse(cells.text(column));
        if (column == Column.CALLING || column == Column.CALLED || column == Column.DIALED) {
            setup.takeParameters(attached, column == Column.CALLING);
        }
        long number = isNull(column) ? PhoneNumber.BLANK : attached.number();
        readAnew |= number != asFirstRead;
        return number;
    }

    private boolean isNull(Column column) {
        return rules.isNull(cells.text(column));
    }

    int whole(Column column, int most, int ifEmpty) {
        if (cells.isEmpty(column)) {
            return ifEmpty;
        }
        long value = cells.digits(column);
        if (value < 0 && isNull(column)) {
            return ifEmpty;
        }
        try {
            return value >= 0 && value <= most ? (int) value : TypedValues.whole(cells.text(column), 0, most);
        } catch (IllegalArgumentException wrong) {
            refuse(Reason.BAD_RECORD, column, wrong.getMessage());
            return ifEmpty;
        }
    }

    /** A circuit's number; a circuit with a name gets a negative hash of it. */
    long circuit() {
        if (cells.isEmpty(Column.CIRCUIT)) {
            return CallRecord.NO_CIRCUIT;
        }
        long number = cells.digits(Column.CIRCUIT);
        if (number >= 0) {
            return number;
        }
        if (isNull(Column.CIRCUIT)) {
            readAnew = true;
            return CallRecord.NO_CIRCUIT;
        }
        refuseIfRounded(Column.CIRCUIT);
        String name = Network.canonical(cells.text(Column.CIRCUIT));
        return name.matches("\\d{1,18}") ? Long.parseLong(name) : -1 - (Hashing.high(name) >>> 2);
    }

    void id(CallRecord call) {
        if (mayBeRounded(cells.bytes(), cells.from(Column.ID), cells.to(Column.ID))) {
            refuseIfRounded(Column.ID);
        }
        hashId(cells.bytes(), cells.from(Column.ID), cells.to(Column.ID), call);
    }

    /** As in 1.23E+15. */
    static boolean mayBeRounded(byte[] bytes, int from, int to) {
        return to - from > 4 && bytes[to - 3] == '+';
    }

    /** Leading zeros are dropped, as a spreadsheet would drop them. */
    static void hashId(byte[] bytes, int start, int to, CallRecord call) {
        call.idLiesAt(bytes, start, to);
        int from = start;
        while (to - from > 1 && bytes[from] == '0') {
            from++;
        }
        call.idHigh = from == to ? 0 : Hashing.high(bytes, from, to);
        call.idLow = from == to ? 0 : Hashing.low(bytes, from, to);
    }

    int features() {
        if (cells.isEmpty(Column.FEATURES)) {
            return 0;
        }
        String listed = isNull(Column.FEATURES) ? "" : Labels.fold(cells.text(Column.FEATURES));
        if (!listed.replace("potstranslation", "").replace("callhandling", "").isEmpty()) {
            refuse(Reason.BAD_RECORD, Column.FEATURES, "list pots-translation, call-handling or both");
        }
        return (listed.contains("potstranslation") ? CallRecord.POTS_TRANSLATION : 0)
                | (listed.contains("callhandling") ? CallRecord.CALL_HANDLING : 0);
    }

    <T> T choice(Column column, Choices<T> choices) {
        int place = choices.find(cells.bytes(), cells.from(column), cells.to(column));
        return place == Choices.UNKNOWN ? typedChoice(column, choices) : choices.values[place];
    }

    private <T> T typedChoice(Column column, Choices<T> choices) {
        Optional<T> typed = Labels.find(choices.values, cells.text(column));
        if (cells.isEmpty(column)) {
            missing(column);
        } else if (typed.isEmpty()) {
            refuse(Reason.BAD_RECORD, column, "use one of " + Labels.list(choices.values));
        }
        return typed.orElse(choices.values[0]);
    }

    private void refuseIfRounded(Column column) {
        if (TypedValues.isRounded(cells.text(column))) {
            refuse(Reason.BAD_RECORD, column, ROUNDED);
        }
    }
}
