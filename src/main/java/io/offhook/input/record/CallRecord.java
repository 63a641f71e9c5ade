package io.offhook.input.record;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.offhook.model.call.Times;
import io.offhook.store.Packer;
import io.offhook.store.Unpacker;

/** One call, however it was recorded. Mutable, so that a decoder reuses one: whoever keeps it takes a copy. */
public final class CallRecord {
    public static final long NO_CIRCUIT = Long.MIN_VALUE;
    private static final byte[] NO_ID = {};
    public static final int POTS_TRANSLATION = 1;
    public static final int CALL_HANDLING = 2;

    /** Among its features: the switch tried the call again, and that attempt pays the toll-free query. */
    public static final int TRIED_AGAIN = 4;

    /** A switch may report a long call in several records. */
    public enum Part {
        WHOLE,
        /** The call so far, in the record that announces it. */
        START,
        /** The call so far, in a later record. */
        SO_FAR,
        /** The time since the record before. */
        INCREMENT,
        /** One of several rows that make one call, which may come in any order. */
        ROW
    }

    /** The row belongs with others of the same id, however far apart their times are. */
    public static final long BY_ID = 1;
    /** The row gives neither a seizure nor an answer. */
    public static final long NO_START = 2;
    /** The row gives no release. */
    public static final long NO_END = 4;

    /** With {@link #BY_ID}: only so long as they are of one leg, with the same trunk group, direction and set-up. */
    public static final long BY_LEG = 8;

    /** Of a row with {@link #NO_START}: its trunk group and direction are surely its call's. */
    public static final long PLACED = 16;

    /** Of a row with {@link #NO_START}: its seizure is the set-up that its call began with. */
    public static final long NAMES_SET_UP = 32;

    /** The row's release is that of the whole call, so the first such ends it. */
    public static final long HANGS_UP = 64;

    public Setup setup = new Setup();
    /** With {@code idLow}, a hash of the switch's id for the call; zero for none. */
    public long idHigh;

    public long idLow;
    /** Where the id's text lies, while the record is being decoded. */
    private byte[] idBytes = NO_ID;

    private int idFrom;
    private int idTo;

    public long circuit = NO_CIRCUIT;
    public long seizedMs = Times.NONE;
    public long acknowledgedMs = Times.NONE;
    public long answeredMs = Times.NONE;
    public long releasedMs = Times.NONE;
    public int features;
    public Part part = Part.WHOLE;
    /** Tells a long call's records apart. */
    public long partId;

    /** For a {@link Part#ROW}, which of the marks above it has. */
    public long rowMarks;

    /**
     * Makes it one row of a call. A time that it lacks is marked, and stood in for by the nearest that it has.
     *
     * @param marks those that its times do not show
     */
    public void asRow(long marks) {
        boolean hasNoStart = seizedMs == Times.NONE && answeredMs == Times.NONE;
        part = Part.ROW;
        rowMarks = marks
                | (hasNoStart ? NO_START : 0)
                | ((marks & NO_START) != 0 && seizedMs != Times.NONE ? NAMES_SET_UP : 0)
                | (releasedMs == Times.NONE ? NO_END : 0);
        seizedMs = seizedMs != Times.NONE ? seizedMs : answeredMs != Times.NONE ? answeredMs : releasedMs;
        releasedMs = releasedMs != Times.NONE ? releasedMs : Math.max(seizedMs, Math.max(acknowledgedMs, answeredMs));
    }

    public void idLiesAt(byte[] bytes, int from, int to) {
        idBytes = bytes;
        idFrom = from;
        idTo = to;
    }

    /** The switch's own id. It is good only until the decoder goes on, and a copy has none. */
    public String id() {
        return new String(idBytes, idFrom, idTo - idFrom, UTF_8);
    }

    public void appendId(Packer out) {
        out.raw(idBytes, idFrom, idTo);
    }

    public void borrowId(CallRecord other) {
        idLiesAt(other.idBytes, other.idFrom, other.idTo);
    }

    public void forgetId() {
        idLiesAt(NO_ID, 0, 0);
    }

    public boolean has(long rowMark) {
        return (rowMarks & rowMark) != 0;
    }

    /** Whether it is a row that gives both the start and the release of its call, and so needs no other. */
    public boolean isWholeRow() {
        return part == Part.ROW && !has(NO_START | NO_END);
    }

    public CallRecord copy() {
        CallRecord copy = new CallRecord();
        copy.copyFrom(this);
        return copy;
    }

    public void copyFrom(CallRecord other) {
        setup.copyFrom(other.setup);
        idHigh = other.idHigh;
        idLow = other.idLow;
        circuit = other.circuit;
        seizedMs = other.seizedMs;
        acknowledgedMs = other.acknowledgedMs;
        answeredMs = other.answeredMs;
        releasedMs = other.releasedMs;
        features = other.features;
        part = other.part;
        partId = part == Part.ROW ? 0 : other.partId;
        rowMarks = part == Part.ROW ? other.rowMarks : 0;
    }

    public void pack(Packer out) {
        setup.pack(out);
        out.number(idHigh).number(idLow).number(circuit);
        out.number(seizedMs).number(acknowledgedMs).number(answeredMs).number(releasedMs);
        out.number(features).choice(part).number(part == Part.ROW ? rowMarks : partId);
    }

    public static CallRecord unpack(Unpacker in) {
        CallRecord call = new CallRecord();
        call.setup = Setup.unpack(in);
        call.idHigh = in.number();
        call.idLow = in.number();
        call.circuit = in.number();
        call.seizedMs = in.number();
        call.acknowledgedMs = in.number();
        call.answeredMs = in.number();
        call.releasedMs = in.number();
        call.features = in.integer();
        call.part = in.choice(Part.values());
        long ofPart = in.number();
        call.rowMarks = call.part == Part.ROW ? ofPart : 0;
        call.partId = call.part == Part.ROW ? 0 : ofPart;
        return call;
    }
}
