package io.offhook.core.book;

import io.offhook.core.usage.CellKey;
import io.offhook.input.record.CallRecord;
import io.offhook.input.record.Setup;
import io.offhook.model.call.PhoneNumber;
import io.offhook.model.call.Times;
import io.offhook.store.Packer;
import io.offhook.store.Unpacker;
import java.util.Arrays;
import java.util.stream.LongStream;

/**
 * The stored form of what a row says of its call. It does not depend on the row's fate or on other rows, so the decoders
 * can pack it on every core, and leave a shard only to copy it.
 *
 * <pre>
 * facts     the shape   its {@link #rarities}, if it has any
 *           then for a call: end office   trunk group   {@link #line}   circuit   seizure since the start of its day
 *           acknowledgement, answer and release since the seizure   with rarities, its time beyond the shape's, and its calls
 * numbers   calling, called and those that the rarities name; or for an unread record, those that it mentions
 * shape     bits 0-1 which time the call is measured from   2 interstate   3 access   4 it has rarities
 * </pre>
 */
final class RowCodec {
    private static final int START = 3;
    private static final int INTERSTATE = 4;
    private static final int ACCESS = 8;
    private static final int HAS_RARITIES = 16;

    private static final int FORM_SHIFT = 4;
    private static final int HAS_CALLS = 1 << 7;
    private static final int FEATURES_SHIFT = 8;
    private static final int LINE_INFORMATION_SHIFT = 10;
    private static final BookRow.Form[] FORMS = BookRow.Form.values();

    private static final int KIND_BITS = 5;

    /** Numbers are stored as their distance from this, which takes five bytes for one of ten digits. */
    private static final long BEFORE_TEN_DIGITS = PhoneNumber.national(0) - 1;

    private RowCodec() {}

    static void pack(BookRow row, Packer facts, Packer numbers) {
        if (!row.form.hasCall()) {
            long[] mentioned = row.form == BookRow.Form.UNREAD ? row.mentioned : new long[0];
            facts.number(HAS_RARITIES).number(row.form.ordinal() << FORM_SHIFT).number(mentioned.length);
            Arrays.stream(mentioned).forEach(number -> numbers.number(code(number)));
            return;
        }
        CallRecord call = row.call;
        long startMs = call.releasedMs - row.ms;
        int start = row.ms == 0 ? 0 : startMs == call.answeredMs ? 1 : startMs == call.acknowledgedMs ? 2 : 3;
        long rarities = rarities(row);
        long beyondMs = row.ms - measuredMs(call, start);
        boolean isRare = (rarities | beyondMs) != 0;
        facts.number(start
                | (row.isInterstate ? INTERSTATE : 0)
                | (row.isAccess ? ACCESS : 0)
                | (isRare ? HAS_RARITIES : 0));
        numbers.number(code(call.setup.calling)).number(code(call.setup.called));
        if (isRare) {
            facts.number(rarities);
            packRareNumbers(call.setup, numbers);
        }
        facts.number(CellKey.office(row.cell))
                .number(CellKey.trunkGroup(row.cell))
                .number(line(row));
        facts.number(
                call.circuit == CallRecord.NO_CIRCUIT ? -1 : call.circuit == -1 ? CallRecord.NO_CIRCUIT : call.circuit);
        facts.number(call.seizedMs - row.day * Times.DAY_MS);
        facts.number(since(call, call.acknowledgedMs))
                .number(since(call, call.answeredMs))
                .number(since(call, call.releasedMs));
        if (isRare) {
            facts.number(beyondMs);
        }
        if (row.calls != 1) {
            facts.number(row.calls);
        }
    }

    private static void packRareNumbers(Setup setup, Packer numbers) {
        for (long number : new long[] {setup.chargeNumber, setup.jip, setup.dialed, setup.lrn}) {
            if (number != PhoneNumber.BLANK) {
                numbers.number(code(number));
            }
        }
    }

    /** The row's day must have been set. */
    static void unpack(Unpacker facts, Unpacker numbers, BookRow row) {
        int shape = facts.integer();
        int rarities = (shape & HAS_RARITIES) == 0 ? 0 : facts.integer();
        row.form = FORMS[rarities >>> FORM_SHIFT & 7];
        if (!row.form.hasCall()) {
            row.mentioned = LongStream.generate(() -> number(numbers))
                    .limit(facts.integer())
                    .toArray();
            return;
        }
        row.isInterstate = (shape & INTERSTATE) != 0;
        row.isAccess = (shape & ACCESS) != 0;

        int office = facts.integer();
        int trunkGroup = facts.integer();
        int line = facts.integer();
        row.carrier = (line >>> KIND_BITS) - 1;
        row.cell = CellKey.of(office, row.day, trunkGroup, Math.max(0, row.carrier), line & ((1 << KIND_BITS) - 1));

        CallRecord call = row.call;
        long circuit = facts.number();
        call.circuit = circuit == -1 ? CallRecord.NO_CIRCUIT : circuit == CallRecord.NO_CIRCUIT ? -1 : circuit;
        call.seizedMs = row.day * Times.DAY_MS + facts.number();
        call.acknowledgedMs = time(call, facts.number());
        call.answeredMs = time(call, facts.number());
        call.releasedMs = time(call, facts.number());
        call.features = rarities >>> FEATURES_SHIFT & 3;
        row.ms = measuredMs(call, shape & START) + ((shape & HAS_RARITIES) == 0 ? 0 : facts.number());

        row.calls = (rarities & HAS_CALLS) == 0 ? 1 : facts.integer();

        Setup setup = call.setup;
        setup.direction = CellKey.direction(row.cell);
        setup.lineInformation = (rarities >>> LINE_INFORMATION_SHIFT) - 1;
        setup.calling = number(numbers);
        setup.called = number(numbers);
        setup.chargeNumber = (rarities & 1) == 0 ? PhoneNumber.BLANK : number(numbers);
        setup.jip = (rarities & 2) == 0 ? PhoneNumber.BLANK : number(numbers);
        setup.dialed = (rarities & 4) == 0 ? PhoneNumber.BLANK : number(numbers);
        setup.lrn = (rarities & 8) == 0 ? PhoneNumber.BLANK : number(numbers);
    }

    /** The carrier, and below it the bits of a {@link CellKey} that say what kind of call it is. */
    static int line(BookRow row) {
        return (row.carrier + 1) << KIND_BITS | ((int) row.cell & ((1 << KIND_BITS) - 1));
    }

    /**
     * What most calls lack, so that it is 0 for them.
     *
     * <pre>
     * bits 0-3 which of charge number, JIP, dialed number and LRN it has   4-6 its form   7 it adds other than one call
     *      8-9 its features   10-18 its line information plus one
     * </pre>
     */
    static int rarities(BookRow row) {
        Setup setup = row.call.setup;
        return (setup.chargeNumber == PhoneNumber.BLANK ? 0 : 1)
                | (setup.jip == PhoneNumber.BLANK ? 0 : 2)
                | (setup.dialed == PhoneNumber.BLANK ? 0 : 4)
                | (setup.lrn == PhoneNumber.BLANK ? 0 : 8)
                | row.form.ordinal() << FORM_SHIFT
                | (row.calls == 1 ? 0 : HAS_CALLS)
                | row.call.features << FEATURES_SHIFT
                | (setup.lineInformation + 1) << LINE_INFORMATION_SHIFT;
    }

    private static long measuredMs(CallRecord call, int start) {
        return start == 0
                ? 0
                : call.releasedMs - (start == 1 ? call.answeredMs : start == 2 ? call.acknowledgedMs : call.seizedMs);
    }

    /** 0 for a time that it lacks. The times of a suspended record may lie before its seizure. */
    private static long since(CallRecord call, long timeMs) {
        long sinceMs = timeMs - call.seizedMs;
        return timeMs == Times.NONE ? 0 : sinceMs < 0 ? sinceMs : sinceMs + 1;
    }

    private static long time(CallRecord call, long since) {
        return since == 0 ? Times.NONE : call.seizedMs + (since < 0 ? since : since - 1);
    }

    private static long code(long number) {
        return number == PhoneNumber.BLANK ? 0 : number - BEFORE_TEN_DIGITS;
    }

    static long number(Unpacker numbers) {
        long code = numbers.number();
        return code == 0 ? PhoneNumber.BLANK : code + BEFORE_TEN_DIGITS;
    }
}
