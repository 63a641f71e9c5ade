package io.offhook.runtime.node;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.offhook.core.ledger.DailyUsage;
import io.offhook.core.ledger.UsageIndex;
import io.offhook.core.period.DaySet;
import io.offhook.core.period.Hours;
import io.offhook.core.period.RunningTime;
import io.offhook.core.state.Generation;
import io.offhook.core.state.SharedState;
import io.offhook.core.suspense.Load;
import io.offhook.core.suspense.LoadReach;
import io.offhook.runtime.disk.Disk;
import io.offhook.runtime.journal.Segment;
import io.offhook.store.Store;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.BitSet;
import java.util.List;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Removes old journal segments, but none that recovery or an open period still needs. */
final class Retention {
    private static final Logger LOG = LoggerFactory.getLogger(Retention.class);

    private Retention() {}

    /**
     * @param recoverableEntry the last entry in the oldest snapshot that recovery may use
     */
    static void trim(Path journal, Store store, long recoverableEntry, long nowMs, long retentionMs)
            throws IOException {
        List<Segment> segments = Segment.all(journal);
        long runningMs = SharedState.read(store).running().ms();
        int old = 0;
        for (int i = 0; i + 1 < segments.size(); i++) {
            long ageMs = Math.min(
                    runningMs - endedAt(segments.get(i), runningMs),
                    nowMs - segments.get(i).file().toFile().lastModified());
            old += old == i && ageMs >= retentionMs ? 1 : 0;
        }
        if (old == 0) {
            return;
        }
        long firstNeeded = Math.min(recoverableEntry + 1, firstEntryOfOpenPeriods(Generation.inForce(store)));
        int removed = 0;
        while (removed < old && segments.get(removed + 1).firstEntry() <= firstNeeded) {
            Disk.deleteTree(segments.get(removed++).directory());
        }
        if (removed > 0) {
            LOG.info(
                    "Retention removed the journal before entry {}",
                    segments.get(removed).firstEntry());
        }
    }

    /** The {@link RunningTime} at which a segment was first seen to have ended, which is noted beside it. */
    private static long endedAt(Segment segment, long runningMs) throws IOException {
        Path note = segment.directory().resolve("ended");
        String noted = Files.exists(note) ? Files.readString(note, ISO_8859_1) : "";
        if (noted.matches("\\d{1,18}\n")) {
            return Long.parseLong(noted.strip());
        }
        Files.writeString(note, runningMs + "\n");
        return runningMs;
    }

    /** The first entry that a correction of the usage on open bills would read. */
    private static long firstEntryOfOpenPeriods(Store store) {
        SharedState shared = SharedState.read(store);
        BitSet days = new BitSet();
        UsageIndex.periods(store).stream()
                .filter(period -> shared.closures().stream()
                        .noneMatch(closure -> closure.period().equals(period)))
                .forEach(period ->
                        store.forEach(DailyUsage.prefix(period), (key, value) -> days.set(DailyUsage.dayOf(key))));
        DaySet open = DaySet.of(days);
        return Load.byDay(store).values().stream()
                .filter(load -> load.reach.has(open))
                .flatMap(load -> load.reach.entriesBearingOn(Hours.around(open)).stream())
                .mapToLong(LoadReach.Range::first)
                .min()
                .orElse(Long.MAX_VALUE);
    }
}
