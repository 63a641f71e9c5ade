package io.offhook.core.shard;

import io.offhook.input.record.LoadDay;
import io.offhook.input.record.Reason;
import io.offhook.store.Unpacker;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/** The records in conflict that an analyst has chosen. They are billed ahead of the journal, and passed over in it. */
final class PreferredRecords {
    private final ReworkPlan plan;
    private final Map<Long, Set<Integer>> rowsByEntry = new HashMap<>();
    private List<Correction> unbilled;

    PreferredRecords(ReworkPlan plan) {
        this.plan = plan;
        this.unbilled = plan.corrections.stream()
                .filter(correction -> correction.change() instanceof Correction.Prefer)
                .toList();
        for (Correction correction : unbilled) {
            for (Suspended record : ((Correction.Prefer) correction.change()).records()) {
                LoadDay part = record.arrival().origin().loadDay();
                if (plan.readsAgain(part)
                        && plan.corrections.stream()
                                .noneMatch(other -> other.change().equals(new Correction.Withdraw(part.load())))) {
                    rowsByEntry
                            .computeIfAbsent(record.arrival().entry(), any -> new HashSet<>())
                            .add(record.arrival().row());
                }
            }
        }
    }

    /** Gives each choice once. */
    List<Correction> takeAll() {
        List<Correction> taken = unbilled;
        unbilled = List.of();
        return taken;
    }

    boolean hasAnyOf(long entry) {
        return rowsByEntry.containsKey(entry);
    }

    boolean has(long entry, int row) {
        return rowsByEntry.getOrDefault(entry, Set.of()).contains(row);
    }

    /** The records that used to stand are now the ones in conflict. Once written off, they stay so. */
    void writeOffRivals(Workings books) {
        if (plan.correction.change() instanceof Correction.Prefer prefer) {
            RecordRereader rereader = new RecordRereader(plan.configuration);
            Set<Long> calls = prefer.records().stream()
                    .flatMap(record -> rereader.identity(record).stream())
                    .collect(Collectors.toSet());
            List<String> rivals = new ArrayList<>();
            books.store.forEach(Suspended.KEY, (key, value) -> {
                Suspended record = Suspended.unpack(new Unpacker(value));
                if (record.refusal().reason() == Reason.CONFLICT
                        && rereader.identity(record).filter(calls::contains).isPresent()) {
                    rivals.add(record.arrival().id());
                }
            });
            books.suspense.writeOff(new Entry.WriteOff(rivals, prefer.note(), plan.correction.atMs()));
        }
    }
}
