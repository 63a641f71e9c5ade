package io.offhook.core.correction;

import static java.util.Objects.requireNonNull;

import io.offhook.core.assembly.circuit.CircuitId;
import io.offhook.core.batch.Batch;
import io.offhook.core.identity.SeenIdentities;
import io.offhook.core.measure.CellKey;
import io.offhook.core.suspense.Load;
import io.offhook.core.tap.OfficeLog;
import io.offhook.input.chunk.Arrival;
import io.offhook.input.record.PackedEvent;
import io.offhook.input.record.SupervisionEvent;
import io.offhook.model.network.Network;
import io.offhook.store.Packer;
import io.offhook.store.Store;
import io.offhook.store.Unpacker;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.IntPredicate;
import java.util.function.ObjLongConsumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The events that came out of turn, and that a correction has taken as if they had come in it. A first reading of the journal finds
 * them, and they wait in the scratch store. Each then reaches its circuit just before the first batch that has a later event there.
 */
final class EarlyEvents {
    private static final String KEY = "early/";

    /** The latest event that a circuit has had, and how it came. */
    private static final class Latest {
        long timeMs;
        long receivedMs;
        long load;
    }

    /** Whether a correction takes a late event in its turn. */
    interface Scope {
        boolean has(String endOffice, int day, boolean isOfAnotherLoad);
    }

    private final CorrectionPlan plan;
    private final Store scratch;
    private final KeptRecords kept;
    private final Supplier<SeenIdentities> noIdentities;
    private final Map<CircuitId, Latest> latest = new HashMap<>();
    private final Map<Long, BitSet> recordsByEntry = new HashMap<>();

    /** For each circuit that has any left, the time of the first. */
    private final Map<CircuitId, Long> nextMs = new HashMap<>();

    private @Nullable SeenIdentities seen;

    EarlyEvents(CorrectionPlan plan, Store scratch, KeptRecords kept, Supplier<SeenIdentities> noIdentities) {
        this.plan = plan;
        this.scratch = scratch;
        this.kept = kept;
        this.noIdentities = noIdentities;
    }

    /** The first reading, of a batch under today's configuration. A message on several circuits is taken early on all of them. */
    void find(long entry, Batch batch, IntPredicate lanes, Scope scope, OfficeLog heard) {
        seen = seen == null ? noIdentities.get() : seen;
        Network network = plan.configuration.network();
        BitSet early = new BitSet();
        List<Integer> rows = new ArrayList<>();
        boolean isNew = true;
        for (int row = 0; row < batch.size(); row++) {
            if (batch.kind(row) != Batch.EVENT || !lanes.test(batch.lane(row))) {
                continue;
            }
            long timeMs = PackedEvent.timeMs(batch.event(row));
            isNew = PackedEvent.role(batch.event(row)) == SupervisionEvent.Role.COVERED
                    ? isNew
                    : seen.add(SeenIdentities.Kind.EVENT, timeMs, batch.identityHigh(row), batch.identityLow(row))
                            == SeenIdentities.UNSEEN;
            if (isNew) {
                rows.add(row);
                if (!batch.isSpared(row)
                        && isLate(batch, row, circuit(batch, row, network), scope)
                        && !kept.has(entry, batch.id(row))) {
                    early.set(batch.record(row));
                }
            }
        }
        if (!early.isEmpty()) {
            recordsByEntry.put(entry, early);
            rows.stream()
                    .filter(row -> early.get(batch.record(row)))
                    .forEach(row -> keep(entry, batch, row, circuit(batch, row, network), heard));
        }
    }

    /** An event a little out of order is sorted on its circuit, unless that had fallen quiet. One that was too old stays so. */
    private boolean isLate(Batch batch, int row, CircuitId circuit, Scope scope) {
        Latest known = latest.computeIfAbsent(circuit, any -> new Latest());
        long timeMs = PackedEvent.timeMs(batch.event(row));
        long receivedMs = batch.chunk().receivedMs();
        if (timeMs >= known.timeMs) {
            known.timeMs = timeMs;
            known.receivedMs = receivedMs;
            known.load = batch.loadDay().load();
            return false;
        }
        int day = CellKey.day(batch.cell(row));
        boolean isOfAnotherLoad = known.load != batch.loadDay().load();
        return (isOfAnotherLoad
                        || Math.max(known.timeMs - timeMs, receivedMs - known.receivedMs)
                                >= plan.configuration.settings().reorderWindowMs())
                && scope.has(circuit.endOffice(), day, isOfAnotherLoad)
                && plan.loads.getOrDefault(batch.loadDay(), new Load(0)).reach.has(day);
    }

    /** It counts as heard from the start, so that no call before it seems to have been open across a silence. */
    private void keep(long entry, Batch batch, int row, CircuitId circuit, OfficeLog heard) {
        long timeMs = PackedEvent.timeMs(batch.event(row));
        Arrival arrival = new Arrival(entry, batch.id(row), batch.origin(row));
        Packer out = new Packer().number(timeMs);
        arrival.pack(out);
        scratch.put(prefix(circuit) + Store.step(timeMs) + arrival.id(), out.toBytes());
        nextMs.merge(circuit, timeMs, Math::min);
        heard.tally(circuit.endOffice()).onEvent(timeMs, batch.opensCall(row));
    }

    /** Ends the first reading. */
    void onAllFound() {
        latest.clear();
    }

    boolean has(long entry, int record) {
        BitSet records = recordsByEntry.isEmpty() ? null : recordsByEntry.get(entry);
        return records != null && records.get(record);
    }

    /**
     * Gives the events that belong before a batch's, or among them, each with the time of the batch's first on its circuit. Those
     * that came in this batch are among them at the latest.
     */
    void takeBefore(Batch batch, Network network, ObjLongConsumer<Arrival> taker) {
        Map<CircuitId, long[]> spans = new LinkedHashMap<>();
        for (int row = 0; row < batch.size() && !nextMs.isEmpty(); row++) {
            CircuitId circuit = batch.kind(row) == Batch.EVENT ? circuit(batch, row, network) : null;
            if (circuit != null && nextMs.containsKey(circuit)) {
                long timeMs = PackedEvent.timeMs(batch.event(row));
                long[] span = spans.computeIfAbsent(circuit, any -> new long[] {timeMs, timeMs});
                span[0] = Math.min(span[0], timeMs);
                span[1] = Math.max(span[1], timeMs);
            }
        }
        spans.forEach((circuit, span) -> {
            if (requireNonNull(nextMs.get(circuit)) <= span[1]) {
                take(circuit, span[1], arrival -> taker.accept(arrival, span[0]));
            }
        });
    }

    private void take(CircuitId circuit, long untilMs, Consumer<Arrival> taker) {
        nextMs.remove(circuit);
        scratch.scan(prefix(circuit), (key, value) -> {
            Unpacker in = new Unpacker(value);
            long timeMs = in.number();
            if (timeMs > untilMs) {
                nextMs.put(circuit, timeMs);
            } else {
                scratch.delete(key);
                taker.accept(Arrival.unpack(in));
            }
            return timeMs <= untilMs;
        });
    }

    /** Whatever is left was on a circuit that the configuration of its time did not have. */
    void takeRest(ObjLongConsumer<Arrival> taker) {
        List.copyOf(nextMs.keySet())
                .forEach(circuit -> take(circuit, Long.MAX_VALUE, arrival -> taker.accept(arrival, Long.MAX_VALUE)));
    }

    private static CircuitId circuit(Batch batch, int row, Network network) {
        return CircuitId.of(CellKey.trunkGroup(batch.cell(row), network), batch.circuit(row));
    }

    private static String prefix(CircuitId circuit) {
        return KEY + Store.step(circuit.endOffice()) + "/" + Store.step(circuit.trunkGroup()) + "/" + circuit.circuit()
                + "/";
    }
}
