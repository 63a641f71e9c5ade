package io.offhook.server.admin;

import io.offhook.core.shard.Act;
import io.offhook.core.shard.Correction;
import io.offhook.core.shard.CorrectionStep;
import io.offhook.core.shard.Entry;
import io.offhook.core.shard.EntrySource;
import io.offhook.core.shard.Restating;
import io.offhook.core.shard.Rework;
import io.offhook.core.shard.ReworkPlan;
import io.offhook.core.supervision.CircuitMemory;
import io.offhook.core.usage.Revision;
import io.offhook.core.usage.SeenIdentities;
import io.offhook.core.usage.SharedState;
import io.offhook.report.Books;
import io.offhook.report.Changes;
import io.offhook.report.Report;
import io.offhook.runtime.disk.Disk;
import io.offhook.runtime.disk.HourlyIdentities;
import io.offhook.runtime.disk.RocksStore;
import io.offhook.runtime.node.CoreHost;
import io.offhook.runtime.node.NotReady;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;

/**
 * Makes a correction, on either host: reads the journal again into a scratch store beside live traffic, sends the result
 * to the shards as a new generation of the books, and has them swap it in.
 */
final class Corrector {
    private static final int ATTEMPTS = 3;
    private static final int ENTRIES_BETWEEN_CHECKS = 64;

    /** The circuits and identities of a rework may use this part of what the shards' own may. */
    private static final int MEMORY_SHARES = 3;

    private final CoreHost host;
    private final Work work;

    /** Another command came at a moment when the correction could not take it in. */
    private static final class Upset extends RuntimeException {
        private static final long serialVersionUID = 1;
    }

    Corrector(CoreHost host, Work work) {
        this.host = host;
        this.work = work;
    }

    /** Returns what it changes, or on a dry run would. */
    Report run(Correction.Change change, Act act, boolean dryRun) throws IOException {
        for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
            Correction correction = new Correction(
                    ThreadLocalRandom.current().nextLong(1, Long.MAX_VALUE), System.currentTimeMillis(), change);
            step(new CorrectionStep.Begin(correction.token()));
            try {
                return attempt(correction, act, dryRun);
            } catch (Upset again) {
                // It starts afresh, with that command in the journal behind it.
            } finally {
                if (host.problem().isEmpty() && revision().token() == correction.token()) {
                    step(new CorrectionStep.Abandon(correction.token()));
                }
            }
        }
        throw new NotReady("other commands kept coming in between, so nothing has changed: try again");
    }

    private Report attempt(Correction correction, Act act, boolean dryRun) throws IOException {
        ReworkPlan plan = new ReworkPlan(host.books(), correction);
        Path scratch = host.scratch().resolve("correction");
        Disk.deleteTree(scratch);
        try (RocksStore reworked = new RocksStore(scratch.resolve("store"));
                EntrySource journal = host.entries();
                Work.Job job = work.begin(act.what(), plan.records())) {
            Shipment shipment = new Shipment(host, correction.token());
            SeenIdentities seen =
                    HourlyIdentities.inScratch(scratch.resolve("identities"), HourlyIdentities.heapShare(1));
            Rework rework = new Rework(
                    plan, reworked, dryRun ? seen : shipment.copying(seen), CircuitMemory.share(MEMORY_SHARES));
            if (rework.needsPreview()) {
                try (EntrySource ahead = host.entries()) {
                    ahead.readOn(rework.preview());
                }
            }
            rework.requireWhole(readOn(journal, rework, job));
            readOn(journal, rework, job);
            step(new CorrectionStep.Cut(correction.token(), System.currentTimeMillis()));
            int generation = requireUnderWay(correction).begun();
            readOn(journal, rework, job);
            if (!rework.hasReachedCut()) {
                throw new NotReady("the end of the journal cannot be read, so nothing has changed");
            }
            rework.finish();
            Restating restating = new Restating(plan, host.books(), reworked);
            restating.mark();
            Report changes = Changes.between(
                    Books.of(restating.before(), restating.stateBefore()),
                    Books.of(restating.after(), restating.stateAfter()));
            requireUnderWay(correction);
            if (!dryRun) {
                shipment.sendAll(reworked);
                swap(correction, act.endedWith(describe(changes)), generation);
            }
            return changes;
        } finally {
            Disk.deleteTree(scratch);
        }
    }

    private boolean readOn(EntrySource journal, Rework rework, Work.Job job) throws IOException {
        int[] entries = {0};
        return journal.readOn((id, entry, stream) -> {
            rework.accept(id, entry, stream);
            if (++entries[0] % ENTRIES_BETWEEN_CHECKS == 0) {
                job.reached(rework.records());
                host.problem().ifPresent(why -> {
                    throw new NotReady(why);
                });
            }
        });
    }

    private void swap(Correction correction, Act act, int generation) {
        step(new CorrectionStep.Swap(correction, act));
        if (revision().generation() != generation) {
            throw new Upset();
        }
        History.log(act);
    }

    private Revision requireUnderWay(Correction correction) {
        Revision revision = revision();
        if (revision.token() != correction.token()) {
            throw new Upset();
        }
        return revision;
    }

    private static String describe(Report changes) {
        List<String> rows = new ArrayList<>();
        changes.rows()
                .writeTo(cells -> rows.add("%s, carrier %s: %s minutes, %s dollars"
                        .formatted(cells[0], cells[1], Report.text(cells[2]), cells[cells.length - 1])));
        return rows.isEmpty() ? "no bill changes" : String.join("; ", rows);
    }

    private Revision revision() {
        return SharedState.read(host.books()).revision();
    }

    private void step(CorrectionStep step) {
        host.command(new Entry.Correct(step));
    }
}
