package io.offhook.runtime.feed;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.offhook.model.call.Hashing;
import io.offhook.store.Store;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Notices a spool file that stops the server at every start. A mark lies in the spool while a file is read, and only the
 * death of the process leaves it there. A server may also be killed for other reasons, so a file of which more was journaled
 * in the last attempt gets another.
 */
final class SpoolAttempts {
    private static final Logger LOG = LoggerFactory.getLogger(SpoolAttempts.class);
    private static final int MOST_STOPS = 2;

    private final Path mark;

    SpoolAttempts(Path spool) {
        this.mark = spool.resolve(".offhook-reading");
    }

    /**
     * Says whether a file may be read.
     *
     * @param journaled how many of its chunks are safe
     */
    boolean begin(String cursor, long journaled) {
        String file = Store.step(Hashing.high(cursor));
        try {
            // Each line is one attempt that never ended.
            List<String> stops = Files.exists(mark) ? Files.readAllLines(mark, ISO_8859_1) : List.of();
            String attempt = file + " " + journaled;
            if (stops.stream().filter(line -> line.startsWith(file)).count() >= MOST_STOPS && stops.contains(attempt)) {
                return false;
            }
            Files.writeString(mark, attempt + "\n", StandardOpenOption.CREATE, StandardOpenOption.APPEND);
        } catch (IOException unmarked) {
            LOG.warn(
                    "The spool cannot note which file is being read: {}",
                    unmarked.getClass().getSimpleName());
        }
        return true;
    }

    void end() {
        try {
            Files.deleteIfExists(mark);
        } catch (IOException stuck) {
            LOG.warn(
                    "The spool cannot note that a file has been read: {}",
                    stuck.getClass().getSimpleName());
        }
    }
}
