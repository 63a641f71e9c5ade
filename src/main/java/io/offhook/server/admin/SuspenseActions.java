package io.offhook.server.admin;

import io.offhook.core.assembly.circuit.CircuitId;
import io.offhook.core.entry.Correction;
import io.offhook.core.entry.Entry;
import io.offhook.core.mediation.RecordRereader;
import io.offhook.core.mediation.RecycleGroups;
import io.offhook.core.period.DaySet;
import io.offhook.input.record.Reason;
import io.offhook.input.record.Refusal;
import io.offhook.model.network.Network;
import io.offhook.report.books.Books;
import io.offhook.report.effects.Changes;
import io.offhook.report.suspense.Selection;
import io.offhook.runtime.node.CoreHost;
import io.offhook.text.Mistake;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;

/** Recycles and writes off suspended records, some at a time, so that other commands and the feeds go on in between. */
public final class SuspenseActions {
    private static final int MOST_EVENTS_PER_PASS = 300_000;

    /** Where a recycle has met late events. Any of them may belong to a call that has been billed without it. */
    private static final class LateEvents {
        private final BitSet days = new BitSet();
        private final Set<String> offices = new TreeSet<>();

        void note(Refusal refusal) {
            if (refusal.reason() == Reason.LATE_EVENT && refusal.day() != Refusal.NO_DAY) {
                days.set(refusal.day());
                offices.add(Network.canonical(refusal.endOffice()));
            }
        }

        Optional<Correction.Reassemble> reassembly() {
            return days.isEmpty()
                    ? Optional.empty()
                    : Optional.of(new Correction.Reassemble(DaySet.of(days), List.copyOf(offices)));
        }
    }

    private final CoreHost host;
    private final RunningJobs jobs;
    private final History history;
    private final Corrector corrector;

    public SuspenseActions(CoreHost host, RunningJobs jobs) {
        this.host = host;
        this.jobs = jobs;
        this.history = new History(host);
        this.corrector = new Corrector(host, jobs);
    }

    /**
     * A circuit's suspended events are recycled together, selected or not: without the rest, two halves of different
     * calls could pass for one. They are gathered first, a share of the circuits at a time.
     */
    public Map<String, Object> recycle(Selection selection, boolean acceptsGaps, Actor actor) {
        if (selectsNothing(selection)) {
            return nothing(Administration.answer("recycled", 0, "still_suspended", 0), selection);
        }
        LateEvents late = new LateEvents();
        Map<String, Object> answer;
        try (RunningJobs.Job job = jobs.begin("recycle", Selection.ALL.count(books()))) {
            answer = history.record(
                    actor.begin("recycle", selection + (acceptsGaps ? " accept_gaps" : "")),
                    () -> recycle(selection, acceptsGaps, job, late));
        }
        late.reassembly().ifPresent(days -> reassemble(days, selection, actor, answer));
        return answer;
    }

    private void reassemble(Correction.Reassemble late, Selection selection, Actor actor, Map<String, Object> answer) {
        try {
            answer.put(
                    "corrected",
                    Changes.inWords(corrector.run(
                            late, actor.begin("reassemble", String.join(" ", late.endOffices())), false)));
            answer.put("still_suspended", selection.withReason(null).count(books()));
        } catch (Mistake refused) {
            answer.put(
                    "warnings",
                    List.of("billed calls that late events belong to were not put right, so reprocess when you can: "
                            + refused.getMessage()));
        } catch (IOException failed) {
            throw new UncheckedIOException(failed);
        }
    }

    private boolean selectsNothing(Selection selection) {
        boolean[] none = {true};
        selection.scan(books(), record -> none[0] = false);
        return none[0];
    }

    private static Map<String, Object> nothing(Map<String, Object> answer, Selection selection) {
        answer.put(
                "warnings",
                List.of(
                        selection.equals(Selection.ALL)
                                ? "nothing is suspended"
                                : "no suspended record matches " + selection
                                        + ": see 'offhook suspense list --detailed'"));
        return answer;
    }

    private Map<String, Object> recycle(
            Selection selection, boolean acceptsGaps, RunningJobs.Job job, LateEvents late) {
        Books books = books();
        RecordRereader rereader = new RecordRereader(books.configuration());
        SuspenseCommandSender batches = new SuspenseCommandSender(
                host, job, ids -> new Entry.Recycle(ids, acceptsGaps ? Entry.Terms.ACROSS_GAPS : Entry.Terms.USUAL));
        Set<CircuitId> circuits = new HashSet<>();
        selection.forEach(books, record -> {
            Optional<CircuitId> circuit = rereader.circuit(record);
            circuit.ifPresent(circuits::add);
            if (circuit.isEmpty() && record.refusal().reason() != Reason.TOO_LARGE) {
                batches.weigh(record.arrival().origin().content().length);
                batches.add(List.of(record.arrival().id()));
            }
        });
        int passes = circuits.isEmpty() ? 0 : (int) (Selection.ALL.count(books) / MOST_EVENTS_PER_PASS) + 1;
        for (int pass = 0; pass < passes; pass++) {
            int share = pass;
            List<RecycleGroups.Item<String>> events = new ArrayList<>();
            Selection.ALL.forEach(books, record -> {
                RecycleGroups.Item<String> item =
                        RecycleGroups.Item.of(record.arrival().id(), record, rereader);
                CircuitId circuit = item.circuit();
                if (circuit != null
                        && circuits.contains(circuit)
                        && Math.floorMod(circuit.hashCode(), passes) == share) {
                    events.add(item);
                    late.note(record.refusal());
                }
            });
            for (List<String> group : RecycleGroups.of(events)) {
                batches.flush();
                batches.add(group);
            }
        }
        return Administration.answer(
                "recycled",
                batches.finish(),
                "still_suspended",
                selection.withReason(null).count(books()));
    }

    public Map<String, Object> writeOff(Selection selection, Actor actor) {
        return selectsNothing(selection)
                ? nothing(Administration.answer("written_off", 0, "note", actor.note()), selection)
                : history.record(
                        actor.begin("write-off", selection.toString()), () -> writeOff(selection, actor.note()));
    }

    private Map<String, Object> writeOff(Selection selection, String note) {
        try (RunningJobs.Job job = jobs.begin("write-off", Selection.ALL.count(books()))) {
            SuspenseCommandSender batches = new SuspenseCommandSender(
                    host, job, ids -> new Entry.WriteOff(ids, note, System.currentTimeMillis()));
            selection.forEach(
                    books(), record -> batches.add(List.of(record.arrival().id())));
            return Administration.answer("written_off", batches.finish(), "note", note);
        }
    }

    private Books books() {
        return Books.open(host.store());
    }
}
