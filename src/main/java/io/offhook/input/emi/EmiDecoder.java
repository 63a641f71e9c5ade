package io.offhook.input.emi;

import io.offhook.input.cell.FixedCells;
import io.offhook.input.cell.RowText;
import io.offhook.input.cell.Span;
import io.offhook.input.chunk.Chunk;
import io.offhook.input.frame.BillingScope;
import io.offhook.input.frame.Decoder;
import io.offhook.input.frame.Lines;
import io.offhook.input.record.CallRecord;
import io.offhook.input.record.Reason;
import io.offhook.input.record.RecordSink;
import io.offhook.input.record.Refusal;
import io.offhook.input.record.Setup;
import io.offhook.input.row.Places;
import io.offhook.model.call.Carrier;
import io.offhook.model.call.Direction;
import io.offhook.model.call.PhoneNumber;
import io.offhook.model.call.Times;
import io.offhook.model.network.EndOffice;
import io.offhook.model.network.Network;
import io.offhook.model.network.TrunkGroup;
import io.offhook.text.Labels;
import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.LocalTime;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Makes calls of EMI category 11 records. Columns count from 1, as the format's users do. One thread. */
public final class EmiDecoder implements Decoder {
    private static final Pattern RECORD = Pattern.compile("(11\\d{10}|20\\d{4})[^,;\t|]{140,}|2024\\d\\d[0-9A-Z ]*");
    private static final int RECORD_LENGTH = 210;

    /** Editors trim trailing spaces; nothing that is needed lies beyond this column. */
    private static final int SHORTEST_RECORD = 109;

    private static final int HEADER_OR_TRAILER = 20;
    private static final int ACCESS = 11;
    private static final int MESSAGE = 110101;
    private static final int UNANSWERED = 2;

    private static final Field CATEGORY = new Field(1, 2);
    private static final Field ID = new Field(1, 6);
    private static final Field DATE = new Field(7, 12);
    private static final Field FROM_NUMBER = new Field(15, 24);
    private static final Field OVERFLOW_DIGITS = new Field(25, 27);
    private static final Field TO_LENGTH = new Field(28, 29);
    private static final Field TO_NUMBER = new Field(30, 39);
    private static final Field DIRECTION = new Field(40, 40);
    private static final Field TRUNK_GROUP = new Field(41, 44);
    private static final Field CARRIER = new Field(46, 49);
    private static final Field CONNECT_TIME = new Field(55, 60);
    private static final Field BILLABLE_TIME = new Field(61, 67);
    private static final Field INDICATOR_18 = new Field(99, 99);
    private static final Field RECORDING_POINT = new Field(104, 109);
    private static final Field TOLL_FREE_NUMBER = new Field(123, 132);
    private static final Field CONVERSATION_TIME = new Field(150, 156);
    private static final Field ORIGINATING_LRN = new Field(157, 166);
    private static final Field TERMINATING_LRN = new Field(172, 181);
    private static final Field NEXT_CATEGORY = new Field(RECORD_LENGTH + 1, RECORD_LENGTH + 2);

    private record Field(int first, int last) {}

    private final BillingScope scope;
    private final Places places;
    private final RowText text;
    private final FixedCells cells;
    private final CallRecord call = new CallRecord();
    private long lastDate = Long.MIN_VALUE;
    private long lastDateMs;

    public EmiDecoder(BillingScope scope, Places places, RowText text) {
        this.scope = scope;
        this.places = places;
        this.text = text;
        this.cells = new FixedCells(text);
    }

    public static boolean isEmi(String line) {
        return RECORD.matcher(line).matches();
    }

    @Override
    public void decode(Chunk chunk, RecordSink sink) {
        text.load(new byte[0], chunk);
        long line = chunk.firstLine();
        for (int from = 0; from < chunk.length(); line++) {
            int end = cells.find(from);
            if (!Lines.isBlank(text.bytes(), from, end)) {
                sink.at(line, from, end + 1);
                decode(end - from, sink);
            }
            from = end + 1;
        }
    }

    private void decode(int length, RecordSink sink) {
        long id = fullDigits(ID);
        if (id != MESSAGE && id != 110105 && id != 110120 && id != 110125) {
            if (fullDigits(CATEGORY) == HEADER_OR_TRAILER) {
                sink.onIgnored("an EMI header or trailer");
            } else {
                sink.onRefused(
                        Refusal.of(Reason.UNKNOWN_LAYOUT, "EMI record " + Labels.quote(text(ID)) + " is not known"));
            }
        } else if (length < SHORTEST_RECORD || (length > RECORD_LENGTH + 1 && runsIntoAnother())) {
            sink.onRefused(Refusal.of(
                    Reason.BAD_RECORD,
                    "it has " + cells.line().length() + " characters; an EMI record has 210, on a line of its own"));
        } else {
            decodeCall(id, sink);
        }
    }

    private boolean runsIntoAnother() {
        long category = fullDigits(NEXT_CATEGORY);
        return (category == ACCESS || category == HEADER_OR_TRAILER)
                && isEmi(cells.line().substring(RECORD_LENGTH));
    }

    private void decodeCall(long id, RecordSink sink) {
        int recordingPoint;
        long localMs;
        long billableMs;
        long conversationMs;
        try {
            readSetup(id, call.setup);
            recordingPoint = number(RECORDING_POINT);
            localMs = dateMs() + connectMs();
            billableMs = elapsedMs(BILLABLE_TIME);
            conversationMs = call.setup.direction == Direction.ORIGINATING ? elapsedMs(CONVERSATION_TIME) : 0;
        } catch (IllegalArgumentException wrong) {
            sink.onRefused(Refusal.of(Reason.BAD_RECORD, String.valueOf(wrong.getMessage())));
            return;
        } catch (DateTimeException impossible) {
            sink.onRefused(Refusal.of(Reason.BAD_RECORD, "its date or connect time does not exist"));
            return;
        }
        EndOffice office = office(call.setup, recordingPoint);
        TrunkGroup group = office == null ? null : places.group(office, cell(TRUNK_GROUP));
        if (group == null) {
            sink.onRefused(unplaced(office, recordingPoint));
        } else if (!scope.ignores(group, sink)) {
            call.seizedMs = places.clock(group.office()).earlier(localMs);
            call.acknowledgedMs = call.seizedMs;
            call.releasedMs = call.seizedMs + billableMs;
            long talkMs = conversationMs == 0 ? billableMs : Math.min(conversationMs, billableMs);
            call.answeredMs = fullDigits(INDICATOR_18) == UNANSWERED ? Times.NONE : call.releasedMs - talkMs;
            if (call.seizedMs == Times.NONE) {
                sink.onRefused(
                        Refusal.on(group, Reason.BAD_TIMES, "its connect time is a local time that never existed"));
            } else {
                sink.onCall(group, call);
            }
        }
    }

    private Refusal unplaced(@Nullable EndOffice office, int recordingPoint) {
        String name = Network.canonical(text(TRUNK_GROUP));
        return office == null
                ? Refusal.unknownOffice(
                        "its local exchange, or sensor_id " + recordingPoint + ",",
                        new Refusal.Missing("", Integer.toString(recordingPoint), name, "", ""))
                : Refusal.unknownTrunkGroup(office, name);
    }

    private void readSetup(long id, Setup setup) {
        boolean tollFree = id % 10 == 5;
        int direction = number(DIRECTION);
        if (direction > 2 || (direction == 0 && id == MESSAGE)) {
            throw new IllegalArgumentException(
                    "column 40 holds " + direction + ", neither originating (1) nor terminating (2)");
        }
        setup.direction =
                direction == 1 || (direction == 0 && tollFree) ? Direction.ORIGINATING : Direction.TERMINATING;
        int carrier = number(CARRIER);
        setup.carrier = carrier == 0 ? Carrier.NONE : carrier;
        setup.calling = phone(FROM_NUMBER);
        // Only a number outside the North American plan needs more than ten digits.
        setup.called = number(TO_LENGTH) > 10
                ? PhoneNumber.parse("+" + text.text(withoutZeros(text.add(text(OVERFLOW_DIGITS) + text(TO_NUMBER)))))
                : phone(TO_NUMBER);
        setup.dialed = tollFree ? phone(TOLL_FREE_NUMBER) : PhoneNumber.BLANK;
        setup.jip = phone(ORIGINATING_LRN);
        setup.lrn = phone(TERMINATING_LRN);
    }

    /** One tandem records for many switches. The routing number shows which, and the local party's own number which of its offices. */
    private @Nullable EndOffice office(Setup setup, int recordingPoint) {
        Network network = scope.network();
        EndOffice routed = network.officeServing(setup.direction == Direction.ORIGINATING ? setup.jip : setup.lrn);
        EndOffice listing = network.officeServing(setup.localParty());
        EndOffice office =
                routed == null || (listing != null && network.switchOf(listing).equals(network.switchOf(routed)))
                        ? listing
                        : routed;
        return office == null ? network.officeWithSensor(recordingPoint) : office;
    }

    /** The date is YYMMDD. */
    private long dateMs() {
        long date = fullDigits(DATE);
        if (date != lastDate) {
            lastDateMs = LocalDate.of(2000 + (int) date / 10_000, (int) date / 100 % 100, (int) date % 100)
                            .toEpochDay()
                    * Times.DAY_MS;
            lastDate = date;
        }
        return lastDateMs;
    }

    /** The time is HHMMSS. */
    private long connectMs() {
        int time = (int) fullDigits(CONNECT_TIME);
        return LocalTime.of(time / 10_000, time / 100 % 100, time % 100).toSecondOfDay() * 1000L;
    }

    /** A time of the form MMMMSSt. */
    private long elapsedMs(Field field) {
        int number = number(field);
        if (number % 1000 > 599) {
            throw new IllegalArgumentException("columns " + field.first + "-" + field.last
                    + " hold more than 59 seconds, so they are not MMMMSSt");
        }
        return number / 1000 * Times.MINUTE_MS + number % 1000 * 100L;
    }

    /** Blank reads as 0. */
    private int number(Field field) {
        long number = text.digits(cell(field));
        if (number == RowText.NOT_DIGITS) {
            throw new IllegalArgumentException("columns " + field.first + "-" + field.last + " hold "
                    + Labels.quote(text(field)) + ", not a number");
        }
        return (int) number;
    }

    /** Negative unless every column holds a digit. */
    private long fullDigits(Field field) {
        long cell = cell(field);
        return Span.length(cell) == field.last - field.first + 1 ? text.digits(cell) : RowText.NOT_DIGITS;
    }

    private long phone(Field field) {
        long digits = withoutZeros(cell(field));
        return PhoneNumber.parse(text.bytes(), Span.from(digits), Span.to(digits));
    }

    /** Numbers are filled with zeros on the left, which are no operator prefix. */
    private long withoutZeros(long cell) {
        int from = Span.from(cell);
        while (from < Span.to(cell) && text.bytes()[from] == '0') {
            from++;
        }
        return Span.of(from, Span.to(cell));
    }

    private long cell(Field field) {
        return cells.cell(field.first, field.last);
    }

    private String text(Field field) {
        return text.text(cell(field));
    }
}
