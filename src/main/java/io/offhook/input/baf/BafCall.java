package io.offhook.input.baf;

import io.offhook.input.record.CallRecord;
import io.offhook.input.record.Setup;
import io.offhook.model.call.Carrier;
import io.offhook.model.call.Direction;
import io.offhook.model.call.Hashing;
import io.offhook.model.call.PhoneNumber;
import io.offhook.model.call.Times;
import io.offhook.model.network.ZoneClock;

/** Reads the calls in the BAF records of one chunk, each into the same {@link CallRecord}. */
final class BafCall {
    static final int NO_TRUNK_GROUP = -1;

    private static final CallRecord BLANK = new CallRecord();
    private static final int LONG_CALL_STARTS = 1;
    private static final int LONG_CALL_CONTINUES = 2;
    private static final int ORIGINATING_PARTY = 1;
    private static final int TERMINATING_PARTY = 2;
    private static final int FIRST_UNKNOWN_CARRIER_DIGIT = 7;
    /** Long-call records come once a day, so a continuation longer than the longest day counts from the start. */
    private static final long LONGEST_INCREMENT_MS = 25 * Times.HOUR_MS;
    /** An hour for a change of the clocks, and a minute for the switch to write the record. */
    private static final long PRESENT_TIME_SLACK_MS = Times.HOUR_MS + Times.MINUTE_MS;

    private final PackedDecimals record;
    private final BafModules modules;
    private final CallRecord call = new CallRecord();

    /** Room for a plus, a country code and a number. */
    private final byte[] typed = new byte[1 + 5 + 15];

    private BafStructure structure = BafStructure.S625;
    private int carrierFields;

    BafCall(PackedDecimals record) {
        this.record = record;
        this.modules = new BafModules();
    }

    /** Turns to the record that its {@link PackedDecimals} has turned to. */
    void turnTo(BafStructure next, boolean hasModules) {
        structure = next;
        modules.findIn(record, structure.length(), hasModules);
        carrierFields = structure.carrier() != 0 ? structure.carrier() : modules.first(BafModules.CARRIER_FIELDS);
    }

    /** As {@link BafModules#unknown}. */
    int unknownModule() {
        return modules.unknown();
    }

    boolean hasCarrierFields() {
        return carrierFields != 0;
    }

    boolean isTest() {
        int study = record.digit(BafStructure.STUDY_INDICATOR, 7, 4);
        return study == 1 || study == 3 || record.digit(PackedDecimals.RECORDING_OFFICE_ID, 7, 1) == 1;
    }

    /** Its number, or {@link #NO_TRUNK_GROUP} if neither the carrier fields nor a trunk module names one. */
    int trunkGroup(Direction direction) {
        long own =
                hasCarrierFields() ? record.field(carrierFields + BafStructure.TRUNK_GROUP, 5) : PackedDecimals.UNUSED;
        long trunk = trunk(direction);
        return own != PackedDecimals.UNUSED
                ? (int) (own % 10_000)
                : trunk != PackedDecimals.UNUSED ? (int) (trunk / 10_000 % 10_000) : NO_TRUNK_GROUP;
    }

    /** A trunk module's direction digit, group and member. An odd direction is incoming. */
    private long trunk(Direction direction) {
        for (int at = modules.first(BafModules.TRUNK_ID); at != 0; at = modules.next(BafModules.TRUNK_ID, at)) {
            long trunk = record.field(at, 9);
            if (trunk != PackedDecimals.UNUSED
                    && (trunk / 100_000_000 % 2 == 1) == (direction == Direction.TERMINATING)) {
                return trunk;
            }
        }
        return PackedDecimals.UNUSED;
    }

    /** Its seized time is {@link Times#NONE} if it has no usable times. */
    CallRecord read(Direction direction, ZoneClock clock) {
        call.copyFrom(BLANK);
        call.setup.direction = direction;
        readNumbers(call.setup);
        long trunk = trunk(direction);
        call.circuit = trunk == PackedDecimals.UNUSED ? CallRecord.NO_CIRCUIT : trunk % 10_000;
        readTimes(clock);
        return call;
    }

    private void readNumbers(Setup setup) {
        long prefix = hasCarrierFields() ? record.field(carrierFields, 5) : PackedDecimals.UNUSED;
        setup.carrier = prefix < 10 || prefix % 10 >= FIRST_UNKNOWN_CARRIER_DIGIT ? Carrier.NONE : (int) (prefix / 10);
        long originating = npaAndNumber(structure.calling());
        setup.calling = originating;
        setup.dialed = npaAndNumber(structure.dialed());
        long overseas = record.field(structure.called(), 1);
        long npa = record.field(structure.called() + BafStructure.TERMINATING_NPA, 5);
        long number = record.field(structure.called() + BafStructure.TERMINATING_NUMBER, 7);
        setup.called = overseas >= 2 && overseas <= 8
                ? PhoneNumber.abroad(Math.max(0, npa) * 10_000_000 + Math.max(0, number))
                : number(npa, number);
        for (int at = modules.first(BafModules.NUMBER); at != 0; at = modules.next(BafModules.NUMBER, at)) {
            long kind = record.field(at, 1);
            long country = record.field(at + 1, 5);
            long digits = record.field(at + 6, 15);
            long parsed = digits <= 0 ? PhoneNumber.BLANK : asTyped(country, digits);
            setup.chargeNumber = kind == 1 ? parsed : setup.chargeNumber;
            setup.called = kind == 2 && parsed != PhoneNumber.BLANK ? parsed : setup.called;
            setup.calling = kind == 3 && parsed != PhoneNumber.BLANK ? parsed : setup.calling;
        }
        // The structure has the line that is billed. Where a module gives another caller, that line forwarded the call
        // or is its main number.
        if (setup.direction == Direction.ORIGINATING
                && setup.chargeNumber == PhoneNumber.BLANK
                && setup.calling != originating) {
            setup.chargeNumber = originating;
        }
        readPortability(BafModules.SHORT_PORTABILITY, setup);
        readPortability(BafModules.PORTABILITY, setup);
        int line = modules.first(BafModules.LINE_INFORMATION);
        setup.lineInformation = line == 0 ? Setup.NO_LINE_INFORMATION : (int) record.field(line, 3);
    }

    /** Both modules start with a party and its routing number. A caller's is the JIP and four zeros, if no more is known. */
    private void readPortability(int module, Setup setup) {
        for (int at = modules.first(module); at != 0; at = modules.next(module, at)) {
            long party = record.field(at, 3);
            long routing = record.field(at + 2, 11);
            if (routing > 0 && party == ORIGINATING_PARTY) {
                setup.jip = asTyped(0, routing % 10_000 == 0 ? routing / 10_000 : routing);
            } else if (routing > 0 && party == TERMINATING_PARTY) {
                setup.lrn = asTyped(0, routing);
            }
        }
    }

    private long npaAndNumber(int at) {
        return at == 0
                ? PhoneNumber.BLANK
                : number(record.field(at, 3), record.field(at + BafStructure.NUMBER_AFTER_NPA, 7));
    }

    /** A switch puts its own NPA before a 950 number, which has none. */
    private long number(long npa, long number) {
        if (number <= 0) {
            return PhoneNumber.BLANK;
        }
        return npa < 200 || npa > 999 || number / 10_000 == 950
                ? asTyped(0, number)
                : PhoneNumber.national(npa * 10_000_000 + number);
    }

    /** Reads a number as it would be typed, so that the rules for prefixes apply. */
    private long asTyped(long country, long digits) {
        int from = typeBefore(typed.length, digits);
        if (country > 1) {
            from = typeBefore(from, country) - 1;
            typed[from] = '+';
        }
        return PhoneNumber.parse(typed, from, typed.length);
    }

    private int typeBefore(int end, long digits) {
        int at = end;
        for (long rest = digits; rest > 0; rest /= 10) {
            typed[--at] = (byte) ('0' + rest % 10);
        }
        return at;
    }

    /** Originating time is the carrier elapsed time, terminating time the elapsed time. */
    private void readTimes(ZoneClock clock) {
        long indicator = record.field(BafStructure.ANSWER_INDICATOR, 1);
        boolean answered = indicator == 0 || indicator == 7;
        long talkMs = answered ? record.elapsedMs(structure.called() + BafStructure.ELAPSED_TIME) : 0;
        long localMs = record.localMs(PackedDecimals.DATE, structure.called() + BafStructure.CONNECT_TIME);
        long spanMs = talkMs;
        if (call.setup.direction == Direction.ORIGINATING && hasCarrierFields()) {
            long carrierLocalMs = record.localMs(
                    carrierFields + BafStructure.CARRIER_DATE, carrierFields + BafStructure.CARRIER_TIME);
            long carrierMs = record.elapsedMs(carrierFields + BafStructure.CARRIER_ELAPSED_TIME);
            localMs = carrierMs == PackedDecimals.UNUSED || carrierLocalMs == Times.NONE ? localMs : carrierLocalMs;
            spanMs = carrierMs == PackedDecimals.UNUSED ? talkMs : carrierMs;
        }
        if (localMs == Times.NONE || spanMs == PackedDecimals.UNUSED) {
            return;
        }
        call.seizedMs = clock.earlier(localMs);
        call.acknowledgedMs = call.seizedMs;
        call.releasedMs = call.seizedMs + spanMs;
        call.answeredMs = answered ? call.releasedMs - Math.min(spanMs, Math.max(0, talkMs)) : Times.NONE;
        markPart(localMs, spanMs);
    }

    /** Switches differ on whether a continuation counts from the call's start or from the record before. */
    private void markPart(long localMs, long spanMs) {
        int timing = record.digit(BafStructure.TIMING_INDICATOR, 5, 3);
        int module = modules.first(BafModules.LONG_CALL);
        long presentMs = module == 0 ? Times.NONE : record.localMs(module, module + 3);
        if (timing == LONG_CALL_CONTINUES) {
            boolean fromStart = spanMs > LONGEST_INCREMENT_MS
                    || (presentMs != Times.NONE && Math.abs(localMs + spanMs - presentMs) <= PRESENT_TIME_SLACK_MS);
            call.part = fromStart ? CallRecord.Part.SO_FAR : CallRecord.Part.INCREMENT;
        } else if (timing == LONG_CALL_STARTS || spanMs > Times.DAY_MS) {
            call.part = CallRecord.Part.START;
        }
        call.partId = call.part == CallRecord.Part.WHOLE
                ? 0
                : Hashing.high(Hashing.high(presentMs, spanMs), call.part.ordinal());
    }
}
