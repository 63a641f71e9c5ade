package io.offhook.input.earlier;

import io.offhook.input.chunk.Layout;
import io.offhook.input.frame.BillingScope;
import io.offhook.input.record.CallRecord;
import io.offhook.input.record.Reason;
import io.offhook.input.record.RecordSink;
import io.offhook.input.record.Refusal;
import io.offhook.input.record.Setup;
import io.offhook.input.record.Side;
import io.offhook.input.record.SupervisionEvent;
import io.offhook.input.row.Column;
import io.offhook.model.call.Carrier;
import io.offhook.model.call.Direction;
import io.offhook.model.call.Times;
import io.offhook.model.network.EndOffice;
import io.offhook.model.network.TrunkGroup;
import io.offhook.model.network.ZoneClock;
import io.offhook.text.Labels;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Makes a call or an event of a record's cells, whichever text format they came in. One thread. */
final class RowReader {
    /** Stands for the marks of a row that is a call by itself. */
    public static final long WHOLE_CALL = -1;

    private static final Column[] CALL_TIMES = Column.CALL_TIMES.toArray(Column[]::new);

    final BillingScope scope;
    final ZoneClock[] clocks;

    private final Cells cells = new Cells();
    private final CellValues values = new CellValues(cells);
    private final CallRecord call = new CallRecord();
    private final SupervisionEvent event = new SupervisionEvent();
    private final long[] times = new long[CALL_TIMES.length];
    private final long[] laterTimes = new long[CALL_TIMES.length];

    public RowReader(BillingScope scope) {
        this.scope = scope;
        this.clocks = ZoneClock.of(scope.network());
    }

    /** Must come before each chunk. */
    public void readAs(Layout layout) {
        values.readAs(layout);
    }

    /** The cells to fill before each {@link #read}. */
    public Cells cells() {
        return cells;
    }

    public void read(RecordSink sink) {
        read(sink, null, times -> "", WHOLE_CALL);
    }

    /**
     * @param zone the zone of local times, if not the end office's
     * @param completeTimes fills in the times that a format gives as durations, in {@link Column#CALL_TIMES} order, and says what is wrong with them, if anything
     * @param rowMarks as in {@link CallRecord#asRow}, or {@link #WHOLE_CALL}
     */
    public void read(RecordSink sink, @Nullable ZoneClock zone, Function<long[], String> completeTimes, long rowMarks) {
        TrunkGroup group = findOrRefuse(sink);
        boolean isCall = cells.isEmpty(Column.EVENT) && (cells.isEmpty(Column.TIME) || !cells.isEmpty(Column.SEIZED));
        if (group != null && !isCall && rowMarks == WHOLE_CALL && !scope.bills(group)) {
            sink.onIgnored(BillingScope.NOT_BILLED);
            return;
        }
        if (group == null || (rowMarks == WHOLE_CALL && scope.ignores(group, sink)) || sink.takesGroupAlone(group)) {
            return;
        }
        values.start(group);
        ZoneClock clock = zone == null ? clocks[group.office().zoneIndex()] : zone;
        if (isCall) {
            readCall(clock, completeTimes, rowMarks);
            if (values.accepted(sink)) {
                sink.onCall(group, call);
            }
        } else {
            readEvent(clock);
            if (values.accepted(sink)) {
                sink.onEvent(group, event);
            }
        }
    }

    private @Nullable TrunkGroup findOrRefuse(RecordSink sink) {
        String officeName = cells.text(Column.END_OFFICE);
        String name = cells.text(Column.TRUNK_GROUP);
        EndOffice office = scope.network().office(officeName);
        TrunkGroup group = office == null ? null : scope.network().trunkGroup(office, name);
        if (officeName.isEmpty() || name.isEmpty()) {
            sink.onRefused(Refusal.of(
                    Reason.BAD_RECORD,
                    (officeName.isEmpty() ? Column.END_OFFICE : Column.TRUNK_GROUP) + " is missing"));
        } else if (office == null) {
            sink.onRefused(Refusal.unknownOffice(
                    "end office " + Labels.quote(officeName), new Refusal.Missing(officeName, "", name, "", "")));
        } else if (group == null) {
            sink.onRefused(Refusal.unknownTrunkGroup(office, name));
        }
        return group;
    }

    private void readCall(ZoneClock clock, Function<long[], String> completeTimes, long rowMarks) {
        readSetup(call.setup, direction());
        boolean repeats = false;
        for (int i = 0; i < CALL_TIMES.length; i++) {
            times[i] = values.time(CALL_TIMES[i], clock);
            laterTimes[i] = values.laterTimeMs();
            repeats |= times[i] != laterTimes[i];
        }
        if (repeats) {
            Times.settle(times, laterTimes);
        }
        values.refuseUnlessEmpty(completeTimes.apply(times));
        call.seizedMs = times[0];
        call.acknowledgedMs = times[1];
        call.answeredMs = times[2];
        call.releasedMs = times[3];
        call.part = CallRecord.Part.WHOLE;
        call.rowMarks = 0;
        if (rowMarks != WHOLE_CALL) {
            call.asRow(rowMarks);
            if (cells.isEmpty(Column.ID)) {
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

    private void readEvent(ZoneClock clock) {
        event.signal = values.choice(Column.EVENT, Choices.SIGNALS);
        event.sender = cells.isEmpty(Column.SENDER) ? Side.UNKNOWN : values.choice(Column.SENDER, Choices.SENDERS);
        event.timeMs = values.time(Column.TIME, clock);
        event.laterMs = values.laterTimeMs();
        if (cells.isEmpty(Column.TIME) || cells.isEmpty(Column.CIRCUIT)) {
            values.missing(cells.isEmpty(Column.TIME) ? Column.TIME : Column.CIRCUIT);
        }
        if (event.signal.opens()) {
            readOpening(event.sender);
        }
        event.circuit = values.circuit();
        if (event.timeMs == Times.NONE || event.circuit == CallRecord.NO_CIRCUIT) {
            values.missing(event.timeMs == Times.NONE ? Column.TIME : Column.CIRCUIT);
        }
    }

    private void readOpening(Side sender) {
        Direction implied = sender.opens();
        Direction direction = cells.isEmpty(Column.DIRECTION) && sender != Side.UNKNOWN ? implied : direction();
        if (sender != Side.UNKNOWN && direction != implied) {
            values.refuse(Reason.BAD_RECORD, Column.DIRECTION, "a call that the " + sender + " opens is " + implied);
        }
        readSetup(event.setup, direction);
        event.sender = Side.opening(direction);
    }

    private Direction direction() {
        return values.choice(Column.DIRECTION, Choices.DIRECTIONS);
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
