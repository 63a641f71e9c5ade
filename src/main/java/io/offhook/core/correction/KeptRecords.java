package io.offhook.core.correction;

import static java.util.Objects.requireNonNull;

import io.offhook.core.batch.Batch;
import io.offhook.core.entry.Correction;
import io.offhook.core.mediation.Mediator;
import io.offhook.core.shard.Bookkeeper;
import io.offhook.core.suspense.Suspended;
import io.offhook.input.chunk.Arrival;
import io.offhook.input.chunk.LoadDay;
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

    /** For each, whether a copy of it is a duplicate. It is not if the record may yet be recycled, and then must not find itself. */
    private final Map<Long, Map<Integer, Boolean>> rowsByEntry = new HashMap<>();

    private final Set<String> unreleased = new HashSet<>();

    KeptRecords(CorrectionPlan plan) {
        plan.live.forEach(Suspended.KEY, (key, value) -> {
            Suspended record = Suspended.unpack(new Unpacker(value));
            if (record.refusal().reason() == Reason.NO_RELEASE && plan.reworks(record)) {
                unreleased.add(record.arrival().id());
            }
        });
        forEach(
                plan,
                (record, key) -> rowsByEntry
                        .computeIfAbsent(record.arrival().entry(), any -> new HashMap<>())
                        .put(record.arrival().row(), record.seen() || key.startsWith(Suspended.WRITTEN_OFF)));
    }

    private static void forEach(CorrectionPlan plan, BiConsumer<Suspended, String> visitor) {
        KINDS.forEach(kind -> plan.live.forEach(kind, (key, value) -> {
            Suspended record = Suspended.unpack(new Unpacker(value));
            LoadDay part = record.arrival().origin().loadDay();
            if (plan.reads(part, record.arrival().entry())
                    && !plan.withdraws(part)
                    && (!plan.reworks(record)
                            || plan.changesNothing()
                            || (kind.equals(Suspended.WRITTEN_OFF) && !isRival(plan, value)))) {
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
        return has(arrival.entry(), arrival.row());
    }

    boolean has(long entry, int row) {
        return rowsByEntry.getOrDefault(entry, Map.of()).containsKey(row);
    }

    /**
     * Keeps a batch's kept records from being counted or billed. Their identities are still noted, so that copies of them
     * stay duplicates. An event that opens a call still reaches its circuit, to keep the calls before and after it apart.
     */
    void setAside(long entry, Batch batch, Mediator mediator) {
        Map<Integer, Boolean> ids = rowsByEntry.getOrDefault(entry, Map.of());
        for (int row = 0; row < batch.size() && !ids.isEmpty(); row++) {
            if (batch.lane(row) == Batch.NO_LANE || !ids.containsKey(batch.id(row))) {
                continue;
            }
            if (batch.kind(row) != Batch.EVENT) {
                mediator.remember(batch, row, requireNonNull(ids.get(batch.id(row))));
                batch.leave(row);
            } else {
                batch.uncount(row, !batch.opensCall(row));
            }
        }
    }

    /** Whether a record's call must not be left open. An event that was not read may have shown that it had no release. */
    boolean wasGivenUp(Arrival arrival) {
        return has(arrival) || (!unreleased.isEmpty() && unreleased.contains(arrival.id()));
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
    }
}
