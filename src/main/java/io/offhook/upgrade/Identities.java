package io.offhook.upgrade;

import io.offhook.core.entry.CorrectionStep;
import io.offhook.core.entry.Ownership;
import io.offhook.core.identity.GenerationIdentities;
import io.offhook.core.identity.SeenIdentities;
import io.offhook.core.state.Generations;
import io.offhook.model.call.Times;
import io.offhook.runtime.disk.HourlyIdentities;
import io.offhook.runtime.disk.IdentityRun;
import io.offhook.runtime.disk.MemoryShare;
import io.offhook.store.Store;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;

/** The seen identities of every shard together, in runs on disk. */
final class Identities {
    private final Store runs;
    private final Path directory;
    private HourlyIdentities seen;

    /** @param runs the store that lists them */
    Identities(Store runs, Path directory) {
        this.runs = runs;
        this.directory = directory;
        this.seen = open();
    }

    private HourlyIdentities open() {
        return new HourlyIdentities(runs, directory, new Ownership(0, 1, true), MemoryShare.BOOKS.identityBytes());
    }

    SeenIdentities seen() {
        return seen;
    }

    /** Puts them all on disk, and lists them. */
    List<IdentityRun> freeze() {
        seen.freezeAll();
        List<IdentityRun> all = new ArrayList<>();
        runs.forEach(IdentityRun.KEY, (key, value) -> all.add(IdentityRun.fromBytes(value)));
        return all;
    }

    void forEach(IdentityRun run, CorrectionStep.IdentityVisitor visitor) {
        run.forEach(directory, visitor);
    }

    /** Files those of a generation of format 2 again, altered as every generation's are now. */
    void alter(int generation) {
        SeenIdentities altered =
                GenerationIdentities.begun(seen, new Generations(new TreeMap<>(), Map.of(), generation, 0, 0));
        int firstHour = GenerationIdentities.firstHour(generation);
        for (IdentityRun run : freeze()) {
            if (run.hour() >= firstHour && run.hour() < firstHour + GenerationIdentities.HOURS) {
                forEach(run, (hour, high, low) -> altered.restore(hour - firstHour, high, low));
            }
        }
    }

    /**
     * Adds others. One that is here already takes the new measured time and carrier, since a copy that is sent from now
     * on is measured by the same rules as they were, and must agree.
     */
    void add(Consumer<SeenIdentities> others) {
        List<IdentityRun> old = freeze();
        runs.forEach(IdentityRun.KEY, (key, value) -> runs.delete(key));
        seen = open();
        others.accept(seen);
        Progress progress = new Progress("merging the duplicate history", "runs of " + old.size());
        for (IdentityRun run : old) {
            forEach(run, (hour, high, low) -> {
                if (seen.find(SeenIdentities.Kind.CALL, hour * Times.HOUR_MS, high, low) == SeenIdentities.UNSEEN) {
                    seen.restore(hour, high, low);
                }
            });
            progress.advance();
        }
    }
}
