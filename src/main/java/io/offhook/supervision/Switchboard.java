package io.offhook.supervision;

import io.offhook.call.Times;
import io.offhook.record.Verdict;
import io.offhook.store.Store;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;

/** Assembles calls from supervision events, on every circuit of the end offices it owns. One thread. */
public final class Switchboard {
    /** A tick adds at most this much quiet time, so that a stall or a restart does not pass for silence. */
    public static final long LONGEST_TICK_MS = 1000;

    private final Store store;
    private final Circuits circuits;
    private final Predicate<String> ownsOffice;
    private final Map<String, OfficeCalls> offices = new HashMap<>();
    private final Circuit.Host host;
    private Limits limits;
    private boolean hasWaiting = true;

    /**
     * @param mostWaiting how many events a circuit may hold back for reordering
     * @param mostOpenCalls at one end office
     */
    public record Limits(long windowMs, int mostWaiting, int mostOpenCalls) {
        /** For events that are all at hand. */
        public static final Limits NONE = new Limits(Long.MAX_VALUE / 2, Integer.MAX_VALUE, Integer.MAX_VALUE);
    }

    public Switchboard(
            Store store, int mostCached, Predicate<String> ownsOffice, Limits limits, CallListener listener) {
        this.store = store;
        this.circuits = new Circuits(store, mostCached);
        this.ownsOffice = ownsOffice;
        this.limits = limits;
        this.host = new Counting(listener);
        store.forEach(OfficeCalls.KEY, (key, value) -> {
            String name = Store.name(key.substring(OfficeCalls.KEY.length()));
            if (ownsOffice.test(name)) {
                offices.put(name, OfficeCalls.fromBytes(value));
            }
        });
    }

    /** The calls open at all end offices in a store. */
    public static long openCalls(Store store) {
        long[] open = {0};
        store.forEach(OfficeCalls.KEY, (key, value) -> open[0] += OfficeCalls.fromBytes(value).open);
        return open[0];
    }

    /** The end office whose circuit or calls a key holds, if it is one of the switchboard's. */
    public static Optional<String> officeOf(String key) {
        if (key.startsWith(Circuits.CIRCUIT) || key.startsWith(Circuits.WAITING)) {
            return Optional.of(CircuitId.fromKey(key).endOffice());
        }
        return key.startsWith(OfficeCalls.KEY)
                ? Optional.of(Store.name(key.substring(OfficeCalls.KEY.length())))
                : Optional.empty();
    }

    /** Whether a key holds a single circuit, which no report reads. */
    public static boolean isWorkingState(String key) {
        return key.startsWith(Circuits.CIRCUIT) || key.startsWith(Circuits.WAITING);
    }

    public void setLimits(Limits newLimits) {
        limits = newLimits;
    }

    /** Whether ticks are needed soon. */
    public boolean hasWaiting() {
        return hasWaiting;
    }

    public void onEvent(CircuitId id, Held held, long nowMs, long quietMs) {
        office(id).onEvent(id, held.timeMs());
        Circuit circuit = circuits.edit(id);
        circuit.heardMs = nowMs;
        circuit.heardQuietMs = quietMs;
        circuit.onEvent(held, limits.windowMs(), limits.mostWaiting(), nowMs + Times.DAY_MS, host);
        hasWaiting = true;
    }

    /** Applies the events of circuits that have been quiet for the reorder window, and times out old calls. */
    public void onTick(long nowMs, long quietMs) {
        long sinceQuietMs = quietMs - limits.windowMs() - LONGEST_TICK_MS;
        hasWaiting = hasWaiting
                && circuits.forEachQuiet(
                        sinceQuietMs, ownsOffice, circuit -> circuit.applyBefore(Long.MAX_VALUE, host));
        offices.forEach((name, office) -> {
            if (office.open > 0 && office.isOverdue(office.oldestOpenedMs, office.oldestHeardMs, nowMs)) {
                abandon(
                        name,
                        office,
                        "no release was seen in 72 hours",
                        circuit ->
                                !circuit.hasWaiting() && office.isOverdue(circuit.openedMs(), circuit.heardMs, nowMs));
            }
        });
    }

    /** Applies every event and suspends every call left open. */
    public void finish(String why) {
        circuits.forEachQuiet(Long.MAX_VALUE, ownsOffice, circuit -> circuit.applyBefore(Long.MAX_VALUE, host));
        offices.forEach((name, office) -> {
            if (office.open > 0) {
                abandon(name, office, why, circuit -> true);
            }
        });
    }

    private void abandon(String name, OfficeCalls office, String why, Predicate<Circuit> doomed) {
        office.oldestOpenedMs = Long.MAX_VALUE;
        office.oldestHeardMs = Long.MAX_VALUE;
        office.changed = true;
        circuits.forEachAt(name, circuit -> {
            if (circuit.openedMs() != Times.NONE && doomed.test(circuit)) {
                circuits.edit(circuit.id).abandon(why, Fence.NONE, host);
            } else if (circuit.openedMs() != Times.NONE) {
                office.remember(circuit.openedMs(), circuit.heardMs);
            }
        });
    }

    /** Stores the counts of open calls, which reports read. */
    public void flushCounts() {
        offices.forEach((name, office) -> {
            if (office.changed) {
                office.changed = false;
                store.put(OfficeCalls.KEY + Store.step(name), office.toBytes());
            }
        });
    }

    public void flushCircuits() {
        circuits.flush();
    }

    private OfficeCalls office(CircuitId id) {
        return offices.computeIfAbsent(id.endOffice(), name -> new OfficeCalls());
    }

    private final class Counting implements Circuit.Host {
        private final CallListener listener;

        Counting(CallListener listener) {
            this.listener = listener;
        }

        @Override
        public boolean opened(Circuit circuit, long openedMs) {
            OfficeCalls office = office(circuit.id);
            if (office.open >= limits.mostOpenCalls()) {
                return false;
            }
            office.open++;
            office.changed = true;
            office.remember(openedMs, circuit.heardMs);
            return true;
        }

        @Override
        public void closed(Circuit circuit) {
            OfficeCalls office = office(circuit.id);
            office.open--;
            office.changed = true;
        }

        @Override
        public Verdict onCall(CircuitId circuit, SignalledCall call) {
            return listener.onCall(circuit, call);
        }

        @Override
        public void onSettled(CircuitId circuit, Held event, Verdict verdict, Fence fence) {
            listener.onSettled(circuit, event, verdict, fence);
        }
    }
}
