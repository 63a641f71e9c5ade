package io.offhook.runtime.feed;

import static java.util.Comparator.comparingLong;
import static java.util.Objects.requireNonNullElse;

import io.offhook.runtime.disk.Disk;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.PosixFilePermission;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.regex.Pattern;

/** Tells which files in the spool are finished: unchanged for a while, and not open for writing on this machine. */
final class SpoolWatch {
    private static final Pattern UNFINISHED = Pattern.compile("(?i)\\..*|.*\\.(tmp|temp|part|partial|filepart)");

    private static final Set<String> OWN_FOLDERS = Set.of("done", "failed", "lost+found");

    record Arrived(Path path, long size, long modifiedMs, String identity) {}

    private final Set<Path> folders = new HashSet<>();
    private final Path directory;
    private final Set<Arrived> left = new HashSet<>();
    private Map<Arrived, Long> firstSeenMs = Map.of();

    SpoolWatch(Path directory) {
        this.directory = directory;
    }

    static Arrived look(Path file) throws IOException {
        BasicFileAttributes attributes = Files.readAttributes(file, BasicFileAttributes.class);
        return new Arrived(
                file,
                attributes.size(),
                attributes.lastModifiedTime().toMillis(),
                String.valueOf(attributes.fileKey()));
    }

    /** Oldest first. The wait is by this process's clock, since a copy may keep an old modification time. */
    List<Arrived> finished(long settleMs, Consumer<Path> onFolder) throws IOException {
        long nowMs = System.nanoTime() / 1_000_000;
        Map<Arrived, Long> present = new HashMap<>();
        for (Path path : Disk.list(directory)) {
            try {
                if (Files.isDirectory(path)
                        && !UNFINISHED.matcher(Disk.name(path)).matches()
                        && !OWN_FOLDERS.contains(Disk.name(path))
                        && folders.add(path)) {
                    onFolder.accept(path);
                } else if (Files.isRegularFile(path)
                        && !UNFINISHED.matcher(Disk.name(path)).matches()) {
                    Arrived file = look(path);
                    present.put(file, firstSeenMs.getOrDefault(file, nowMs));
                }
            } catch (NoSuchFileException renamedMeanwhile) {
                // It will be seen under its new name.
            }
        }
        firstSeenMs = present;
        left.retainAll(present.keySet());
        List<Arrived> settled = present.keySet().stream()
                .filter(file -> nowMs - present.getOrDefault(file, nowMs) >= settleMs && !left.contains(file))
                .toList();
        Set<Path> open = settled.isEmpty() ? Set.of() : openForWriting();
        return settled.stream()
                .filter(file -> !open.contains(file.path()))
                .sorted(comparingLong(Arrived::modifiedMs).thenComparing(Arrived::path))
                .toList();
    }

    /** Does not offer a file again unless it changes. */
    void leave(Arrived file) {
        left.add(file);
    }

    /** Linux shows each process's open files as links, writable where the file is. Elsewhere this finds none. */
    private Set<Path> openForWriting() {
        Set<Path> open = new HashSet<>();
        for (File process :
                requireNonNullElse(new File("/proc").listFiles((parent, name) -> name.matches("\\d+")), new File[0])) {
            for (File descriptor : requireNonNullElse(new File(process, "fd").listFiles(), new File[0])) {
                try {
                    Path target = Files.readSymbolicLink(descriptor.toPath());
                    if (target.startsWith(directory)
                            && Files.getPosixFilePermissions(descriptor.toPath(), LinkOption.NOFOLLOW_LINKS)
                                    .contains(PosixFilePermission.OWNER_WRITE)) {
                        open.add(target);
                    }
                } catch (IOException closedMeanwhile) {
                    // Then it is not open.
                }
            }
        }
        return open;
    }
}
