package io.offhook.core.correction;

import io.offhook.core.batch.Batch;
import io.offhook.core.batch.BatchDecoder;
import io.offhook.core.entry.Correction;
import io.offhook.core.entry.Entry;
import io.offhook.core.entry.EntrySource;
import io.offhook.core.period.DaySet;
import io.offhook.core.shard.Bookkeeper;
import io.offhook.core.state.Extent;
import io.offhook.core.suspense.Load;
import io.offhook.input.chunk.Chunk;
import io.offhook.input.chunk.Format;
import io.offhook.input.chunk.LoadDay;
import io.offhook.input.tap.TapReport;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.IntPredicate;

/**
 * A first reading of the journal, for a reprocess, a reassembly or a withdrawal. They know every file of events from the start, so what they find
 * does not depend on the order that those came in.
 */
final class Preview implements EntrySource.Visitor {
    private final CorrectionPlan plan;
    private final ReadingChooser chooser;
    private final EarlyEvents early;
    private final Bookkeeper keeper;
    private final BatchDecoder decoder;
    private final Batch batch = new Batch();

    /** The corrections that had not begun by the entry at hand. */
    private final List<Correction> later;

    private Preview(CorrectionPlan plan, ReadingChooser chooser, EarlyEvents early, Bookkeeper keeper) {
        this.plan = plan;
        this.chooser = chooser;
        this.early = early;
        this.keeper = keeper;
        this.decoder = new BatchDecoder(plan.configuration, BatchDecoder.Depth.SUMS);
        this.later = new ArrayList<>(plan.corrections);
    }

    static Optional<EntrySource.Visitor> of(
            CorrectionPlan plan, ReadingChooser chooser, EarlyEvents early, Bookkeeper keeper) {
        Preview preview = new Preview(plan, chooser, early, keeper);
        return preview.isWanted() && plan.loads.values().stream().anyMatch(load -> load.reach.hasMargin())
                ? Optional.of(preview)
                : Optional.empty();
    }

    private boolean isWanted() {
        return later.stream()
                .map(Correction::change)
                .anyMatch(change -> change instanceof Correction.Reprocess
                        || change instanceof Correction.Reassemble
                        || isWithdrawal(change));
    }

    @Override
    public boolean wantsRecords(long id, Chunk head) {
        return isWanted() && (head.layout().format() == Format.PCAP || mayHaveEvents(id, head.loadDay()));
    }

    private boolean mayHaveEvents(long id, LoadDay part) {
        return plan.reads(part, id)
                && plan.loads.getOrDefault(part, new Load(0)).reach.hasMargin();
    }

    @Override
    public void accept(long id, Entry entry, IntPredicate lanes) {
        if (entry instanceof Entry.Correct correct) {
            later.removeIf(correction -> correction.token() == correct.step().token());
        } else if (entry instanceof Entry.Records came
                && isWanted()
                && !CorrectedJournal.withdraws(later, came.chunk().loadDay())) {
            TapReport.allIn(came.chunk()).forEach(keeper.links::add);
            if (mayHaveEvents(id, came.chunk().loadDay())) {
                List<ReadingChooser.Overlay> reprocesses = chooser.among(later);
                DaySet withdrawn = daysOfWithdrawals();
                early.find(
                        id,
                        decoder.decode(came.chunk(), batch),
                        lanes,
                        (office, day, isOfAnotherLoad) -> isReassembled(office, day)
                                || (isOfAnotherLoad
                                        && (withdrawn.has(day)
                                                || reprocesses.stream().anyMatch(each -> each.covers(office, day)))),
                        keeper.switchboard.heard());
            }
        }
    }

    /** A second copy of a file that is withdrawn must take its place, though it came after the next file. */
    private DaySet daysOfWithdrawals() {
        return DaySet.union(later.stream()
                .filter(correction -> isWithdrawal(correction.change()))
                .map(correction -> Optional.ofNullable(correction.extent())
                        .map(Extent::usage)
                        .orElse(plan.window)));
    }

    private static boolean isWithdrawal(Correction.Change change) {
        return change instanceof Correction.Withdraw && !change.equals(Correction.NO_CHANGE);
    }

    private boolean isReassembled(String office, int day) {
        return later.stream()
                .anyMatch(correction -> correction.change() instanceof Correction.Reassemble reassemble
                        && reassemble.days().has(day)
                        && reassemble.endOffices().contains(office));
    }
}
