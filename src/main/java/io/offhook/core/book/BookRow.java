package io.offhook.core.book;

import io.offhook.core.measure.CellKey;
import io.offhook.core.measure.Measurement;
import io.offhook.input.record.CallRecord;
import io.offhook.input.record.Refusal;
import io.offhook.model.call.Hashing;
import io.offhook.model.network.Network;

/**
 * One call, or one record that made no call. A call from events has the place of the event that opened it. A row is never
 * changed: a <em>reversal</em> takes it back, and a further row says what is true now. Mutable, so that readers and
 * writers reuse one.
 */
public final class BookRow {
    /** Among the {@link #mentioned} numbers, it stands for all. */
    public static final long ANY_NUMBER = -1;

    /** How much a row says. It is stored by ordinal. */
    public enum Form {
        /** A call record, or the event that opened a call. */
        CALL,
        /** It takes back what an earlier record of its call posted. Its own record has a further row, with the call as it now is. */
        REPLACEMENT,
        /** It stands for no record, but for the time by which an earlier release's line differs from its calls. */
        DIFFERENCE,
        /** A record that could not be decoded, or that was ignored before it was. */
        UNREAD,
        /** Only its place and fate: a suspended event that opens no call, or the reversal of a call that was suspended. */
        BARE;

        public boolean hasCall() {
            return this != UNREAD && this != BARE;
        }
    }

    public Place place = Place.NOWHERE;
    public Fate fate = Fate.MEDIATED;
    public boolean isReversal;
    public Form form = Form.BARE;

    /** The day of its usage at its end office, or {@link Refusal#NO_DAY}. */
    public int day;

    /** With only the numbers and times that it was known by. */
    public CallRecord call = new CallRecord();

    /** Its {@link CellKey}, under the configuration of its {@link Shelf}. */
    public long cell;

    public int carrier;
    public boolean isAccess;
    public boolean isInterstate;

    /** With {@link #ms}, what it adds to its line, or would. One of the several records of a call adds only a difference. */
    public int calls;

    public long ms;

    /** The numbers that an unread record's text may hold. */
    public long[] mentioned = {};

    /** Starts a row that has no call. */
    public BookRow of(Place record, Fate itsFate, int itsDay, Form itsForm) {
        place = record;
        fate = itsFate;
        day = itsDay;
        form = itsForm;
        isReversal = false;
        return this;
    }

    /** Starts a row for a call as it was measured. */
    public BookRow of(Place record, Fate itsFate, CallRecord itsCall, Measurement measured) {
        call = itsCall;
        return of(record, itsFate, measured.day, Form.CALL).as(measured);
    }

    /** Takes what was measured of the call that it has already. */
    public BookRow as(Measurement measured) {
        cell = measured.cell;
        carrier = measured.carrier;
        isAccess = measured.access;
        isInterstate = Measurement.isInterstate(measured.marks);
        return adding(1, measured.ms);
    }

    public BookRow adding(int moreCalls, long moreMs) {
        calls = moreCalls;
        ms = moreMs;
        return this;
    }

    /** Whether it changes a line of the ledger. */
    public boolean isPosting() {
        return fate == Fate.MEDIATED && form.hasCall() && isAccess && (calls != 0 || ms != 0);
    }

    /**
     * The same for a row and its reversal, under whatever configuration each was written. A record that is set aside has
     * its details in the store, so its place and fate are enough.
     */
    long hash(Shelf shelf, Network network, long[] room) {
        long hash = Hashing.high(Hashing.high(0, place.entry()), (long) place.row() << Byte.SIZE | fate.ordinal());
        if (fate.isSetAside() || !form.hasCall()) {
            return hash;
        }
        return Hashing.high(
                Hashing.high(hash, fate == Fate.MEDIATED ? shelf.period().hashCode() : 0),
                RowWords.hash(this, network, room));
    }
}
