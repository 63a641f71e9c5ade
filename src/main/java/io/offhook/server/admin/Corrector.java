package io.offhook.server.admin;

import io.offhook.core.assembly.circuit.CircuitMemory;
import io.offhook.core.correction.CorrectedBooks;
import io.offhook.core.correction.CorrectedJournal;
import io.offhook.core.correction.CorrectionPlan;
import io.offhook.core.correction.StartAgain;
import io.offhook.core.entry.Correction;
import io.offhook.core.entry.CorrectionStep;
import io.offhook.core.entry.Entry;
import io.offhook.core.entry.EntrySource;
import io.offhook.core.entry.HistoryLine;
import io.offhook.core.mediation.ShardOptions;
import io.offhook.core.period.DaySet;
import io.offhook.core.period.Hours;
import io.offhook.core.state.Generations;
import io.offhook.core.state.SharedState;
import io.offhook.report.books.Books;
import io.offhook.report.effects.Changes;
import io.offhook.report.table.Report;
import io.offhook.runtime.disk.Disk;
import io.offhook.runtime.disk.HourlyIdentities;
import io.offhook.runtime.disk.MemoryShare;
import io.offhook.runtime.disk.RocksStore;
import io.offhook.runtime.node.CoreHost;
import io.offhook.runtime.node.NotReady;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Optional;
import java.util.concurrent.ThreadLocalRandom;

/**
 * Makes a correction, on either host: reads the journal again into a scratch store beside live traffic, sends the result
 * to the shards as a new generation of the books, and has them swap it in.
 */
final class Corrector {
    private static final int ATTEMPTS = 3;

    private final CoreHost host;
    private final RunningJobs jobs;

    Corrector(CoreHost host, RunningJobs jobs) {
        this.host = host;
        this.jobs = jobs;
    }

    /** Returns what it changes, or on a dry run would. An attempt that only finds more periods to work out is not counted. */
    Report run(Correction.Change change, HistoryLine act, boolean dryRun) throws IOException {
        DaySet atLeast = DaySet.NONE;
        for (int failed = 0; failed < ATTEMPTS; ) {
            Correction correction = new Correction(
                    ThreadLocalRandom.current().nextLong(1, Long.MAX_VALUE),
                    Math.max(
                            System.currentTimeMillis(),
                            SharedState.read(host.store()).clockMs()),
                    change,
                    null);
            step(new CorrectionStep.Begin(correction.token(), dryRun));
            try {
                return attempt(correction, atLeast, act, dryRun);
            } catch (StartAgain again) {
                failed += atLeast.plus(again.window()).equals(atLeast) ? 1 : 0;
                atLeast = atLeast.plus(again.window());
            } finally {
                if (host.problem().isEmpty()) {
                    step(new CorrectionStep.End(correction.token()));
                }
            }
        }
        throw new NotReady("other commands kept coming in between, so nothing has changed: try again");
    }

    private Report attempt(Correction correction, DaySet atLeast, HistoryLine act, boolean dryRun) throws IOException {
        CorrectionPlan plan = new CorrectionPlan(host.store(), correction, atLeast);
        Path directory = host.scratch().resolve("correction");
        Disk.deleteTree(directory);
        try (RocksStore scratch = new RocksStore(directory.resolve("store"));
                CircuitMemory circuits = MemoryShare.CORRECTION.borrowCircuitMemory();
                EntrySource entries = host.entries();
                RunningJobs.Job job = jobs.begin(act.what(), plan.records())) {
            Hours kept = dryRun ? Hours.around(DaySet.NONE) : plan.hours();
            PartSender parts = new PartSender(host, correction.token(), kept);
            CorrectedJournal journal = new CorrectedJournal(
                    plan,
                    scratch,
                    parts.copying(HourlyIdentities.inScratch(
                            directory.resolve("identities"), MemoryShare.CORRECTION.identityBytes())),
                    ShardOptions.everything(circuits, HourlyIdentities.scratchUnder(directory, MemoryShare.CORRECTION))
                            .booking(kept.days()),
                    records -> {
                        job.reached(records);
                        host.problem().ifPresent(why -> {
                            throw new NotReady(why);
                        });
                    });
            Optional<EntrySource.Visitor> preview = journal.preview();
            if (preview.isPresent()) {
                try (EntrySource ahead = host.entries()) {
                    ahead.readOn(preview.get());
                }
            }
            // The second pass takes what came during the first, so that little is left to read while the books stand
            // still.
            entries.readOn(journal);
            entries.readOn(journal);
            step(new CorrectionStep.Cut(correction.token(), System.currentTimeMillis()));
            entries.readOn(journal);
            int generation = requireUnderWay(correction).begun();
            if (!journal.hasReachedCut()) {
                throw new NotReady("the end of the journal cannot be read, so nothing has changed");
            }
            CorrectionPlan atCut =
                    new CorrectionPlan(host.store(), correction, plan.hours().days());
            journal.finish(atCut);
            CorrectedBooks after = new CorrectedBooks(atCut, scratch);
            Report changes = Changes.between(
                    Books.open(host.store()), Books.of(after.store(), after.shared()), after::mayChange);
            requireUnderWay(correction);
            if (!dryRun) {
                after.forEach(parts::add);
                parts.finish();
                swap(after.correction(), act.endedWith(Changes.inWords(changes)), generation);
            }
            return changes;
        } finally {
            Disk.deleteTree(directory);
        }
    }

    private void swap(Correction correction, HistoryLine act, int generation) {
        step(new CorrectionStep.Swap(correction, act));
        if (!SharedState.read(host.store()).generations().extents().containsKey(generation)) {
            throw new StartAgain(DaySet.NONE);
        }
        History.log(act);
    }

    /** Another command may have ended it. */
    private Generations requireUnderWay(Correction correction) {
        Generations generations = SharedState.read(host.store()).generations();
        if (generations.token() != correction.token()) {
            throw new StartAgain(DaySet.NONE);
        }
        return generations;
    }

    private void step(CorrectionStep step) {
        host.command(new Entry.Correct(step));
    }
}
