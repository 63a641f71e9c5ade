package io.offhook.core.book;

import io.offhook.core.measure.CellKey;
import io.offhook.input.record.CallRecord;
import io.offhook.input.record.Setup;
import io.offhook.model.call.Hashing;
import io.offhook.model.call.PhoneNumber;
import io.offhook.model.call.Times;
import io.offhook.model.network.Network;
import java.util.Arrays;
import java.util.List;

/**
 * What a row says of its call, as one word for each column of a block. The words depend neither on the row's fate nor on other rows,
 * so decoders make them on every core, and leave a shard only to copy them. Each word is 0 for what a call lacks, and otherwise
 * close to those of other calls, since that is what makes a {@link Column} small.
 *
 * <pre>
 * LINE   bits 0-1 which time the call is measured from   2 interstate   3 access   4-8 the low bits of its CellKey
 *        9-22 its carrier plus one   23-33 its trunk group   34-49 its end office
 * RARE   bits 0-2 its form   3-5 its features   6-14 its line information plus one
 * </pre>
 */
final class RowWords {
    private static final int CALLING = 0;
    private static final int CALLED = 1;
    private static final int LINE = 2;
    private static final int CIRCUIT = 3;
    private static final int SEIZED = 4;
    private static final int ACKNOWLEDGED = 5;
    private static final int ANSWERED = 6;
    private static final int RELEASED = 7;

    /** How many words there are before those that are all 0 for most calls, and so need not be copied. */
    static final int USUAL = 8;

    private static final int CHARGE_NUMBER = 8;
    private static final int JIP = 9;
    private static final int DIALED = 10;
    private static final int LRN = 11;
    private static final int RARE = 12;

    /** What its time exceeds that between the two times which {@link #LINE} names. */
    private static final int MORE_MS = 13;

    /** How many calls it adds, beyond one. */
    private static final int MORE_CALLS = 14;

    private static final int REDIRECTING = 15;

    static final int COUNT = 16;

    static final List<Integer> NUMBERS = List.of(CALLING, CALLED, CHARGE_NUMBER, JIP, DIALED, LRN, REDIRECTING);

    private static final int START = 3;
    private static final int INTERSTATE = 4;
    private static final int ACCESS = 8;
    private static final int CELL_SHIFT = 4;
    private static final int CELL_BITS = 31;
    private static final int CARRIER_SHIFT = 9;
    private static final int TRUNK_GROUP_SHIFT = 23;
    private static final int OFFICE_SHIFT = 34;
    private static final int FORM = 7;
    private static final int FEATURES_SHIFT = 3;
    private static final int LINE_INFORMATION_SHIFT = 6;
    private static final BookRow.Form[] FORMS = BookRow.Form.values();

    private RowWords() {}

    /** Gives how many words it has written: {@link #USUAL} or all. A row with no call has the numbers that it mentions, if they fit, and otherwise might be of any. */
    static int write(BookRow row, long[] words, int at) {
        if (!row.form.hasCall()) {
            Arrays.fill(words, at, at + COUNT, 0);
            boolean isKnown = row.form == BookRow.Form.UNREAD && row.mentioned.length <= NUMBERS.size();
            words[at + CALLING] = isKnown ? PhoneNumber.BLANK : BookRow.ANY_NUMBER;
            for (int i = 0; isKnown && i < row.mentioned.length; i++) {
                words[at + NUMBERS.get(i)] = row.mentioned[i];
            }
            words[at + RARE] = row.form.ordinal();
            return COUNT;
        }
        CallRecord call = row.call;
        Setup setup = call.setup;
        long startMs = call.releasedMs - row.ms;
        int start = row.ms == 0 ? 0 : startMs == call.answeredMs ? 1 : startMs == call.acknowledgedMs ? 2 : 3;
        words[at + CALLING] = setup.calling;
        words[at + CALLED] = setup.called;
        words[at + LINE] = start
                | (row.isInterstate ? INTERSTATE : 0)
                | (row.isAccess ? ACCESS : 0)
                | (row.cell & CELL_BITS) << CELL_SHIFT
                | (row.carrier + 1L) << CARRIER_SHIFT
                | (long) CellKey.trunkGroup(row.cell) << TRUNK_GROUP_SHIFT
                | (long) CellKey.office(row.cell) << OFFICE_SHIFT;
        words[at + CIRCUIT] = swapNone(call.circuit);
        words[at + SEIZED] = call.seizedMs;
        words[at + ACKNOWLEDGED] = since(call, call.acknowledgedMs);
        words[at + ANSWERED] = since(call, call.answeredMs);
        words[at + RELEASED] = since(call, call.releasedMs);

        long rare = row.form.ordinal()
                | call.features << FEATURES_SHIFT
                | (setup.lineInformation + 1) << LINE_INFORMATION_SHIFT;
        long moreMs = row.ms - measuredMs(call, start);
        if ((setup.chargeNumber
                        | setup.jip
                        | setup.dialed
                        | setup.lrn
                        | setup.redirecting
                        | rare
                        | moreMs
                        | (row.calls - 1L))
                == 0) {
            return USUAL;
        }
        words[at + CHARGE_NUMBER] = setup.chargeNumber;
        words[at + JIP] = setup.jip;
        words[at + DIALED] = setup.dialed;
        words[at + LRN] = setup.lrn;
        words[at + REDIRECTING] = setup.redirecting;
        words[at + RARE] = rare;
        words[at + MORE_MS] = moreMs;
        words[at + MORE_CALLS] = row.calls - 1L;
        return COUNT;
    }

    /** The row's day must have been set. */
    static void read(long[] words, BookRow row) {
        row.form = FORMS[(int) words[RARE] & FORM];
        int kind = (int) words[LINE];
        row.isInterstate = (kind & INTERSTATE) != 0;
        row.isAccess = (kind & ACCESS) != 0;
        row.carrier = (kind >>> CARRIER_SHIFT & 0x3FFF) - 1;
        row.cell = CellKey.of(
                (int) (words[LINE] >>> OFFICE_SHIFT),
                row.day,
                (int) (words[LINE] >>> TRUNK_GROUP_SHIFT) & 0x7FF,
                Math.max(0, row.carrier),
                kind >>> CELL_SHIFT & CELL_BITS);

        CallRecord call = row.call;
        call.circuit = swapNone(words[CIRCUIT]);
        call.seizedMs = words[SEIZED];
        call.acknowledgedMs = time(call, words[ACKNOWLEDGED]);
        call.answeredMs = time(call, words[ANSWERED]);
        call.releasedMs = time(call, words[RELEASED]);
        call.features = (int) words[RARE] >>> FEATURES_SHIFT & 7;
        row.adding(1 + (int) words[MORE_CALLS], measuredMs(call, kind & START) + words[MORE_MS]);

        Setup setup = call.setup;
        setup.direction = CellKey.direction(row.cell);
        setup.lineInformation = ((int) words[RARE] >>> LINE_INFORMATION_SHIFT) - 1;
        setup.calling = words[CALLING];
        setup.called = words[CALLED];
        setup.chargeNumber = words[CHARGE_NUMBER];
        setup.jip = words[JIP];
        setup.dialed = words[DIALED];
        setup.lrn = words[LRN];
        setup.redirecting = words[REDIRECTING];
    }

    /** The same under any configuration that has the trunk group. The products do not wait for each other, so they overlap. */
    static long hash(BookRow row, Network network, long[] words) {
        int count = write(row, words, 0);
        words[LINE] &= (1L << TRUNK_GROUP_SHIFT) - 1;
        long hash = CellKey.trunkGroup(row.cell, network).identityHigh();
        for (int column = 0; column < count; column++) {
            hash += Hashing.high((column + 1) * 0xD6E8FEB86659FD93L, words[column]);
        }
        return hash;
    }

    /** Exchanges the mark for no circuit with -1, which lies next to the circuits' numbers. */
    private static long swapNone(long circuit) {
        return circuit == CallRecord.NO_CIRCUIT ? -1 : circuit == -1 ? CallRecord.NO_CIRCUIT : circuit;
    }

    private static long measuredMs(CallRecord call, int start) {
        return start == 0
                ? 0
                : call.releasedMs - (start == 1 ? call.answeredMs : start == 2 ? call.acknowledgedMs : call.seizedMs);
    }

    /** The times of a suspended record may lie before its seizure. */
    private static long since(CallRecord call, long timeMs) {
        long sinceMs = timeMs - call.seizedMs;
        return timeMs == Times.NONE ? 0 : sinceMs < 0 ? sinceMs : sinceMs + 1;
    }

    private static long time(CallRecord call, long since) {
        return since == 0 ? Times.NONE : call.seizedMs + (since < 0 ? since : since - 1);
    }
}
