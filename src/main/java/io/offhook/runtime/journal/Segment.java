package io.offhook.runtime.journal;

import io.offhook.runtime.disk.Disk;
import io.offhook.store.Store;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.List;
import net.openhft.chronicle.queue.RollCycles;
import net.openhft.chronicle.queue.impl.single.SingleChronicleQueue;
import net.openhft.chronicle.queue.impl.single.SingleChronicleQueueBuilder;

/**
 * One Chronicle Queue holding a stretch of the journal, in a directory named after its first entry. Every start and
 * every roll begins a new one, so nothing is ever appended behind a torn entry.
 */
public record Segment(Path directory, long firstEntry) {
    static {
        System.setProperty("chronicle.analytics.disable", "true");
        System.setProperty("chronicle.announcer.disable", "true");
        System.setProperty("chronicle.disk.monitor.disable", "true");
        System.setProperty("disable.resource.warning", "true");
    }

    static Segment starting(Path journal, long firstEntry) {
        return new Segment(journal.resolve(Store.step(firstEntry)), firstEntry);
    }

    /** Oldest first. */
    public static List<Segment> all(Path journal) throws IOException {
        return Disk.list(journal).stream()
                .filter(path -> Disk.name(path).matches("[0-9a-f]{16}"))
                .map(path -> new Segment(path, HexFormat.fromHexDigitsToLong(Disk.name(path))))
                .toList();
    }

    /** The queue's clock stands still, so it has one cycle and one file: Offhook rolls, and knows what to force. */
    public SingleChronicleQueue open(boolean readOnly) {
        return SingleChronicleQueueBuilder.binary(directory)
                .rollCycle(RollCycles.FAST_DAILY)
                .timeProvider(() -> 0)
                .readOnly(readOnly)
                .build();
    }

    public Path file() {
        return directory.resolve("19700101F.cq4");
    }
}
