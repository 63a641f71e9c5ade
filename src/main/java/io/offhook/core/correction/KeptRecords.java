package io.offhook.core.correction;

import static java.util.Objects.requireNonNull;

import io.offhook.core.batch.Batch;
import io.offhook.core.entry.Correction;
import io.offhook.core.mediation.Mediator;
import io.offhook.core.shard.Bookkeeper;
import io.offhook.core.supervision.SignalledCall;
import io.offhook.core.suspense.Suspended;
import io.offhook.input.chunk.Arrival;
import io.offhook.input.chunk.LoadDay;
import io.offhook.input.record.Outcome;
import io.offhook.input.record.PackedEvent;
import io.offhook.input.record.Reason;
import io.offhook.store.Unpacker;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;

/**
 * The records whose fate a correction leaves as it is: those that someone has written off, and those in suspense for a day
 * outside its window. They are set aside while the journal is read, and put back at the end.
 */
final class KeptRecords {
    private static final List<String> KINDS = List.of(Suspended.KEY, Suspended.WRITTEN_OFF);

    /** How a finished call names the event that opened it. */
    private record Opening(String source, long position, long timeMs) {}

    private final Map<Long, Set<Integer>> rowsByEntry = new HashMap<>();
    private final Set<Opening> openings = new HashSet<>();
    private final Set<String> unreleased = new HashSet<>();

    KeptRecords(CorrectionPlan plan) {
        plan.live.forEach(Suspended.KEY, (key, value) -> {
            Suspended record = Suspended.unpack(new Unpacker(value));
            if (record.refusal().reason() == Reason.NO_RELEASE && plan.isInWindow(record)) {
                unreleased.add(record.arrival().id());
            }
        });
        forEach(
                plan,
                (record, key) -> rowsByEntry
                        .computeIfAbsent(record.arrival().entry(), any -> new HashSet<>())
                        .add(record.arrival().row()));
    }

    private static void forEach(CorrectionPlan plan, BiConsumer<Suspended, String> visitor) {
        KINDS.forEach(kind -> plan.live.forEach(kind, (key, value) -> {
            Suspended record = Suspended.unpack(new Unpacker(value));
            LoadDay part = record.arrival().origin().loadDay();
            if (plan.reads(part, record.arrival().entry())
                    && !plan.withdraws(part)
                    && (!plan.isInWindow(record) || (kind.equals(Suspended.WRITTEN_OFF) && !isRival(plan, value)))) {
                visitor.accept(record, key);
            }
        }));
    }

    /** One that a choice wrote off is written off only for as long as that choice stands. */
    private static boolean isRival(CorrectionPlan plan, byte[] stored) {
        Suspended.WrittenOff record = Suspended.WrittenOff.unpack(new Unpacker(stored));
        return plan.corrections.stream()
                .anyMatch(correction -> correction.atMs() == record.atMs()
                        && correction.change() instanceof Correction.Prefer prefer
                        && prefer.note().equals(record.note()));
    }

    boolean has(Arrival arrival) {
        return rowsByEntry.getOrDefault(arrival.entry(), Set.of()).contains(arrival.row());
    }

    /**
     * Keeps a batch's kept records from being counted or billed. Their identities are still noted, so that copies of them
     * stay duplicates. An event that opens a call still reaches its circuit, to keep the calls before and after it apart.
     */
    void setAside(long entry, Batch batch, Mediator mediator) {
        Set<Integer> ids = rowsByEntry.getOrDefault(entry, Set.of());
        for (int row = 0; row < batch.size() && !ids.isEmpty(); row++) {
            if (batch.lane(row) == Batch.NO_LANE || !ids.contains(batch.id(row))) {
                continue;
            }
            if (batch.kind(row) != Batch.EVENT) {
                mediator.remember(batch, row);
                batch.leave(row);
            } else {
                batch.uncount(row, !batch.opensCall(row));
                openings.add(
                        new Opening(batch.chunk().source(), batch.position(row), PackedEvent.timeMs(batch.event(row))));
            }
        }
    }

    /** Whether a record's call must not be left open. An event that was not read may have shown that it had no release. */
    boolean wasGivenUp(Arrival arrival) {
        return has(arrival) || (!unreleased.isEmpty() && unreleased.contains(arrival.id()));
    }

    boolean opened(SignalledCall call) {
        return !openings.isEmpty() && openings.contains(new Opening(call.source, call.position, call.record.seizedMs));
    }

    /** @param plan as of the cut */
    void putBack(CorrectionPlan plan, Bookkeeper keeper) {
        forEach(plan, (record, key) -> {
            LoadDay part = record.arrival().origin().loadDay();
            String id = record.arrival().id();
            if (keeper.store.get(Suspended.WRITTEN_OFF + id) != null) {
                return;
            }
            if (keeper.suspense.takeOut(List.of(id)).isEmpty()) {
                if (!has(record.arrival())) {
                    // It was suspended only after the correction had begun, and has been given another fate here.
                    throw new StartAgain(plan.window);
                }
                keeper.suspense.read(part, 1);
            }
            if (key.startsWith(Suspended.KEY)) {
                keeper.suspense.suspend(record);
            } else {
                keeper.suspense.writeOff(Suspended.WrittenOff.unpack(new Unpacker(requireNonNull(plan.live.get(key)))));
            }
        });
        // Without all its context, a record outside the window may seem unbillable where it was not: an event whose
        // call was billed, or a call record that was a copy.
        Suspended.all(
                        keeper.store,
                        record -> !plan.isInWindow(record)
                                && plan.live.get(
                                                Suspended.KEY + record.arrival().id())
                                        == null)
                .stream()
                .filter(record -> !plan.withdraws(record.arrival().origin().loadDay()))
                .flatMap(record ->
                        keeper.suspense.takeOut(List.of(record.arrival().id())).stream())
                .forEach(record -> keeper.suspense.settle(
                        record.arrival().origin(), record.seen() ? Outcome.MEDIATED : Outcome.DUPLICATE));
    }
}
