package io.offhook.input.emi;

import static java.util.Objects.requireNonNullElse;

import io.offhook.input.chunk.Chunk;
import io.offhook.input.frame.BillingScope;
import io.offhook.input.frame.LineDecoder;
import io.offhook.input.record.CallRecord;
import io.offhook.input.record.Reason;
import io.offhook.input.record.RecordSink;
import io.offhook.input.record.Refusal;
import io.offhook.input.record.Setup;
import io.offhook.model.call.Carrier;
import io.offhook.model.call.Direction;
import io.offhook.model.call.PhoneNumber;
import io.offhook.model.call.Times;
import io.offhook.model.network.EndOffice;
import io.offhook.model.network.Network;
import io.offhook.model.network.TrunkGroup;
import io.offhook.model.network.ZoneClock;
import io.offhook.text.Labels;
import io.offhook.text.SavedText;
import java.time.DateTimeException;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.format.ResolverStyle;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Makes calls of EMI category 11 records. Columns count from 1, as the format's users do. */
public final class EmiDecoder extends LineDecoder {
    private static final Pattern RECORD = Pattern.compile("(11\\d{10}|20\\d{4})[^,;\t|]{140,}|2024\\d\\d[0-9A-Z ]*");
    private static final Set<String> KNOWN_IDS = Set.of("110101", "110105", "110120", "110125");
    private static final DateTimeFormatter CONNECT =
            DateTimeFormatter.ofPattern("uuMMddHHmmss").withResolverStyle(ResolverStyle.STRICT);
    private static final int RECORD_LENGTH = 210;
    /** Editors trim trailing spaces; nothing that is needed lies beyond this column. */
    private static final int SHORTEST_RECORD = 109;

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

    private record Field(int first, int last) {
        String in(String record) {
            return record.substring(first - 1, last).strip();
        }

        /** Blank reads as 0. */
        int number(String record) {
            if (!in(record).matches("\\d*")) {
                throw new IllegalArgumentException(
                        "columns " + first + "-" + last + " hold " + Labels.quote(in(record)) + ", not a number");
            }
            return in(record).isEmpty() ? 0 : Integer.parseInt(in(record));
        }

        /** A time of the form MMMMSSt. */
        long elapsedMs(String record) {
            if (number(record) % 1000 > 599) {
                throw new IllegalArgumentException(
                        "columns " + first + "-" + last + " hold more than 59 seconds, so they are not MMMMSSt");
            }
            return number(record) / 1000 * Times.MINUTE_MS + number(record) % 1000 * 100L;
        }

        /** Numbers are filled with zeros on the left, which are no operator prefix. */
        long phone(String record) {
            return PhoneNumber.parse(in(record).replaceFirst("^0+", ""));
        }
    }

    private final BillingScope scope;
    private final ZoneClock[] clocks;

    public EmiDecoder(BillingScope scope) {
        this.scope = scope;
        this.clocks = ZoneClock.of(scope.network());
    }

    public static boolean isEmi(String line) {
        return RECORD.matcher(line).matches();
    }

    @Override
    protected void decode(Chunk chunk, long line, int from, int end, RecordSink sink) {
        sink.at(line, from, end + 1);
        String text = SavedText.narrow(chunk.bytes(), from, end).stripTrailing();
        String record = text + " ".repeat(Math.max(0, RECORD_LENGTH - text.length()));
        if (record.startsWith("20")) {
            sink.onIgnored("an EMI header or trailer");
        } else if (!KNOWN_IDS.contains(ID.in(record))) {
            sink.onRefused(
                    Refusal.of(Reason.UNKNOWN_LAYOUT, "EMI record " + Labels.quote(ID.in(record)) + " is not known"));
        } else if (end - from < SHORTEST_RECORD || isEmi(record.substring(RECORD_LENGTH))) {
            sink.onRefused(Refusal.of(
                    Reason.BAD_RECORD,
                    "it has " + text.length() + " characters; an EMI record has 210, on a line of its own"));
        } else {
            decode(record, sink);
        }
    }

    private void decode(String record, RecordSink sink) {
        CallRecord call = new CallRecord();
        int recordingPoint;
        long localMs;
        long billableMs;
        long conversationMs;
        try {
            readSetup(record, call.setup);
            recordingPoint = RECORDING_POINT.number(record);
            localMs = LocalDateTime.parse(DATE.in(record) + CONNECT_TIME.in(record), CONNECT)
                            .toEpochSecond(ZoneOffset.UTC)
                    * 1000;
            billableMs = BILLABLE_TIME.elapsedMs(record);
            conversationMs = call.setup.direction == Direction.ORIGINATING ? CONVERSATION_TIME.elapsedMs(record) : 0;
        } catch (IllegalArgumentException | DateTimeException wrong) {
            sink.onRefused(Refusal.of(
                    Reason.BAD_RECORD,
                    wrong instanceof DateTimeException
                            ? "its date or connect time does not exist"
                            : requireNonNullElse(wrong.getMessage(), "")));
            return;
        }
        EndOffice office = office(call.setup, recordingPoint);
        String name = Network.canonical(TRUNK_GROUP.in(record));
        TrunkGroup group = office == null ? null : scope.network().trunkGroup(office, name);
        if (office == null) {
            sink.onRefused(Refusal.unknownOffice(
                    "its local exchange, or sensor_id " + recordingPoint + ",",
                    new Refusal.Missing("", Integer.toString(recordingPoint), name, "", "")));
        } else if (group == null) {
            sink.onRefused(Refusal.unknownTrunkGroup(office, name));
        } else if (!scope.ignores(group, sink)) {
            call.seizedMs = clocks[office.zoneIndex()].earlier(localMs);
            call.acknowledgedMs = call.seizedMs;
            call.releasedMs = call.seizedMs + billableMs;
            long talkMs = conversationMs == 0 ? billableMs : Math.min(conversationMs, billableMs);
            call.answeredMs = INDICATOR_18.in(record).equals("2") ? Times.NONE : call.releasedMs - talkMs;
            if (call.seizedMs == Times.NONE) {
                sink.onRefused(
                        Refusal.on(group, Reason.BAD_TIMES, "its connect time is a local time that never existed"));
            } else {
                sink.onCall(group, call);
            }
        }
    }

    private static void readSetup(String record, Setup setup) {
        boolean tollFree = ID.in(record).endsWith("5");
        int direction = DIRECTION.number(record);
        if (direction > 2 || (direction == 0 && ID.in(record).equals("110101"))) {
            throw new IllegalArgumentException(
                    "column 40 holds " + direction + ", neither originating (1) nor terminating (2)");
        }
        setup.direction =
                direction == 1 || (direction == 0 && tollFree) ? Direction.ORIGINATING : Direction.TERMINATING;
        setup.carrier = CARRIER.number(record) == 0 ? Carrier.NONE : CARRIER.number(record);
        setup.calling = FROM_NUMBER.phone(record);
        // Only a number outside the North American plan needs more than ten digits.
        setup.called = TO_LENGTH.number(record) > 10
                ? PhoneNumber.parse("+" + (OVERFLOW_DIGITS.in(record) + TO_NUMBER.in(record)).replaceFirst("^0+", ""))
                : TO_NUMBER.phone(record);
        setup.dialed = tollFree ? TOLL_FREE_NUMBER.phone(record) : PhoneNumber.BLANK;
        setup.jip = ORIGINATING_LRN.phone(record);
        setup.lrn = TERMINATING_LRN.phone(record);
    }

    /** One tandem records for many end offices, so the local party's exchange is asked first. */
    private @Nullable EndOffice office(Setup setup, int recordingPoint) {
        boolean originating = setup.direction == Direction.ORIGINATING;
        EndOffice office = scope.network().officeServing(originating ? setup.jip : setup.lrn);
        office = office == null ? scope.network().officeServing(originating ? setup.calling : setup.called) : office;
        return office == null ? scope.network().officeWithSensor(recordingPoint) : office;
    }
}
