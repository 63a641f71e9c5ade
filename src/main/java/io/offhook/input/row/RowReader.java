package io.offhook.input.row;

import static io.offhook.input.row.ColumnValues.UNREAD;

import io.offhook.input.cell.RowSet;
import io.offhook.input.cell.RowText;
import io.offhook.input.frame.BillingScope;
import io.offhook.input.record.CallRecord;
import io.offhook.input.record.Reason;
import io.offhook.input.record.RecordSink;
import io.offhook.input.record.Refusal;
import io.offhook.input.record.Setup;
import io.offhook.input.record.Side;
import io.offhook.input.record.SupervisionEvent;
import io.offhook.model.call.Carrier;
import io.offhook.model.call.Direction;
import io.offhook.model.call.Times;
import io.offhook.model.network.EndOffice;
import io.offhook.model.network.TrunkGroup;
import io.offhook.model.network.ZoneClock;
import io.offhook.text.Labels;
import java.time.ZoneId;
import org.jspecify.annotations.Nullable;

/** Makes a call or an event of each of some {@link Rows}, whichever text format they came in. One thread. */
public final class RowReader {
    private static final Column[] CALL_TIMES = Column.CALL_TIMES.toArray(Column[]::new);

    private final BillingScope scope;
    private final RowPlaces places;
    private final Rows rows;
    private final CellValues values;
    private final ColumnValues columns;
    private final CallRecord call = new CallRecord();
    private final SupervisionEvent event = new SupervisionEvent();
    private final long[] times = new long[CALL_TIMES.length];
    private final long[] laterTimes = new long[CALL_TIMES.length];

    /**
     * @param zone the zone of local times, if not the end office's
     * @param dayFirst whether 02/03/2026 is in March
     */
    public RowReader(
            BillingScope scope, Places places, RowText text, Rows rows, @Nullable ZoneId zone, boolean dayFirst) {
        this.scope = scope;
        this.places = new RowPlaces(places, zone);
        this.rows = rows;
        this.columns = new ColumnValues(text, rows, this.places, dayFirst);
        this.values = new CellValues(text, rows, columns, dayFirst);
    }

    /** Reports the rows as they have been filled. */
    public void read(RecordSink sink) {
        RowSet placed = places.find(rows);
        if (!sink.wantsGroupsAlone()) {
            columns.read(placed);
        }
        for (int row = 0; row < rows.count(); row++) {
            rows.announce(row, sink);
            if (rows.isOpen(row)) {
                read(row, sink);
            } else {
                rows.reportSettled(row, sink);
            }
        }
    }

    private void read(int row, RecordSink sink) {
        values.moveTo(row);
        TrunkGroup group = places.group(row);
        if (group == null) {
            sink.onRefused(unplaced());
            return;
        }
        boolean isCall =
                values.isEmpty(Column.EVENT) && (values.isEmpty(Column.TIME) || !values.isEmpty(Column.SEIZED));
        // One of a call's several rows may name a trunk group that only stands in for the call's.
        boolean isWhole = rows.marks[row] == Rows.WHOLE_CALL;
        if (isWhole && !isCall && !scope.bills(group)) {
            sink.onIgnored(BillingScope.NOT_BILLED);
        } else if (!(isWhole && scope.ignores(group, sink)) && !sink.takesGroupAlone(group)) {
            report(group, isCall, row, sink);
        }
    }

    private Refusal unplaced() {
        String officeName = values.text(Column.END_OFFICE);
        String name = values.text(Column.TRUNK_GROUP);
        if (officeName.isEmpty() || name.isEmpty()) {
            return Refusal.of(
                    Reason.BAD_RECORD, (officeName.isEmpty() ? Column.END_OFFICE : Column.TRUNK_GROUP) + " is missing");
        }
        EndOffice office = scope.network().office(officeName);
        return office == null
                ? Refusal.unknownOffice(
                        "end office " + Labels.quote(officeName), new Refusal.Missing(officeName, "", name, "", ""))
                : Refusal.unknownTrunkGroup(office, name);
    }

    private void report(TrunkGroup group, boolean isCall, int row, RecordSink sink) {
        if (isCall) {
            readCall(row);
        } else {
            readEvent(row);
        }
        Refusal refusal = values.refusal;
        if (refusal != null) {
            sink.onRefused(Refusal.on(group, refusal.reason(), refusal.message()));
        } else if (isCall) {
            sink.onCall(group, call);
        } else {
            sink.onEvent(group, event);
        }
    }

    private void readCall(int row) {
        readSetup(call.setup, values.choice(Column.DIRECTION, ColumnValues.DIRECTIONS));
        readTimes(row);
        if (rows.marks[row] != Rows.WHOLE_CALL) {
            call.asRow(rows.marks[row]);
            if (values.isEmpty(Column.ID)) {
                values.missing(Column.ID);
            }
        }
        if (call.seizedMs == Times.NONE || call.releasedMs == Times.NONE) {
            values.missing(call.seizedMs == Times.NONE ? Column.SEIZED : Column.RELEASED);
        }
        call.circuit = values.circuit();
        call.features = values.features();
        values.id(call);
    }

    private void readTimes(int row) {
        times[0] = columns.value(Column.SEIZED, row);
        times[1] = columns.value(Column.ACKNOWLEDGED, row);
        times[2] = columns.value(Column.ANSWERED, row);
        times[3] = columns.value(Column.RELEASED, row);
        if (times[0] == UNREAD || times[1] == UNREAD || times[2] == UNREAD || times[3] == UNREAD) {
            readDoubtfulTimes(places.clock(row));
        }
        String wrong = rows.durations.complete(row, times);
        if (wrong != null) {
            values.refuse(Reason.BAD_TIMES, wrong);
        }
        call.seizedMs = times[0];
        call.acknowledgedMs = times[1];
        call.answeredMs = times[2];
        call.releasedMs = times[3];
    }

    private void readDoubtfulTimes(ZoneClock clock) {
        for (int i = 0; i < CALL_TIMES.length; i++) {
            times[i] = values.time(CALL_TIMES[i], clock);
            laterTimes[i] = values.laterTimeMs;
        }
        Times.settle(times, laterTimes);
    }

    private void readEvent(int row) {
        event.signal = values.choice(Column.EVENT, ColumnValues.SIGNALS);
        event.sender =
                values.isEmpty(Column.SENDER) ? Side.UNKNOWN : values.choice(Column.SENDER, ColumnValues.SENDERS);
        event.timeMs = columns.value(Column.TIME, row);
        event.laterMs = event.timeMs;
        if (event.timeMs == UNREAD) {
            event.timeMs = values.time(Column.TIME, places.clock(row));
            event.laterMs = values.laterTimeMs;
        }
        if (values.isEmpty(Column.TIME) || values.isEmpty(Column.CIRCUIT)) {
            values.missing(values.isEmpty(Column.TIME) ? Column.TIME : Column.CIRCUIT);
        }
        if (event.signal.opens()) {
            readOpening(event.sender);
        }
        event.circuit = values.circuit();
        if (event.timeMs == Times.NONE || event.circuit == CallRecord.NO_CIRCUIT) {
            values.missing(event.timeMs == Times.NONE ? Column.TIME : Column.CIRCUIT);
        }
    }

    /** The direction and the sender each imply the other. */
    private void readOpening(Side sender) {
        Direction implied = sender.opens();
        Direction direction = values.isEmpty(Column.DIRECTION) && sender != Side.UNKNOWN
                ? implied
                : values.choice(Column.DIRECTION, ColumnValues.DIRECTIONS);
        if (sender != Side.UNKNOWN && direction != implied) {
            values.refuse(Column.DIRECTION, "a call that the " + sender + " opens is " + implied);
        }
        readSetup(event.setup, direction);
        event.sender = Side.opening(direction);
    }

    private void readSetup(Setup setup, Direction direction) {
        setup.direction = direction;
        setup.carrier = values.whole(Column.CARRIER, Carrier.HIGHEST, Carrier.NONE);
        setup.lineInformation = values.whole(Column.OLI, Setup.HIGHEST_LINE_INFORMATION, Setup.NO_LINE_INFORMATION);
        setup.chargeNumber = values.number(Column.CHARGE_NUMBER, setup);
        setup.jip = values.number(Column.JIP, setup);
        setup.lrn = values.number(Column.LRN, setup);
        setup.redirecting = values.number(Column.REDIRECTING, setup);
        // These come last, since their parameters fill in whatever is still blank.
        setup.calling = values.number(Column.CALLING, setup);
        setup.called = values.number(Column.CALLED, setup);
        setup.dialed = values.number(Column.DIALED, setup);
    }
}
