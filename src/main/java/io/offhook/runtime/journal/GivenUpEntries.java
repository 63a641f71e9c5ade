package io.offhook.runtime.journal;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.offhook.runtime.disk.Disk;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;

/** The entries that the operator has given up, one number to a line beside the journal. No later reading applies them. */
public final class GivenUpEntries {
    public static final String FILE = "given-up";

    private GivenUpEntries() {}

    public static Set<Long> read(Path journal) throws IOException {
        Path file = journal.resolve(FILE);
        return Files.exists(file)
                ? Files.readAllLines(file, ISO_8859_1).stream()
                        .filter(line -> line.matches("\\d{1,18}"))
                        .map(Long::valueOf)
                        .collect(Collectors.toSet())
                : Set.of();
    }

    /** @param lastEntry the journal's last. A later number was a slip, and must not cost the entry that gets it */
    public static void add(Path journal, Set<Long> entries, long lastEntry) throws IOException {
        Set<Long> known = read(journal);
        Set<Long> all = new TreeSet<>(known);
        entries.stream().filter(entry -> entry <= lastEntry).forEach(all::add);
        if (!all.equals(known)) {
            // It is replaced and not changed, since a backup may share the file.
            Path draft = Files.write(
                    journal.resolve(FILE + ".new"),
                    all.stream().map(Object::toString).toList());
            Disk.force(draft);
            Files.move(draft, journal.resolve(FILE), StandardCopyOption.ATOMIC_MOVE);
            Disk.force(journal);
        }
    }
}
