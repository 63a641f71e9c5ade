package io.offhook.core.mediation;

import io.offhook.core.assembly.circuit.TrunkState;
import io.offhook.core.assembly.held.CallBounds;
import io.offhook.core.assembly.held.PendingRecords;
import io.offhook.core.assembly.supervision.CallListener;
import io.offhook.core.assembly.supervision.SignalledCall;
import io.offhook.core.assembly.supervision.Switchboard;
import io.offhook.core.batch.Batch;
import io.offhook.core.measure.CallMeasurer;
import io.offhook.core.measure.CellKey;
import io.offhook.core.suspense.Suspended;
import io.offhook.core.suspense.Suspense;
import io.offhook.input.chunk.Arrival;
import io.offhook.input.chunk.Chunk;
import io.offhook.input.chunk.Format;
import io.offhook.input.chunk.LoadDay;
import io.offhook.input.chunk.Origin;
import io.offhook.input.frame.BillingScope;
import io.offhook.input.record.Outcome;
import io.offhook.input.record.PackedEvent;
import io.offhook.input.record.Reason;
import io.offhook.input.record.Refusal;
import io.offhook.input.record.SupervisionEvent;
import io.offhook.input.record.Verdict;
import io.offhook.input.sip.SipDecoder;
import io.offhook.model.call.Carrier;
import io.offhook.model.call.Times;
import io.offhook.model.network.EndOffice;
import io.offhook.model.network.Network;
import io.offhook.model.network.TrunkGroup;
import io.offhook.model.tariff.Rules;
import io.offhook.text.Labels;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Takes events to a switchboard, each once, and enters in the books what comes of them. */
public final class EventIntake implements CallListener {
    private final Network network;
    private final LedgerWriter ledgerWriter;
    private final Suspense suspense;
    private final LastHeard heard;
    private final SipDecoder sip;

    /**
     * Whether the last event that has an identity was let through to its circuit. A group reset has a row for each
     * further circuit, with no identity, and those rows follow the first.
     */
    private boolean admitted;

    public EventIntake(BillingScope scope, LedgerWriter ledgerWriter, Suspense suspense, LastHeard heard) {
        this.sip = new SipDecoder(scope);
        this.network = scope.network();
        this.ledgerWriter = ledgerWriter;
        this.suspense = suspense;
        this.heard = heard;
    }

    /** The hot path. The switchboard has been told where the batch's records come from. */
    void onRow(long entry, Batch batch, int row, int located, Switchboard switchboard, long quietMs) {
        long event = batch.event(row);
        if (admit(entry, batch.id(row), batch, row, event, null)) {
            TrunkState trunk = trunk(batch, row, switchboard);
            switchboard.onHeard(trunk, event);
            switchboard.onEvent(
                    trunk,
                    batch.circuit(row),
                    located,
                    event,
                    keep(batch, row, batch.id(row), event, switchboard),
                    batch.chunk().receivedMs(),
                    quietMs);
        }
    }

    /** For a record that has been decoded by itself, and is known to be no copy. */
    void onEarlyRow(Arrival arrival, Batch batch, int row, Switchboard switchboard, long othersFromMs) {
        long event = batch.event(row);
        admitted = true;
        if (admit(arrival.entry(), arrival.row(), batch, row, event, null)) {
            TrunkState trunk = trunk(batch, row, switchboard);
            if (batch.isTapped(row)) {
                trunk.onTapped(event);
            }
            switchboard.records().from(arrival.entry(), batch.chunk());
            switchboard.onEarlyEvent(
                    trunk,
                    batch.circuit(row),
                    event,
                    keep(batch, row, arrival.row(), event, switchboard),
                    othersFromMs);
        }
    }

    /** @param settles whether this row decides the fate of the suspended record, which may have further rows */
    void onRecycledRow(Suspended record, Batch batch, int row, boolean settles, Switchboard apart) {
        Arrival arrival = record.arrival();
        long event = settles ? PackedEvent.asOwnRecord(batch.event(row)) : batch.event(row);
        int id = settles ? arrival.row() : arrival.row() | batch.id(row);
        if (!admit(arrival.entry(), id, batch, row, event, settles ? record : null)) {
            return;
        }
        Chunk chunk = batch.chunk();
        apart.records().from(arrival.entry(), chunk);
        long held = keep(batch, row, id, event, apart);
        if (settles) {
            apart.records().bounds(held, record.bounds());
        }
        TrunkState trunk = trunk(batch, row, apart);
        if (batch.isTapped(row)) {
            trunk.onTapped(event);
        }
        apart.onEvent(trunk, batch.circuit(row), Switchboard.UNLOCATED, event, held, chunk.receivedMs(), 0);
        if (settles && PackedEvent.signal(event).opens() && record.bounds().resetMs() != Times.NONE) {
            apart.onEvent(
                    trunk,
                    batch.circuit(row),
                    Switchboard.UNLOCATED,
                    PackedEvent.reset(record.bounds().resetMs()),
                    PendingRecords.NONE,
                    chunk.receivedMs(),
                    0);
        }
    }

    /**
     * Says whether an event goes on to its circuit. One that does not, because it is a duplicate, too old or has no
     * effect, is counted or suspended here.
     */
    private boolean admit(long entry, int id, Batch batch, int row, long event, @Nullable Suspended earlier) {
        if (PackedEvent.role(event) == SupervisionEvent.Role.COVERED) {
            return admitted;
        }
        long cell = batch.cell(row);
        heard.from(cell, batch.chunk().receivedMs());
        boolean seen = earlier != null && earlier.seen();
        if (ledgerWriter.isExpired(CellKey.day(cell))) {
            TrunkGroup group = CellKey.trunkGroup(cell, network);
            Refusal refusal = ledgerWriter
                    .tooOld(CellKey.day(cell))
                    .at(group.office().name(), group.carrier(), CellKey.day(cell));
            suspend(
                    event,
                    new Suspended(
                            new Arrival(entry, id, batch.origin(row)),
                            refusal,
                            seen,
                            earlier == null ? CallBounds.NONE : earlier.bounds()));
            admitted = false;
            return false;
        }
        admitted = seen || ledgerWriter.addEventIfNew(batch.identityHigh(row), batch.identityLow(row), event);
        if (!admitted || batch.isSpared(row)) {
            Outcome outcome = admitted ? Outcome.IGNORED : Outcome.DUPLICATE;
            suspense.settleEvent(event, outcome, batch.loadDay(), CellKey.day(cell));
            if (batch.opensCall(row)) {
                ledgerWriter.rows().onSpareOpening(entry, id, batch, row, outcome);
            }
            return false;
        }
        return true;
    }

    static TrunkState trunk(Batch batch, int row, Switchboard switchboard) {
        return switchboard.trunk(CellKey.office(batch.cell(row)), CellKey.trunkGroup(batch.cell(row)));
    }

    /** A reset that covers further circuits has a record on each of them only where the capture names its link. */
    private static long keep(Batch batch, int row, int id, long event, Switchboard switchboard) {
        return PackedEvent.role(event) == SupervisionEvent.Role.COVERED && !batch.isTapped(row)
                ? PendingRecords.NONE
                : batch.keep(row, id, switchboard.records());
    }

    @Override
    public Verdict onCall(TrunkState trunk, SignalledCall call) {
        return bill(trunk.group(), trunk, call);
    }

    /**
     * Enters a finished call in the ledger.
     *
     * @param assembledOn its trunk group in this intake's configuration; null if that no longer has it
     */
    public Verdict bill(@Nullable TrunkGroup assembledOn, TrunkState trunk, SignalledCall call) {
        TrunkGroup group = assembledOn != null && SupervisionEvent.isDialog(call.record.circuit)
                ? chosen(assembledOn, call)
                : assembledOn;
        if (group == null) {
            return Verdict.suspended(
                    Reason.UNKNOWN_TRUNK_GROUP,
                    "trunk group " + Labels.quote(trunk.name()) + " left the configuration during the call");
        }
        CallMeasurer measurer = ledgerWriter.measurer();
        EndOffice office = measurer.billedOn(group, call.record.setup).office();
        int day = measurer.day(office, call.record.seizedMs);
        Rules rules = measurer.rules(office, day);
        return ledgerWriter.enter(
                group, call.toRecord(group.on(day), rules.timing().ss7Start()), call.place);
    }

    @Override
    public void onSettled(TrunkState trunk, long event, Outcome outcome, LoadDay loadDay) {
        TrunkGroup group = trunk.group();
        long timeMs = PackedEvent.timeMs(event);
        suspense.settleEvent(
                event,
                outcome,
                loadDay,
                group == null
                        ? (int) (timeMs / Times.DAY_MS)
                        : ledgerWriter.measurer().day(group.office(), timeMs));
    }

    @Override
    public void onSpareOpening(Supplier<Arrival> opening, Outcome outcome) {
        if (ledgerWriter.rows().isOn()) {
            ledgerWriter.rows().onSpare(opening.get(), outcome);
        }
    }

    @Override
    public void onSuspended(
            TrunkState trunk, long event, int carrier, Arrival arrival, Refusal refusal, CallBounds bounds) {
        suspend(
                event,
                new Suspended(
                        arrival,
                        refusal.endOffice().isEmpty() ? placed(refusal, trunk, event, carrier) : refusal,
                        true,
                        bounds));
    }

    private @Nullable TrunkGroup chosen(TrunkGroup assembledOn, SignalledCall call) {
        Origin invite = call.opening.get();
        if (invite.layout().format() != Format.PCAP) {
            return assembledOn;
        }
        if (ledgerWriter.rows().isOn()) {
            sip.lendCallId(invite, call.record);
        }
        return sip.chosen(invite, call.record.setup.direction);
    }

    /** Adds the end office, carrier and day to a refusal, so that the record can be selected by them in suspense. */
    private Refusal placed(Refusal refusal, TrunkState trunk, long event, int carrier) {
        TrunkGroup group = trunk.group();
        return group == null
                ? refusal.at(trunk.endOffice(), Carrier.NONE, Refusal.NO_DAY)
                : refusal.at(
                        trunk.endOffice(),
                        CallMeasurer.carrier(
                                group.on(ledgerWriter.measurer().day(group.office(), PackedEvent.timeMs(event))),
                                carrier),
                        ledgerWriter.measurer().day(group.office(), PackedEvent.timeMs(event)));
    }

    /**
     * A message that bears on several circuits counts as one record. If one of its further events is suspended, that
     * must be recycled or written off by itself, so from now on it counts as a record too.
     */
    private void suspend(long event, Suspended record) {
        if (PackedEvent.role(event) != SupervisionEvent.Role.OWN) {
            suspense.read(record.arrival().origin().loadDay(), 1);
        }
        suspense.suspend(record);
    }
}
