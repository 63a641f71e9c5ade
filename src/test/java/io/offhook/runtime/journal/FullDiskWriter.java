package io.offhook.runtime.journal;

import io.offhook.core.entry.Entry;
import io.offhook.input.chunk.Chunk;
import io.offhook.input.chunk.Format;
import io.offhook.input.chunk.Layout;
import io.offhook.upgrade.Upgrade;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Set;

/** Warms a writer up, fills its disk, and writes on. It prints the last entry forced, the last read back, and what stopped it. */
public final class FullDiskWriter {
    private static final int WARM_ENTRIES = 25_000;

    private FullDiskWriter() {}

    public static void main(String[] arguments) throws IOException {
        Path journal = Path.of(arguments[0], "journal");
        Path filler = Path.of(arguments[0], "filler");
        long forced = 0;
        Throwable stopped = null;
        try (JournalWriter writer = new JournalWriter(journal, 0)) {
            while (forced < 2 * WARM_ENTRIES) {
                writer.append(
                        forced + 1,
                        new Entry.Records(new Chunk("test", Layout.of(Format.JSONL), 1, 0, new byte[500], 500), null));
                writer.force();
                if (++forced == WARM_ENTRIES) {
                    new ProcessBuilder("sh", "-c", "cat /dev/zero > \"$0\"", filler.toString())
                            .start()
                            .onExit()
                            .join();
                }
            }
        } catch (IOException | RuntimeException | InternalError full) {
            stopped = full;
        }
        Files.delete(filler);
        try (JournalReader reader = new JournalReader(journal, new Upgrade())) {
            System.out.println(forced + " " + reader.replay(0, Set.of(), (entry, number) -> {}) + " " + stopped);
        }
    }
}
