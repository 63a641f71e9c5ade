package io.offhook.core.shard;

import io.offhook.core.supervision.CallListener;
import io.offhook.core.supervision.Fence;
import io.offhook.core.supervision.HeldRecords;
import io.offhook.core.supervision.SignalledCall;
import io.offhook.core.supervision.Switchboard;
import io.offhook.core.supervision.Trunk;
import io.offhook.core.usage.CellKey;
import io.offhook.core.usage.Meter;
import io.offhook.input.record.Arrival;
import io.offhook.input.record.Chunk;
import io.offhook.input.record.Outcome;
import io.offhook.input.record.PackedEvent;
import io.offhook.input.record.Reason;
import io.offhook.input.record.Refusal;
import io.offhook.input.record.SupervisionEvent;
import io.offhook.input.record.Verdict;
import io.offhook.model.call.Carrier;
import io.offhook.model.call.Times;
import io.offhook.model.network.Network;
import io.offhook.model.network.TrunkGroup;
import io.offhook.model.tariff.Rules;
import io.offhook.text.Labels;
import org.jspecify.annotations.Nullable;

/** Takes events to a switchboard, each once, and enters in the books what comes of them. */
final class EventIntake implements CallListener {
    private final Network network;
    private final Clerk clerk;
    private final Suspense suspense;
    private final LastHeard heard;

    /** Whether the last event with an identity reached its circuit. The resets that it covers go with it. */
    private boolean admitted;

    EventIntake(Network network, Clerk clerk, Suspense suspense, LastHeard heard) {
        this.network = network;
        this.clerk = clerk;
        this.suspense = suspense;
        this.heard = heard;
    }

    /** The hot path. The switchboard has been told where the batch's records come from. */
    void onRow(long entry, Batch batch, int row, Switchboard switchboard, long quietMs) {
        long event = batch.event(row);
        if (admit(entry, batch.id(row), batch, row, event, null)) {
            switchboard.onEvent(
                    trunk(batch, row, switchboard),
                    batch.circuit(row),
                    event,
                    keep(batch, row, batch.id(row), event, switchboard),
                    batch.chunk().receivedMs(),
                    quietMs);
        }
    }

    /**
     * @param settles whether this is the row that the suspended record counts as
     */
    void onRecycledRow(Suspended record, Batch batch, int row, boolean settles, Switchboard apart) {
        Arrival arrival = record.arrival();
        long event = settles ? PackedEvent.asOwnRecord(batch.event(row)) : batch.event(row);
        int id = settles ? arrival.row() : arrival.row() | batch.id(row);
        if (!admit(arrival.entry(), id, batch, row, event, settles ? record : null)) {
            return;
        }
        Chunk chunk = batch.chunk();
        apart.records().from(arrival.entry(), chunk.source(), chunk.layout(), chunk.receivedMs());
        long held = keep(batch, row, id, event, apart);
        if (settles) {
            apart.records().fence(held, record.fence());
        }
        Trunk trunk = trunk(batch, row, apart);
        if (batch.isTapped(row)) {
            trunk.onTapped(event);
        }
        apart.onEvent(trunk, batch.circuit(row), event, held, chunk.receivedMs(), 0);
        if (settles && PackedEvent.signal(event).opens() && record.fence().resetMs() != Times.NONE) {
            apart.onEvent(
                    trunk,
                    batch.circuit(row),
                    PackedEvent.reset(record.fence().resetMs(), event),
                    HeldRecords.NONE,
                    chunk.receivedMs(),
                    0);
        }
    }

    /** Settles an event that must not reach its circuit. */
    private boolean admit(long entry, int id, Batch batch, int row, long event, @Nullable Suspended earlier) {
        if (PackedEvent.role(event) == SupervisionEvent.Role.COVERED) {
            return admitted;
        }
        long cell = batch.cell(row);
        heard.from(CellKey.office(cell), batch.chunk().receivedMs());
        boolean seen = earlier != null && earlier.seen();
        if (clerk.isExpired(CellKey.day(cell))) {
            TrunkGroup group = CellKey.trunkGroup(cell, network);
            Refusal refusal =
                    clerk.tooOld(CellKey.day(cell)).at(group.office().name(), group.carrier(), CellKey.day(cell));
            suspend(
                    event,
                    new Suspended(
                            new Arrival(entry, id, batch.origin(row)),
                            refusal,
                            seen,
                            earlier == null ? Fence.NONE : earlier.fence()));
            admitted = false;
            return false;
        }
        admitted = seen || clerk.isFresh(batch.identityHigh(row), batch.identityLow(row), batch.marks(row));
        if (!admitted || batch.isSpared(row)) {
            onSettled(event, admitted ? Outcome.IGNORED : Outcome.DUPLICATE);
            return false;
        }
        return true;
    }

    static Trunk trunk(Batch batch, int row, Switchboard switchboard) {
        return switchboard.trunk(CellKey.office(batch.cell(row)), CellKey.trunkGroup(batch.cell(row)));
    }

    /** In the first edition of a capture, a covered reset was never a record of its own. */
    private static long keep(Batch batch, int row, int id, long event, Switchboard switchboard) {
        return PackedEvent.role(event) == SupervisionEvent.Role.COVERED && !batch.isTapped(row)
                ? HeldRecords.NONE
                : batch.keep(row, id, switchboard.records());
    }

    @Override
    public Verdict onCall(Trunk trunk, SignalledCall call) {
        TrunkGroup group = trunk.group();
        if (group == null) {
            return Verdict.suspended(
                    Reason.UNKNOWN_TRUNK_GROUP,
                    "trunk group " + Labels.quote(trunk.name()) + " left the configuration during the call");
        }
        Meter meter = clerk.meter();
        Rules rules = meter.rules(group.office(), meter.day(group.office(), call.record.seizedMs));
        return clerk.enter(group, call.toRecord(group, rules.timing().ss7Start()), call.source, call.position);
    }

    @Override
    public void onSettled(long event, Outcome outcome) {
        if (PackedEvent.role(event) == SupervisionEvent.Role.OWN) {
            suspense.settle(PackedEvent.feed(event), outcome, 1);
        }
    }

    @Override
    public void onSuspended(Trunk trunk, long event, int carrier, Arrival arrival, Refusal refusal, Fence fence) {
        suspend(
                event,
                new Suspended(
                        arrival,
                        refusal.endOffice().isEmpty() ? placed(refusal, trunk, event, carrier) : refusal,
                        true,
                        fence));
    }

    /** Adds what suspense is filtered by. */
    private Refusal placed(Refusal refusal, Trunk trunk, long event, int carrier) {
        TrunkGroup group = trunk.group();
        return group == null
                ? refusal.at(trunk.endOffice(), Carrier.NONE, Refusal.NO_DAY)
                : refusal.at(
                        trunk.endOffice(),
                        Meter.carrier(group, carrier, PackedEvent.edition(event)),
                        clerk.meter().day(group.office(), PackedEvent.timeMs(event)));
    }

    /** A message's further event becomes a record only now, since it needs a cure of its own. */
    private void suspend(long event, Suspended record) {
        if (PackedEvent.role(event) != SupervisionEvent.Role.OWN) {
            suspense.read(1);
        }
        suspense.suspend(record);
    }
}
