package io.offhook.core.book;

import io.offhook.core.usage.CellKey;
import io.offhook.input.record.CallRecord;
import io.offhook.input.record.Setup;
import io.offhook.model.call.Hashing;
import io.offhook.model.call.Times;
import io.offhook.model.network.Network;
import java.util.Arrays;

/**
 * What a row says of its call, as one word for each column of a block. The words depend neither on the row's fate nor on other rows,
 * so decoders make them on every core, and leave a shard only to copy them. Each word is 0 for what a call lacks, and otherwise
 * close to those of other calls, since that is what makes a {@link Column} small.
 *
 * <pre>
 * KIND   bits 0-1 which time the call is measured from   2 interstate   3 access   4-8 the low bits of its CellKey
 * RARE   bits 0-2 its form   3-4 its features   5-13 its line information plus one
 * </pre>
 */
final class RowWords {
    /** These six come first, since a block stores them apart. */
    static final int CALLING = 0;

    static final int CALLED = 1;
    static final int CHARGE_NUMBER = 2;
    static final int JIP = 3;
    static final int DIALED = 4;
    static final int LRN = 5;
    static final int NUMBERS = 6;

    private static final int KIND = 6;
    private static final int RARE = 7;
    private static final int OFFICE = 8;
    private static final int TRUNK_GROUP = 9;
    private static final int CARRIER = 10;
    private static final int CIRCUIT = 11;
    private static final int SEIZED = 12;
    private static final int ACKNOWLEDGED = 13;
    private static final int ANSWERED = 14;
    private static final int RELEASED = 15;

    /** What its time exceeds that between the two times which {@link #KIND} names. */
    private static final int MORE_MS = 16;

    private static final int CALLS = 17;
    static final int COUNT = 18;

    private static final int START = 3;
    private static final int INTERSTATE = 4;
    private static final int ACCESS = 8;
    private static final int CELL_SHIFT = 4;
    private static final int CELL_BITS = 31;
    private static final int FORM = 7;
    private static final int FEATURES_SHIFT = 3;
    private static final int LINE_INFORMATION_SHIFT = 5;
    private static final BookRow.Form[] FORMS = BookRow.Form.values();

    private RowWords() {}

    /** A row that has no call might be of any number. */
    static void write(BookRow row, long[] words, int at) {
        if (!row.form.hasCall()) {
            Arrays.fill(words, at, at + COUNT, 0);
            words[at + CALLING] = BookRow.ANY_NUMBER;
            words[at + RARE] = row.form.ordinal();
            return;
        }
        CallRecord call = row.call;
        Setup setup = call.setup;
        long startMs = call.releasedMs - row.ms;
        int start = row.ms == 0 ? 0 : startMs == call.answeredMs ? 1 : startMs == call.acknowledgedMs ? 2 : 3;
        words[at + CALLING] = setup.calling;
        words[at + CALLED] = setup.called;
        words[at + CHARGE_NUMBER] = setup.chargeNumber;
        words[at + JIP] = setup.jip;
        words[at + DIALED] = setup.dialed;
        words[at + LRN] = setup.lrn;
        words[at + KIND] = start
                | (row.isInterstate ? INTERSTATE : 0)
                | (row.isAccess ? ACCESS : 0)
                | (row.cell & CELL_BITS) << CELL_SHIFT;
        words[at + RARE] = row.form.ordinal()
                | call.features << FEATURES_SHIFT
                | (setup.lineInformation + 1) << LINE_INFORMATION_SHIFT;
        words[at + OFFICE] = CellKey.office(row.cell);
        words[at + TRUNK_GROUP] = CellKey.trunkGroup(row.cell);
        words[at + CARRIER] = row.carrier;
        words[at + CIRCUIT] = swapNone(call.circuit);
        words[at + SEIZED] = call.seizedMs;
        words[at + ACKNOWLEDGED] = since(call, call.acknowledgedMs);
        words[at + ANSWERED] = since(call, call.answeredMs);
        words[at + RELEASED] = since(call, call.releasedMs);
        words[at + MORE_MS] = row.ms - measuredMs(call, start);
        words[at + CALLS] = row.calls;
    }

    /** The row's day must have been set. */
    static void read(long[] words, BookRow row) {
        row.form = FORMS[(int) words[RARE] & FORM];
        int kind = (int) words[KIND];
        row.isInterstate = (kind & INTERSTATE) != 0;
        row.isAccess = (kind & ACCESS) != 0;
        row.carrier = (int) words[CARRIER];
        row.cell = CellKey.of(
                (int) words[OFFICE], row.day, (int) words[TRUNK_GROUP], Math.max(0, row.carrier), kind >>> CELL_SHIFT);

        CallRecord call = row.call;
        call.circuit = swapNone(words[CIRCUIT]);
        call.seizedMs = words[SEIZED];
        call.acknowledgedMs = time(call, words[ACKNOWLEDGED]);
        call.answeredMs = time(call, words[ANSWERED]);
        call.releasedMs = time(call, words[RELEASED]);
        call.features = (int) words[RARE] >>> FEATURES_SHIFT & 3;
        row.adding((int) words[CALLS], measuredMs(call, kind & START) + words[MORE_MS]);

        Setup setup = call.setup;
        setup.direction = CellKey.direction(row.cell);
        setup.lineInformation = ((int) words[RARE] >>> LINE_INFORMATION_SHIFT) - 1;
        setup.calling = words[CALLING];
        setup.called = words[CALLED];
        setup.chargeNumber = words[CHARGE_NUMBER];
        setup.jip = words[JIP];
        setup.dialed = words[DIALED];
        setup.lrn = words[LRN];
    }

    /** The same under any configuration that has the trunk group. The products do not wait for each other, so they overlap. */
    static long hash(BookRow row, Network network, long[] words) {
        write(row, words, 0);
        words[OFFICE] = CellKey.trunkGroup(row.cell, network).identityHigh();
        words[TRUNK_GROUP] = 0;
        long hash = 0;
        for (int column = 0; column < COUNT; column++) {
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
