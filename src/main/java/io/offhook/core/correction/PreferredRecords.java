package io.offhook.core.correction;

import static java.util.Objects.requireNonNullElse;

import io.offhook.config.Configuration;
import io.offhook.core.entry.Correction;
import io.offhook.core.entry.Entry;
import io.offhook.core.mediation.RecordRereader;
import io.offhook.core.shard.Bookkeeper;
import io.offhook.core.state.SharedState;
import io.offhook.core.suspense.Suspended;
import io.offhook.input.chunk.Arrival;
import io.offhook.input.record.Reason;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiPredicate;
import java.util.stream.Collectors;

/**
 * The records in conflict that analysts have chosen. Each is to be billed just before the first record of its call, the
 * latest choice first, and skipped where the journal has it.
 */
final class PreferredRecords {
    /** @param call half of its identity */
    record Choice(Correction correction, Suspended record, long call) {}

    private final CorrectionPlan plan;
    private final List<Choice> standing = new ArrayList<>();
    private final Map<Long, List<Choice>> byEntry = new HashMap<>();
    private final Map<Long, List<Choice>> unbilledByCall = new HashMap<>();

    /** @param stands whether a record is still there to be chosen */
    PreferredRecords(CorrectionPlan plan, BiPredicate<Correction, Arrival> stands) {
        this.plan = plan;
        for (Correction correction : plan.corrections) {
            if (correction.change() instanceof Correction.Prefer prefer) {
                RecordRereader rereader = new RecordRereader(configurationOf(correction));
                for (Suspended record : prefer.records()) {
                    Arrival arrival = record.arrival();
                    if (plan.reads(arrival.origin().loadDay(), arrival.entry()) && stands.test(correction, arrival)) {
                        add(new Choice(
                                correction, record, rereader.identity(record).orElse(0L)));
                    }
                }
            }
        }
    }

    /** A record that has been chosen twice is billed for the later choice. */
    private void add(Choice choice) {
        standing.add(choice);
        byEntry.computeIfAbsent(choice.record.arrival().entry(), any -> new ArrayList<>())
                .add(choice);
        List<Choice> unbilled = unbilledByCall.computeIfAbsent(choice.call, any -> new ArrayList<>());
        unbilled.removeIf(other ->
                other.record.arrival().id().equals(choice.record.arrival().id()));
        unbilled.add(0, choice);
    }

    Configuration configurationOf(Correction correction) {
        return SharedState.configuration(plan.live, ((Correction.Prefer) correction.change()).configuration());
    }

    List<Choice> in(long entry) {
        return byEntry.getOrDefault(entry, List.of());
    }

    boolean hasUnbilled() {
        return !unbilledByCall.isEmpty();
    }

    boolean isUnbilled(long call) {
        return unbilledByCall.containsKey(call);
    }

    /** A call's choices, in the order that they are to be billed. It gives each once. */
    List<Choice> take(long call) {
        return requireNonNullElse(unbilledByCall.remove(call), List.of());
    }

    /** Writes off the records that are in conflict with a correction's choices. */
    void writeOffRivals(long id, Correction correction, Bookkeeper keeper) {
        Set<Long> calls = standing.stream()
                .filter(choice -> choice.correction.token() == correction.token())
                .map(Choice::call)
                .collect(Collectors.toSet());
        if (!calls.isEmpty() && correction.change() instanceof Correction.Prefer prefer) {
            RecordRereader rereader = new RecordRereader(configurationOf(correction));
            List<String> rivals = Suspended.all(
                            keeper.store,
                            record -> record.refusal().reason() == Reason.CONFLICT
                                    && plan.reworks(record)
                                    && rereader.identity(record)
                                            .filter(calls::contains)
                                            .isPresent())
                    .stream()
                    .map(record -> record.arrival().id())
                    .toList();
            keeper.onWriteOff(id, new Entry.WriteOff(rivals, prefer.note(), correction.atMs()));
        }
    }
}
