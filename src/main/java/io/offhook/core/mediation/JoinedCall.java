package io.offhook.core.mediation;

import static java.util.Comparator.comparing;

import io.offhook.input.record.CallRecord;
import io.offhook.model.call.Times;
import io.offhook.store.Packer;
import io.offhook.store.Store;
import io.offhook.store.Unpacker;
import io.offhook.text.TypedValues;
import java.time.YearMonth;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/**
 * What the rows of one call have shown so far.
 *
 * @param call from its first seizure and answer to its last release, with the numbers of its first row
 * @param marks which kinds of row have come
 * @param posted what the books hold of it
 * @param waiting the keys of its rows that wait for it to become whole
 */
record JoinedCall(String trunkGroup, CallRecord call, int marks, List<Posted> posted, List<String> waiting) {
    private static final int STARTED = 1;
    private static final int ENDED = 2;

    /** A row gave an answer and no release, or a release and nothing else. Each needs the other kind. */
    private static final int NEEDS_HANG_UP = 4;

    private static final int NEEDS_ANSWER = 8;
    private static final int HUNG_UP = 16;

    /** It is only a hang-up so far, which gave its call's trunk group and direction, or its set-up. */
    private static final int PLACED = 32;

    private static final int NAMES_SET_UP = 64;

    /** An answered row gave a release: that of its own part of the call, or that of the whole. */
    private static final int PART_ENDED = 128;

    private static final int WHOLE_ENDED = 256;

    /** A row told of an attempt that was not answered. */
    private static final int REFUSED = 512;

    /** Rows that give whole seconds may seem this far apart. */
    static final long TOUCHING_MS = 1000;

    /**
     * What has been put in the ledger for a call. It can be taken back only while its configuration is in force and
     * its period is open.
     */
    record Posted(String trunkGroup, CallRecord call, long ms, boolean whole, String configuration, YearMonth period) {
        boolean hasSameCallAs(Posted other) {
            Packer own = new Packer();
            Packer others = new Packer();
            pack(own);
            other.pack(others);
            return Arrays.equals(own.toBytes(), others.toBytes());
        }

        void pack(Packer out) {
            call.pack(out.text(trunkGroup));
            out.number(ms).flag(whole).text(configuration).text(period.toString());
        }

        static Posted unpack(Unpacker in) {
            return new Posted(
                    in.text(), CallRecord.unpack(in), in.number(), in.flag(), in.text(), TypedValues.period(in.text()));
        }
    }

    static JoinedCall of(String trunkGroup, CallRecord row) {
        boolean starts = (row.rowMarks & CallRecord.NO_START) == 0;
        boolean ends = (row.rowMarks & CallRecord.NO_END) == 0;
        boolean answered = row.answeredMs != Times.NONE;
        return new JoinedCall(
                trunkGroup,
                callOf(row),
                (starts ? STARTED : NEEDS_ANSWER)
                        | (row.has(CallRecord.PLACED) ? PLACED : 0)
                        | (row.has(CallRecord.NAMES_SET_UP) ? NAMES_SET_UP : 0)
                        | (!answered || !ends ? 0 : row.has(CallRecord.HANGS_UP) ? WHOLE_ENDED : PART_ENDED)
                        | (ends ? ENDED : 0)
                        | (starts && ends && !answered ? REFUSED : 0)
                        | (answered && !ends ? NEEDS_HANG_UP : 0)
                        | (ends && (answered || !starts) ? HUNG_UP : 0),
                List.of(),
                List.of());
    }

    /** The call that a row makes by itself. */
    static CallRecord callOf(CallRecord row) {
        CallRecord call = row.copy();
        call.part = CallRecord.Part.WHOLE;
        call.rowMarks = 0;
        return call;
    }

    boolean isOneCallWith(CallRecord row) {
        long apartMs = Math.max(row.seizedMs - call.releasedMs, call.seizedMs - row.releasedMs);
        return apartMs <= ((row.rowMarks & CallRecord.BY_ID) == 0 ? TOUCHING_MS : Times.LONGEST_CALL_MS);
    }

    /** Whether any of its rows gave more than a hang-up. */
    boolean isStarted() {
        return has(STARTED);
    }

    boolean isAnswered() {
        return call.answeredMs != Times.NONE;
    }

    boolean isEnded() {
        return isAnswered() ? has(HUNG_UP) : has(ENDED);
    }

    /** Whether it has had a row that reports the end of the whole call. */
    boolean hasHangUpRow() {
        return has(NEEDS_ANSWER | WHOLE_ENDED);
    }

    /** Whether its trunk group and direction are sure. */
    boolean isPlaced() {
        return has(STARTED | PLACED);
    }

    /** Whether its seizure was given, and not stood in for by a later time. */
    boolean knowsSetUp() {
        return isStarted() ? call.seizedMs != call.answeredMs : has(NAMES_SET_UP);
    }

    /** Whether an attempt was refused before the one that was answered. */
    boolean wasRetried() {
        return has(REFUSED);
    }

    boolean hasStart() {
        return has(STARTED) && (!has(NEEDS_ANSWER) || call.answeredMs != Times.NONE);
    }

    boolean isWhole() {
        return hasStart() && has(ENDED) && (!has(NEEDS_HANG_UP) || has(HUNG_UP));
    }

    private boolean has(int mark) {
        return (marks & mark) != 0;
    }

    /**
     * The result is the same in whatever order rows are joined.
     *
     * @param firstHangUpEnds whether the first hang-up ends a call none of whose rows has a release of its own
     */
    JoinedCall join(JoinedCall other, boolean firstHangUpEnds) {
        JoinedCall first = Stream.of(this, other)
                .min(comparing((JoinedCall each) -> !each.has(STARTED))
                        .thenComparingLong(each -> each.call.seizedMs)
                        .thenComparingLong(each -> each.call.setup.called)
                        .thenComparingLong(each -> each.call.setup.calling)
                        .thenComparing(each -> each.trunkGroup))
                .orElseThrow();
        CallRecord joined = first.call.copy();
        joined.acknowledgedMs = earliest(call.acknowledgedMs, other.call.acknowledgedMs);
        joined.answeredMs = earliest(call.answeredMs, other.call.answeredMs);
        joined.releasedMs = firstHangUpEnds
                        && (hasHangUpRow() || other.hasHangUpRow())
                        && !has(PART_ENDED)
                        && !other.has(PART_ENDED)
                ? earliest(hangUpMs(), other.hangUpMs())
                : Math.max(call.releasedMs, other.call.releasedMs);
        return new JoinedCall(
                first.trunkGroup,
                joined,
                marks | other.marks,
                Stream.concat(posted.stream(), other.posted.stream()).toList(),
                Stream.concat(waiting.stream(), other.waiting.stream())
                        .distinct()
                        .toList());
    }

    private long hangUpMs() {
        return hasHangUpRow() ? call.releasedMs : Times.NONE;
    }

    private static long earliest(long oneMs, long otherMs) {
        return oneMs == Times.NONE ? otherMs : otherMs == Times.NONE ? oneMs : Math.min(oneMs, otherMs);
    }

    JoinedCall with(List<Posted> nowPosted, List<String> nowWaiting) {
        return new JoinedCall(trunkGroup, call, marks, nowPosted, nowWaiting);
    }

    /** The calls under a key, in a list that may be changed. */
    static List<JoinedCall> read(Store store, String key) {
        byte[] stored = store.get(key);
        return stored == null ? new ArrayList<>() : new Unpacker(stored).list(JoinedCall::unpack);
    }

    static void write(Store store, String key, List<JoinedCall> calls) {
        if (calls.isEmpty()) {
            store.delete(key);
        } else {
            store.put(key, new Packer().list(calls, JoinedCall::pack).toBytes());
        }
    }

    private void pack(Packer out) {
        call.pack(out.text(trunkGroup));
        out.number(marks).list(posted, Posted::pack).texts(waiting);
    }

    static JoinedCall unpack(Unpacker in) {
        return new JoinedCall(
                in.text(), CallRecord.unpack(in), in.integer(), in.list(Posted::unpack), in.list(Unpacker::text));
    }
}
