package io.offhook.input.row;

import io.offhook.input.cell.RowText;
import io.offhook.input.frame.BillingScope;
import io.offhook.input.record.CallRecord;
import io.offhook.input.record.Reason;
import io.offhook.input.record.RecordSink;
import io.offhook.input.record.Refusal;
import io.offhook.input.record.Setup;
import io.offhook.input.record.Side;
import io.offhook.input.record.Signal;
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

/** Makes a call or an event of a {@link Row}, whichever text format it came in. One thread. */
public final class RowReader {
    private static final Column[] CALL_TIMES = Column.CALL_TIMES.toArray(Column[]::new);

    private final BillingScope scope;
    private final Places places;
    private final Row row;
    private final @Nullable ZoneClock zone;
    private final CellValues values;
    private final Choices<Direction> directions = new Choices<>(Direction.values());
    private final Choices<Signal> signals = new Choices<>(Signal.written());
    private final Choices<Side> senders = new Choices<>(new Side[] {Side.OFFICE, Side.CARRIER});
    private final CallRecord call = new CallRecord();
    private final SupervisionEvent event = new SupervisionEvent();
    private final long[] times = new long[CALL_TIMES.length];
    private final long[] laterTimes = new long[CALL_TIMES.length];

    /**
     * @param zone the zone of local times, if not the end office's
     * @param dayFirst whether 02/03/2026 is in March
     */
    public RowReader(
            BillingScope scope, Places places, RowText text, Row row, @Nullable ZoneId zone, boolean dayFirst) {
        this.scope = scope;
        this.places = places;
        this.row = row;
        this.zone = zone == null ? null : new ZoneClock(zone);
        this.values = new CellValues(text, row, dayFirst);
    }

    /** Reports the row as it has been filled. */
    public void read(RecordSink sink) {
        EndOffice office = places.office(row.cell(Column.END_OFFICE));
        TrunkGroup group = office == null ? null : places.group(office, row.cell(Column.TRUNK_GROUP));
        if (group == null) {
            sink.onRefused(unplaced(office));
            return;
        }
        boolean isCall = row.isEmpty(Column.EVENT) && (row.isEmpty(Column.TIME) || !row.isEmpty(Column.SEIZED));
        // One of a call's several rows may name a trunk group that only stands in for the call's.
        boolean isWhole = row.marks == Row.WHOLE_CALL;
        if (isWhole && !isCall && !scope.bills(group)) {
            sink.onIgnored(BillingScope.NOT_BILLED);
        } else if (!(isWhole && scope.ignores(group, sink)) && !sink.takesGroupAlone(group)) {
            report(group, isCall, sink);
        }
    }

    private Refusal unplaced(@Nullable EndOffice office) {
        String officeName = values.text(Column.END_OFFICE);
        String name = values.text(Column.TRUNK_GROUP);
        if (officeName.isEmpty() || name.isEmpty()) {
            return Refusal.of(
                    Reason.BAD_RECORD, (officeName.isEmpty() ? Column.END_OFFICE : Column.TRUNK_GROUP) + " is missing");
        }
        return office == null
                ? Refusal.unknownOffice(
                        "end office " + Labels.quote(officeName), new Refusal.Missing(officeName, "", name, "", ""))
                : Refusal.unknownTrunkGroup(office, name);
    }

    private void report(TrunkGroup group, boolean isCall, RecordSink sink) {
        ZoneClock clock = zone == null ? places.clock(group.office()) : zone;
        values.refusal = null;
        if (isCall) {
            readCall(clock);
        } else {
            readEvent(clock);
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

    private void readCall(ZoneClock clock) {
        readSetup(call.setup, values.choice(Column.DIRECTION, directions));
        readTimes(clock);
        if (row.marks != Row.WHOLE_CALL) {
            call.asRow(row.marks);
            if (row.isEmpty(Column.ID)) {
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

    private void readTimes(ZoneClock clock) {
        boolean repeats = false;
        for (int i = 0; i < CALL_TIMES.length; i++) {
            times[i] = values.time(CALL_TIMES[i], clock);
            laterTimes[i] = values.laterTimeMs;
            repeats |= times[i] != laterTimes[i];
        }
        if (repeats) {
            Times.settle(times, laterTimes);
        }
        String wrong = row.durations.complete(times);
        if (wrong != null) {
            values.refuse(Reason.BAD_TIMES, wrong);
        }
        call.seizedMs = times[0];
        call.acknowledgedMs = times[1];
        call.answeredMs = times[2];
        call.releasedMs = times[3];
    }

    private void readEvent(ZoneClock clock) {
        event.signal = values.choice(Column.EVENT, signals);
        event.sender = row.isEmpty(Column.SENDER) ? Side.UNKNOWN : values.choice(Column.SENDER, senders);
        event.timeMs = values.time(Column.TIME, clock);
        event.laterMs = values.laterTimeMs;
        if (row.isEmpty(Column.TIME) || row.isEmpty(Column.CIRCUIT)) {
            values.missing(row.isEmpty(Column.TIME) ? Column.TIME : Column.CIRCUIT);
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
        Direction direction = row.isEmpty(Column.DIRECTION) && sender != Side.UNKNOWN
                ? implied
                : values.choice(Column.DIRECTION, directions);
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
        // These come last, since their parameters fill in whatever is still blank.
        setup.calling = values.number(Column.CALLING, setup);
        setup.called = values.number(Column.CALLED, setup);
        setup.dialed = values.number(Column.DIALED, setup);
    }
}
