package io.offhook.runtime.node;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.offhook.core.mediation.Receipt;
import io.offhook.core.usage.Generation;
import io.offhook.core.usage.Generations;
import io.offhook.core.usage.Periods;
import io.offhook.core.usage.RunningTime;
import io.offhook.core.usage.SharedState;
import io.offhook.core.usage.UsageIndex;
import io.offhook.runtime.disk.Disk;
import io.offhook.runtime.journal.Segment;
import io.offhook.store.Store;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.YearMonth;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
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
            long firstKept = segments.get(removed).firstEntry();
            LOG.info("Retention removed the journal before entry {}", firstKept);
            Generations generations = SharedState.read(store).generations();
            Stream.concat(Stream.of(0, generations.generation()), generations.closedIn().values().stream())
                    .distinct()
                    .forEach(generation -> trimReceipts(
                            Generation.of(store, generations, generation),
                            receiptPrefixes(Generation.inForce(store), true),
                            firstKept));
        }
    }

    private static void trimReceipts(Store store, List<String> prefixes, long firstKept) {
        for (String prefix : prefixes) {
            store.scan(prefix, (key, value) -> {
                if (Receipt.entry(key) < firstKept) {
                    store.delete(key);
                }
                return Receipt.entry(key) < firstKept;
            });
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

    private static long firstEntryOfOpenPeriods(Store store) {
        long[] first = {Long.MAX_VALUE};
        for (String prefix : receiptPrefixes(store, false)) {
            store.scan(prefix, (key, value) -> {
                first[0] = Math.min(first[0], Receipt.entry(key));
                return false;
            });
        }
        return first[0];
    }

    /** A period's receipts are for its own usage, or for a closed period's late usage. */
    private static List<String> receiptPrefixes(Store store, boolean ofClosedPeriods) {
        Set<YearMonth> closed = SharedState.read(store).closures().stream()
                .map(Periods.Closure::period)
                .collect(Collectors.toSet());
        return UsageIndex.periods(store).stream()
                .filter(period -> closed.contains(period) == ofClosedPeriods)
                .flatMap(period -> Stream.concat(
                                Stream.of(period), closed.stream().filter(period::isAfter))
                        .map(usage -> Receipt.prefix(period, usage)))
                .toList();
    }
}
