package io.offhook.core.assembly.supervision;

import static java.util.Objects.requireNonNull;

import io.offhook.core.assembly.circuit.CircuitMemory;
import io.offhook.core.assembly.circuit.CircuitRows;
import io.offhook.core.assembly.circuit.Circuits;
import io.offhook.core.assembly.circuit.KnownTrunks;
import io.offhook.core.assembly.circuit.LastCall;
import io.offhook.core.assembly.circuit.OfficeCalls;
import io.offhook.core.assembly.circuit.OrdinaryEvents;
import io.offhook.core.assembly.circuit.TrunkState;
import io.offhook.core.assembly.held.CallBounds;
import io.offhook.core.assembly.held.PendingRecords;
import io.offhook.core.tap.LinkLog;
import io.offhook.core.tap.OfficeLog;
import io.offhook.input.chunk.Arrival;
import io.offhook.input.frame.BillingScope;
import io.offhook.input.record.PackedEvent;
import io.offhook.input.record.SupervisionEvent;
import io.offhook.model.call.Times;
import io.offhook.store.MemoryStore;
import io.offhook.store.Store;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.BiPredicate;
import java.util.function.BooleanSupplier;
import java.util.function.LongPredicate;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Assembles calls from supervision events, on every circuit of the end offices it owns. One thread. */
public final class Switchboard {

    /** Stands for what {@link #locate} gives, where that has not been asked. */
    public static final int UNLOCATED = -1;

    private static final int CROWD = 100_000;

    private final Store store;
    private final Predicate<String> ownsOffice;
    private final LinkLog links;
    private final OfficeLog heard;
    private final KnownTrunks trunks;
    private final Circuits circuits;
    private final CircuitRows circuit;
    private @Nullable CallAssembler assembler;

    private @Nullable OrdinaryEvents ordinary;
    private long windowMs;
    private long sweptMs;
    private boolean loaded;
    private boolean hasWaiting = true;

    /**
     * @param mostWaiting how many events a circuit may hold back for reordering
     * @param mostOpenCalls at one end office
     * @param acceptsGaps whether a call that was open across a gap in its capture is billed as measured
     */
    public record Limits(long windowMs, int mostWaiting, int mostOpenCalls, boolean acceptsGaps) {}

    public Switchboard(Store store, CircuitMemory memory, Predicate<String> ownsOffice, LinkLog links) {
        this(store, memory, ownsOffice, links, new OfficeLog(store), new KnownTrunks(null));
        store.forEach(OfficeCalls.KEY, (key, value) -> {
            String name = Store.name(key.substring(OfficeCalls.KEY.length()));
            if (ownsOffice.test(name)) {
                trunks.add(OfficeCalls.fromBytes(name, value));
            }
        });
    }

    private Switchboard(
            Store store,
            CircuitMemory memory,
            Predicate<String> ownsOffice,
            LinkLog links,
            OfficeLog heard,
            KnownTrunks trunks) {
        this.heard = heard;
        this.store = store;
        this.ownsOffice = ownsOffice;
        this.links = links;
        this.trunks = trunks;
        this.circuits = new Circuits(store, trunks, memory);
        this.circuit = circuits.rows;
    }

    /**
     * A second switchboard, for recycled events. They are all there at once, so none is late. It shares what this one
     * knows of the taps, and none of its circuits.
     */
    public Switchboard apart(BillingScope scope, boolean acceptsGaps, CallListener listener) {
        Switchboard apart = new Switchboard(
                new MemoryStore(), CircuitMemory.unlimited(), office -> true, links, heard, new KnownTrunks(trunks));
        apart.configure(
                scope, new Limits(Long.MAX_VALUE / 2, Integer.MAX_VALUE, Integer.MAX_VALUE, acceptsGaps), listener);
        return apart;
    }

    /** The calls open at all end offices in a store. */
    public static long openCalls(Store store) {
        long[] open = {0};
        store.forEach(OfficeCalls.KEY, (key, value) -> open[0] += OfficeCalls.fromBytes("", value).open);
        return open[0];
    }

    public static OfficeCalls callsAt(Store store, String endOffice) {
        byte[] stored = store.get(OfficeCalls.KEY + Store.step(endOffice));
        return stored == null ? new OfficeCalls(endOffice) : OfficeCalls.fromBytes(endOffice, stored);
    }

    public void configure(BillingScope scope, Limits limits, CallListener listener) {
        trunks.configure(scope.network());
        windowMs = limits.windowMs();
        ordinary = new OrdinaryEvents(circuit, windowMs, limits.mostWaiting(), limits.mostOpenCalls());

        assembler = new CallAssembler(circuits, trunks, links, heard, scope, limits, listener);
    }

    /** Reads the stored circuits in, unless that has been done. It must come before any event. */
    public void load() {
        if (!loaded) {
            loaded = true;
            List.copyOf(trunks.offices()).forEach(circuits::load);
        }
    }

    /** Whether ticks are needed soon. */
    public boolean hasWaiting() {
        return hasWaiting;
    }

    /** Where an event's record is kept first. */
    public PendingRecords records() {
        return circuits.records;
    }

    public OfficeLog heard() {
        return heard;
    }

    /** Notes an event as it first comes, which a recycled one does not. */
    public void onHeard(TrunkState trunk, long event) {
        if (trunk.heard == null) {
            trunk.heard = heard.tally(trunk.office.name);
        }
        trunk.heard.onEvent(PackedEvent.timeMs(event), PackedEvent.signal(event).opens());
    }

    /** The trunk group at a place in the network. */
    public TrunkState trunk(int office, int index) {
        return trunks.at(office, index);
    }

    /** Whether so many circuits are in use that the identities of their recent events no longer stay in the cache. */
    public boolean isCrowded() {
        return circuits.inMemory() > CROWD;
    }

    /** The first step of bringing a circuit into the cache: gives what {@link #touch} takes. */
    public int locate(TrunkState trunk, long number) {
        return circuits.guess(trunk, number);
    }

    /** The second step, for some circuits at once. The result means nothing, but must be used. */
    public long touch(int[] located, int count) {
        long sum = 0;
        for (int i = 0; i < count; i++) {
            sum += located[i] < 0 ? 0 : circuit.touch(located[i]);
        }
        return sum;
    }

    /** The third step, for the circuits on which a new call will let the one before it be billed. */
    public long touchOpenings(int[] located, int count) {
        long sum = 0;
        for (int i = 0; i < count; i++) {
            long held = located[i] < 0 ? PendingRecords.NONE : circuit.firstHeld(located[i]);
            sum += PendingRecords.hasSetup(held) ? circuits.records.touch(held) : 0;
        }
        return sum;
    }

    /**
     * @param located as {@link #locate} gave it, at any time since the last {@link #makeRoom}
     * @param event a {@link PackedEvent}
     * @param held its handle in {@link #records}
     */
    public void onEvent(TrunkState trunk, long number, int located, long event, long held, long nowMs, long quietMs) {
        trunk.office.onEvent(trunk.hash(number), PackedEvent.timeMs(event));
        hasWaiting = true;
        OrdinaryEvents.Result result = located < 0
                ? OrdinaryEvents.Result.UNUSUAL
                : ordinary().add(located, trunk, number, event, held, nowMs, quietMs);
        if (result == OrdinaryEvents.Result.MORE_IS_DUE) {
            applyDue(located, trunk, PackedEvent.timeMs(event) - windowMs);
        } else if (result == OrdinaryEvents.Result.UNUSUAL) {
            onUnusual(trunk, number, event, held, nowMs, quietMs);
        }
    }

    /** As {@link #onEvent}, for one that comes ahead of others which may lie before it. None from their time on is applied yet. */
    public void onEarlyEvent(TrunkState trunk, long number, long event, long held, long othersFromMs) {
        hasWaiting = true;
        circuits.edit(trunk, number);
        assembler().onEarlyEvent(event, held, othersFromMs);
        ordinary().findStage();
    }

    private void applyDue(int row, TrunkState trunk, long beforeMs) {
        circuit.moveTo(row);
        if (!assembler().endOrdinaryCall(beforeMs) || ordinary().goOn(trunk, beforeMs) != OrdinaryEvents.Result.ADDED) {
            circuits.edit(row);
            assembler().applyBefore(beforeMs);
            ordinary().findStage();
        }
    }

    private void onUnusual(TrunkState trunk, long number, long event, long held, long nowMs, long quietMs) {
        circuits.edit(trunk, number);
        if (SupervisionEvent.isDialog(number)
                && circuit.size() == 0
                && nowMs - circuit.heardMs() > EndedRequests.REMEMBERED_MS) {
            // It must act the same whether or not it has been swept away yet.
            circuit.setLastCall(LastCall.NONE, null);
            EndedRequests.forget(circuit);
            circuit.setAppliedMs(Times.NONE);
        }
        circuit.setHeard(nowMs, quietMs);
        assembler().onEvent(event, held, nowMs + Times.DAY_MS);
        ordinary().findStage();
    }

    /** An idle circuit remembers its last call. This hands that on to another store, for those last used at certain times. */
    public void handOnIdle(LongPredicate lastUsedMs, Store to) {
        flushCircuits(Integer.MAX_VALUE);
        for (OfficeCalls office : trunks.offices()) {
            String key = OfficeCalls.KEY + Store.step(office.name);
            if (ownsOffice.test(office.name) && circuits.copyIdle(office, lastUsedMs, to) && to.get(key) == null) {
                // Only the circuits of an office that is listed here are looked for in the store.
                to.put(key, new OfficeCalls(office.name).toBytes());
            }
        }
    }

    /** Gives its memory back to the shards that share it. Nothing may follow. */
    public void retire() {
        circuits.retire();
    }

    /** Follows each batch of events. */
    public void makeRoom() {
        circuits.makeRoom();
    }

    /** Applies the events of circuits that have been quiet since a count of quiet time, and times out old calls. */
    public void onTick(long nowMs, long sinceQuietMs) {
        load();
        hasWaiting = hasWaiting && applyQuiet(sinceQuietMs);
        if (nowMs - sweptMs >= Times.MINUTE_MS) {
            sweptMs = nowMs;
            circuits.forgetDialogs(nowMs - 2 * EndedRequests.REMEMBERED_MS);
        }
        abandon(
                office -> office.isOverdue(office.oldestOpenedMs, office.oldestHeardMs, nowMs, heard),
                "no release was seen in 72 hours",
                office -> circuit.size() == circuit.callSize()
                        && office.isOverdue(circuit.timeMs(0), circuit.heardMs(), nowMs, heard));
    }

    /** Applies every event and suspends every call left open. */
    public void finish(String why) {
        load();
        applyQuiet(Long.MAX_VALUE);
        abandon(office -> true, why, office -> true);
    }

    /** Applies every event of the circuits that hold certain records, each given with its time, and suspends the calls that still hold one. */
    public void giveUp(BiPredicate<Arrival, Long> which) {
        load();
        BooleanSupplier holdsOne = () -> IntStream.range(0, circuit.size())
                .anyMatch(i -> circuit.held(i) != PendingRecords.NONE
                        && which.test(circuits.records.arrival(circuit.held(i)), circuit.timeMs(i)));
        circuits.forEachQuiet(Long.MAX_VALUE, ownsOffice, () -> {
            if (holdsOne.getAsBoolean()) {
                assembler().applyBefore(Long.MAX_VALUE);
            }
        });
        abandon(office -> true, "no release was seen in time", office -> holdsOne.getAsBoolean());
    }

    /** Applies each circuit's events as far as the last that had arrived by a time. */
    public void applyArrivedBy(long receivedMs) {
        load();
        circuits.forEachQuiet(
                Long.MAX_VALUE,
                ownsOffice,
                () -> IntStream.range(circuit.callSize(), circuit.size())
                        .filter(i -> circuit.held(i) != PendingRecords.NONE
                                && circuits.records.receivedMs(circuit.held(i)) <= receivedMs)
                        .mapToLong(circuit::timeMs)
                        .max()
                        .ifPresent(timeMs -> assembler().applyBefore(timeMs + 1)));
    }

    private boolean applyQuiet(long sinceQuietMs) {
        return circuits.forEachQuiet(sinceQuietMs, ownsOffice, () -> assembler().applyBefore(Long.MAX_VALUE));
    }

    private void abandon(Predicate<OfficeCalls> suspect, String why, Predicate<OfficeCalls> dooms) {
        Set<OfficeCalls> offices = new LinkedHashSet<>();
        for (OfficeCalls office : trunks.offices()) {
            if (office.open > 0 && suspect.test(office)) {
                offices.add(office);
                office.oldestOpenedMs = Long.MAX_VALUE;
                office.oldestHeardMs = Long.MAX_VALUE;
                office.changed = true;
            }
        }
        if (!offices.isEmpty()) {
            circuits.forEachOpen(offices, () -> abandonIf(dooms, why));
        }
    }

    private boolean abandonIf(Predicate<OfficeCalls> dooms, String why) {
        OfficeCalls office = trunks.get(circuit.trunk()).office;
        boolean doomed = dooms.test(office);
        if (doomed) {
            assembler().abandon(why, CallBounds.NONE);
        } else {
            office.remember(circuit.timeMs(0), circuit.heardMs());
        }
        return doomed;
    }

    /** Stores the counts of open calls, which reports read. */
    public void flushCounts() {
        heard.flush();
        for (OfficeCalls office : trunks.offices()) {
            if (office.changed) {
                office.changed = false;
                store.put(OfficeCalls.KEY + Store.step(office.name), office.toBytes());
            }
        }
    }

    /** Stores up to a number of the circuits that have changed, and says how many may be left. */
    public int flushCircuits(int most) {
        return circuits.flush(most);
    }

    public int changedCircuits() {
        return circuits.changed();
    }

    private OrdinaryEvents ordinary() {
        return requireNonNull(ordinary);
    }

    private CallAssembler assembler() {
        return requireNonNull(assembler);
    }
}
