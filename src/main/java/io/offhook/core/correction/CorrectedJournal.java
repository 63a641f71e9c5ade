package io.offhook.core.correction;

import io.offhook.config.Configuration;
import io.offhook.core.assembly.circuit.TrunkState;
import io.offhook.core.assembly.held.CallBounds;
import io.offhook.core.assembly.supervision.CallListener;
import io.offhook.core.assembly.supervision.SignalledCall;
import io.offhook.core.batch.Batch;
import io.offhook.core.entry.Correction;
import io.offhook.core.entry.CorrectionStep;
import io.offhook.core.entry.Entry;
import io.offhook.core.entry.EntrySource;
import io.offhook.core.entry.Ownership;
import io.offhook.core.identity.SeenIdentities;
import io.offhook.core.mediation.EventIntake;
import io.offhook.core.mediation.RecordRereader;
import io.offhook.core.mediation.ShardOptions;
import io.offhook.core.shard.Bookkeeper;
import io.offhook.core.state.KeyKind;
import io.offhook.core.state.SharedState;
import io.offhook.core.suspense.Suspended;
import io.offhook.input.chunk.Arrival;
import io.offhook.input.chunk.Chunk;
import io.offhook.input.chunk.Format;
import io.offhook.input.chunk.LoadDay;
import io.offhook.input.record.Outcome;
import io.offhook.input.record.Reason;
import io.offhook.input.record.Refusal;
import io.offhook.input.record.Verdict;
import io.offhook.input.tap.TapReport;
import io.offhook.model.call.Times;
import io.offhook.store.Store;
import io.offhook.store.Unpacker;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.function.LongConsumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The journal as it would have been if the corrections had always held, placed in front of a {@link Bookkeeper} with a
 * scratch store. It drops withdrawn loads, puts preferred records first, and chooses each record's configuration. A
 * correction bears only on the entries that came before it began.
 */
public final class CorrectedJournal implements EntrySource.Visitor, Entry.Handler {
    private final CorrectionPlan plan;
    private final Bookkeeper keeper;
    private final ReadingChooser chooser;
    private final KeptRecords kept;
    private final EarlyEvents early;
    private final PreferredRecords preferred;
    private final JournalGaps gaps;
    private final QuietArrivals quiet = new QuietArrivals();
    private final LongConsumer progress;
    private final List<Correction> toCome;
    private final Map<LoadDay, Long> bytesFound = new HashMap<>();
    private final Set<LoadDay> partlyRead = new HashSet<>();
    private List<ReadingChooser.Overlay> overlays;
    private IntPredicate lanes = EntrySource.ALL_LANES;
    private long cutId;
    private long records;

    /** @param progress is told how many records have been read, after each chunk, and may throw to stop the correction */
    public CorrectedJournal(
            CorrectionPlan plan, Store scratch, SeenIdentities seen, ShardOptions options, LongConsumer progress) {
        this.progress = progress;
        this.plan = plan;
        this.keeper =
                new Bookkeeper(new Ownership(0, 1, true), scratch, seen, SharedState.blank(), options, new Rereading());
        this.chooser = new ReadingChooser(plan);
        this.kept = new KeptRecords(plan);
        this.early =
                new EarlyEvents(plan, scratch, kept, () -> options.scratch().afresh(1));
        this.preferred = new PreferredRecords(
                plan,
                (choice, arrival) -> !kept.has(arrival)
                        && !withdraws(after(choice), arrival.origin().loadDay()));
        this.gaps = new JournalGaps(plan, this, keeper);
        this.toCome = new ArrayList<>(plan.corrections);
        this.overlays = chooser.among(toCome);
        keeper.onConfigure(0, new Entry.Configure(plan.configuration.files()));
    }

    private List<Correction> after(Correction correction) {
        return plan.corrections.subList(plan.corrections.indexOf(correction), plan.corrections.size());
    }

    static boolean withdraws(List<Correction> corrections, LoadDay part) {
        return corrections.stream()
                .anyMatch(correction -> correction.change().equals(new Correction.Withdraw(part.load())));
    }

    /** Whatever is shown the journal first, before {@link #accept} is. Empty if nothing need be. */
    public Optional<EntrySource.Visitor> preview() {
        return Preview.of(plan, chooser, early, keeper);
    }

    @Override
    public void accept(long id, Entry entry, IntPredicate ownLanes) {
        if (!hasReachedCut()) {
            lanes = ownLanes;
            early.onAllFound();
            gaps.before(id, entry);
            entry.handTo(this, id);
        }
    }

    @Override
    public void onTrimmed() {
        gaps.onTrimmed();
    }

    @Override
    public void onGivenUp() {
        gaps.onGivenUp();
    }

    /** What a tap reported is needed of every capture. A load that the plan lacks may be a head that is damaged. */
    @Override
    public boolean wantsRecords(long id, Chunk head) {
        LoadDay part = head.loadDay();
        return toCome.isEmpty()
                || head.layout().format() == Format.PCAP
                || !plan.loads.containsKey(part)
                || plan.reads(part, id);
    }

    @Override
    public void onUnwantedRecords(long id, Chunk head, int length) {
        if (!hasReachedCut()) {
            gaps.before(id, new Entry.Records(head, null));
            onFound(id, head.loadDay(), length, false);
        }
    }

    @Override
    public void onRecords(long id, Entry.Records entry) {
        Chunk chunk = entry.chunk();
        LoadDay part = chunk.loadDay();
        boolean withdrawn = withdraws(toCome, part);
        // The plan cannot know what has come since the correction began, so all of that is read.
        boolean read = !withdrawn && (toCome.isEmpty() || plan.reads(part, id));
        onFound(id, part, chunk.length(), read);
        if (read) {
            read(id, chunk);
        } else if (!withdrawn) {
            TapReport.allIn(chunk).forEach(keeper.links::add);
        } else if (plan.changesNothing() || !withdraws(toCome.subList(0, toCome.size() - 1), part)) {
            // No earlier withdrawal has listed these.
            chooser.choose(id, chunk, keeper.inForce(), List.of());
            keeper.mediation(keeper.inForce()).rows().onWithdrawn(id, chooser.batch(keeper.inForce()), lanes);
        }
    }

    private void onFound(long id, LoadDay part, int length, boolean read) {
        gaps.checkConfiguration(id, part, !bytesFound.containsKey(part), read);
        bytesFound.merge(part, (long) length, Long::sum);
        if (!read && !withdraws(toCome, part)) {
            partlyRead.add(part);
        }
    }

    private void read(long id, Chunk chunk) {
        @Nullable Configuration[] chosen = chooser.choose(id, chunk, keeper.inForce(), overlays);
        quiet.onArrival(chunk.receivedMs());
        records += chosen.length;
        progress.accept(records);
        keeper.onArrival(chooser.batch(ReadingChooser.latest(keeper.inForce(), overlays)));
        if (!lanes.equals(EntrySource.ALL_LANES)) {
            leaveStrays(chosen);
        }
        List<Configuration> used = ReadingChooser.distinct(chosen);
        for (Configuration reading : used) {
            early.takeBefore(
                    chooser.batch(reading),
                    reading.network(),
                    (arrival, othersFromMs) -> takeEarly(id, arrival, othersFromMs));
        }
        preferred.in(id).forEach(choice -> chosen[choice.record().arrival().row()] = null);
        List<Long> calls = new ArrayList<>(
                preferred.in(id).stream().map(PreferredRecords.Choice::call).toList());
        for (Configuration reading : used) {
            Batch batch = chooser.batch(reading);
            for (int row = 0; row < batch.size(); row++) {
                if (batch.record(row) >= chosen.length
                        || !reading.equals(chosen[batch.record(row)])
                        || early.has(id, batch.record(row))) {
                    batch.leave(row);
                } else if (preferred.hasUnbilled()) {
                    batch.callIdentity(row).filter(preferred::isUnbilled).ifPresent(calls::add);
                }
            }
        }
        calls.forEach(call -> billChoices(id, call));
        for (Configuration reading : used) {
            kept.setAside(id, chooser.batch(reading), keeper.mediation(reading).mediator());
            keeper.onRows(id, chooser.batch(reading), reading);
        }
    }

    private void takeEarly(long id, Arrival arrival, long othersFromMs) {
        keeper.onEarly(id, arrival, chooser.ofRecord(arrival, keeper.inForce(), overlays), othersFromMs);
    }

    /** A record of a lane that is not this entry's own was passed on, and comes again in another entry. */
    private void leaveStrays(@Nullable Configuration[] chosen) {
        Batch batch = chooser.batch(keeper.inForce());
        for (int row = 0; row < batch.size(); row++) {
            boolean first = row == 0 || batch.record(row) != batch.record(row - 1);
            if (first && batch.record(row) < chosen.length && !lanes.test(batch.lane(row))) {
                chosen[batch.record(row)] = null;
            }
        }
    }

    private void billChoices(long id, long call) {
        for (PreferredRecords.Choice choice : preferred.take(call)) {
            keeper.suspense.read(choice.record().arrival().origin().loadDay(), 1);
            recycle(
                    id,
                    new Entry.Recycled(List.of(choice.record()), Entry.Terms.USUAL),
                    preferred.configurationOf(choice.correction()),
                    chooser.among(after(choice.correction())));
        }
    }

    @Override
    public void onRecycle(long id, Entry.Recycle recycle) {
        applyQuiet(id);
        keeper.onRecycle(id, recycle);
        List<Suspended> taken = keeper.handBack();
        RecordRereader rereader = new RecordRereader(keeper.inForce());
        for (Suspended record : preferred.hasUnbilled() ? taken : List.<Suspended>of()) {
            rereader.identity(record).ifPresent(call -> billChoices(id, call));
        }
        recycle(id, new Entry.Recycled(taken, recycle.terms()), keeper.inForce(), overlays);
    }

    private void recycle(long id, Entry.Recycled taken, Configuration inForce, List<ReadingChooser.Overlay> later) {
        Map<Configuration, List<Suspended>> byReading = new LinkedHashMap<>();
        for (Suspended record : taken.records()) {
            if (kept.has(record.arrival())) {
                keeper.suspense.suspend(record);
            } else {
                byReading
                        .computeIfAbsent(chooser.ofRecord(record.arrival(), inForce, later), any -> new ArrayList<>())
                        .add(record);
            }
        }
        byReading.forEach((reading, own) -> keeper.onRecycled(id, new Entry.Recycled(own, taken.terms()), reading));
    }

    /** The records that a recycle takes out are handed back at once, above. */
    @Override
    public void onRecycled(long id, Entry.Recycled recycled) {}

    @Override
    public void onWriteOff(long id, Entry.WriteOff writeOff) {
        applyQuiet(id);
        keeper.onWriteOff(id, writeOff);
    }

    @Override
    public void onConfigure(long id, Entry.Configure configure) {
        applyQuiet(id);
        keeper.onConfigure(id, configure);
    }

    @Override
    public void onTick(long id, Entry.Tick tick) {
        keeper.onTick(id, tick);
        quiet.onTick(keeper.shared(), keeper.inForce().settings());
    }

    @Override
    public void onClose(long id, Entry.Close close) {
        if (toCome.stream().noneMatch(later -> later.change().equals(new Correction.Reopen(close.period())))) {
            keeper.onClose(id, close);
        }
    }

    /** Estimates, closed results and memos are not worked out from records, so the live ones stand. */
    @Override
    public void onEstimated(long id, Entry.Estimated estimated) {}

    @Override
    public void onSeal(long id, Entry.Seal seal) {}

    @Override
    public void onMemo(long id, Entry.Memo memo) {}

    @Override
    public void onCorrect(long id, CorrectionStep step) {
        for (Correction correction : List.copyOf(toCome)) {
            if (step instanceof CorrectionStep.Begin && correction.token() == step.token()) {
                // Calls that wait must be billed while this correction still covers them.
                applyQuiet(id);
                preferred.writeOffRivals(id, correction, keeper);
                toCome.remove(correction);
                overlays = chooser.among(toCome);
            }
        }
        if (step instanceof CorrectionStep.Cut) {

            cutId = step.token() == plan.correction.token() ? id : 0;
        }
    }

    private void applyQuiet(long id) {
        keeper.applyArrivedBy(id, quiet.arrivedByMs());
        keeper.applyQuiet(id, keeper.shared().clockMs());
    }

    public boolean hasReachedCut() {
        return cutId != 0;
    }

    /**
     * Leaves all that it has worked out in the scratch store, or refuses if any entry that matters was missing.
     *
     * @param atCut the plan as made again once the books stood still
     */
    public void finish(CorrectionPlan atCut) {
        if (!atCut.window.equals(plan.window)
                || partlyRead.stream()
                        .anyMatch(part -> atCut.readsWhole(part) || (atCut.recounts(part) && !plan.recounts(part)))) {
            throw new StartAgain(atCut.window);
        }
        atCut.requireFound(bytesFound);
        gaps.requireConfiguration(atCut.configuration.fingerprint());
        store(atCut);
    }

    /** Leaves all that it has worked out in the scratch store, however much of the journal there was. */
    void store(CorrectionPlan atCut) {
        early.takeRest((arrival, othersFromMs) -> takeEarly(cutId, arrival, othersFromMs));
        applyQuiet(cutId);
        // The last calls of the context never end, since their ends were not read.
        keeper.switchboard.giveUp((arrival, timeMs) -> kept.wasGivenUp(arrival)
                || !atCut.recounts(arrival.origin().loadDay())
                || !atCut.hours.has(Times.hour(timeMs)));
        keeper.store.forEach(KeyKind.UNENDED.prefix(), (key, value) -> {
            Suspended waiting = Suspended.unpack(new Unpacker(value));
            if (!atCut.reworks(waiting)) {
                keeper.store.delete(key);
                keeper.suspense.suspend(waiting);
            }
        });
        keeper.endEntry();
        kept.putBack(atCut, keeper);
        keeper.flushForReports();
        keeper.switchboard.flushCircuits(Integer.MAX_VALUE);
    }

    /** Events wait for the next one on their circuit or for a command, not for ticks, so that they are assembled as {@code mediate} would. */
    private final class Rereading implements Bookkeeper.Occasion {
        @Override
        public SharedState placingLateUsage(SharedState shared) {
            return shared.withIdlePeriodsOf(plan.shared);
        }

        @Override
        public CallListener listener(EventIntake events) {
            return new ByCall(events);
        }

        @Override
        public void beforePeriodsChange(long id) {
            applyQuiet(id);
        }
    }

    /** Bills each call in the reading that covers its seizure, whichever one the event that ends it was read in. */
    private final class ByCall implements CallListener {
        private final EventIntake assembling;

        ByCall(EventIntake assembling) {
            this.assembling = assembling;
        }

        @Override
        public Verdict onCall(TrunkState trunk, SignalledCall call) {
            if (kept.has(call.place.entry(), call.place.row())) {
                return Verdict.suspended(Reason.NO_SETUP, "the event that opened this call has been set aside");
            }
            Configuration reading =
                    ReadingChooser.ofCall(trunk.endOffice(), call.record.seizedMs, keeper.inForce(), overlays);
            return keeper.mediation(reading)
                    .events()
                    .bill(reading.network().trunkGroup(trunk.endOffice(), trunk.name()), trunk, call);
        }

        @Override
        public void onSettled(TrunkState trunk, long event, Outcome outcome, LoadDay loadDay) {
            assembling.onSettled(trunk, event, outcome, loadDay);
        }

        @Override
        public void onSpareOpening(Supplier<Arrival> opening, Outcome outcome) {
            assembling.onSpareOpening(opening, outcome);
        }

        @Override
        public void onSuspended(
                TrunkState trunk, long event, int carrier, Arrival arrival, Refusal refusal, CallBounds bounds) {
            assembling.onSuspended(trunk, event, carrier, arrival, refusal, bounds);
        }
    }
}
