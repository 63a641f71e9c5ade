package io.offhook.core.mediation;

import io.offhook.config.Configuration;
import io.offhook.core.batch.Batch;
import io.offhook.core.book.BookRow;
import io.offhook.core.book.BookWriter;
import io.offhook.core.book.Fate;
import io.offhook.core.book.Place;
import io.offhook.core.book.Shelf;
import io.offhook.core.measure.CellKey;
import io.offhook.core.measure.Measurement;
import io.offhook.core.period.DaySet;
import io.offhook.core.period.Periods;
import io.offhook.core.suspense.Suspended;
import io.offhook.core.suspense.Suspense;
import io.offhook.input.chunk.Arrival;
import io.offhook.input.chunk.Format;
import io.offhook.input.record.CallRecord;
import io.offhook.input.record.Outcome;
import io.offhook.input.record.Refusal;
import java.util.function.IntPredicate;

/** Writes what becomes of records in the call book, under one configuration and one set of closed periods. */
public final class RowWriter implements Suspense.Witness {
    private final BookWriter book;
    private final DaySet days;
    private final String configuration;
    private final Periods periods;
    private final RecordDescriber describer;
    private final BookRow row = new BookRow();
    private Shelf shelf;
    private Shelf shelfAside;

    /** @param days those whose rows are wanted. With none, records that have no day get no rows either */
    public RowWriter(BookWriter book, DaySet days, Configuration configuration, Periods periods) {
        this.book = book;
        this.days = days;
        this.configuration = configuration.fingerprint();
        this.periods = periods;
        this.describer = new RecordDescriber(configuration);
        this.shelf = newShelf(Refusal.NO_DAY, Shelf.Kind.USUAL);
        this.shelfAside = newShelf(Refusal.NO_DAY, Shelf.Kind.SET_ASIDE);
    }

    boolean isOn() {
        return !days.isEmpty();
    }

    private boolean wants(int day) {
        return day == Refusal.NO_DAY ? isOn() : days.has(day);
    }

    /** The hot path, for a call that its decoder has packed. */
    void onPacked(long entry, Batch batch, int index, int day, Fate fate) {
        if (day == shelf.day() || fate == Fate.WITHDRAWN || wants(day)) {
            book.from(batch.chunk().source(), batch.loadDay());
            book.add(shelf(day), fate, entry, batch.id(index), batch.position(index), batch.packed(), index);
        }
    }

    /** A record that is not a whole call by itself adds nothing here: its time is posted with {@link #onPart}. */
    void onCall(Place place, Outcome outcome, CallRecord call, Measurement measured) {
        row.of(place, Fate.of(outcome), call, measured);
        add(call.part == CallRecord.Part.WHOLE || call.isWholeRow() ? row : row.adding(0, measured.ms));
    }

    /** What one of the several records of a call adds to a line. */
    void onPart(Place place, Outcome outcome, CallRecord call, Measurement measured, int calls, long ms) {
        add(row.of(place, Fate.of(outcome), call, measured).adding(calls, ms));
    }

    /** What such a record takes back of what an earlier one added. */
    void onReplaced(Place place, CallRecord call, Measurement measured, int calls, long ms) {
        if (wants(measured.day)) {
            row.of(place, Fate.MEDIATED, call, measured).adding(-calls, -ms).form = BookRow.Form.REPLACEMENT;
            book.add(newShelf(measured.day, Shelf.Kind.REPLACEMENTS), row);
        }
    }

    /** A record whose call, if it has one, is posted with another record. */
    void onSpare(Arrival arrival, Outcome outcome) {
        if (isOn()) {
            add(describer.describe(arrival, Fate.of(outcome)).adding(0, 0));
        }
    }

    void onSpareOpening(long entry, int id, Batch batch, int index, Outcome outcome) {
        if (isOn()) {
            add(describer.opening(batch.place(entry, id, index), Fate.of(outcome), batch, index));
        }
    }

    /** Lists the records of a withdrawn load, in place of whatever had become of them. */
    public void onWithdrawn(long entry, Batch batch, IntPredicate lanes) {
        for (int index = 0; index < batch.size(); index++) {
            if (!lanes.test(batch.lane(index))) {
                continue;
            }
            Batch.UnusualRecord unusual = batch.kind(index) == Batch.EXCEPTION ? batch.unusual(index) : null;
            if (batch.kind(index) == Batch.CALL || unusual instanceof Batch.Detailed) {
                onPacked(
                        entry,
                        batch,
                        index,
                        unusual instanceof Batch.Detailed detailed ? detailed.day() : CellKey.day(batch.cell(index)),
                        Fate.WITHDRAWN);
            } else if (batch.opensCall(index)) {
                add(describer.opening(batch.place(entry, batch.id(index), index), Fate.WITHDRAWN, batch, index));
            } else if (unusual != null && batch.chunk().layout().format() != Format.PCAP) {
                add(describer.unread(new Arrival(entry, batch.id(index), batch.origin(index)), Fate.WITHDRAWN));
            }
        }
    }

    /** Most of a capture's messages are of no use to a bill, and stand for no call. They get no rows. */
    void onIgnored(Place place, Format format) {
        if (format != Format.PCAP) {
            add(row.of(place, Fate.IGNORED, Refusal.NO_DAY, BookRow.Form.UNREAD));
        }
    }

    /** It is filed under its refusal's day, where its reversal will be too. */
    @Override
    public void onSetAside(Suspended record, Fate fate) {
        int day = record.refusal().day();
        if (wants(day)) {
            BookRow described = day == Refusal.NO_DAY
                    ? describer.unread(record.arrival(), fate)
                    : describer.describe(record.arrival(), fate);
            described.day = day;
            book.add(shelfAside(day), described);
        }
    }

    @Override
    public void onTakenOut(Suspended record) {
        int day = record.refusal().day();
        if (wants(day)) {
            BookRow reversal = day == Refusal.NO_DAY
                    ? describer.unread(record.arrival(), Fate.SUSPENDED)
                    : row.of(Place.of(record.arrival()), Fate.SUSPENDED, day, BookRow.Form.BARE);
            reversal.isReversal = true;
            book.add(shelfAside(day), reversal);
        }
    }

    private void add(BookRow next) {
        if (next.fate == Fate.WITHDRAWN || wants(next.day)) {
            book.add(shelf(next.day), next);
        }
    }

    private Shelf shelf(int day) {
        if (day != shelf.day()) {
            shelf = newShelf(day, Shelf.Kind.USUAL);
        }
        return shelf;
    }

    private Shelf shelfAside(int day) {
        if (day != shelfAside.day()) {
            shelfAside = newShelf(day, Shelf.Kind.SET_ASIDE);
        }
        return shelfAside;
    }

    private Shelf newShelf(int day, Shelf.Kind kind) {
        return new Shelf(
                day,
                day == Refusal.NO_DAY || kind == Shelf.Kind.SET_ASIDE ? Shelf.NO_PERIOD : periods.billingPeriod(day),
                configuration,
                0,
                kind);
    }
}
