package io.offhook.runtime.disk;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNull;

import io.offhook.core.state.SharedState;
import io.offhook.text.Labels;
import io.offhook.text.Mistake;
import java.io.Closeable;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.FileStore;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.stream.IntStream;

/** A node's data directory, locked against a second process for as long as it is open. */
public final class DataDirectory implements Closeable {

    private static final String FORMAT_FILE = "FORMAT";
    private static final String FORMAT_PREFIX = "offhook data ";

    private final Path root;
    private final FileChannel lock;
    private final FileStore volume;

    private DataDirectory(Path root, FileChannel lock) throws IOException {
        this.root = root;
        this.lock = lock;
        this.volume = Files.getFileStore(root);
    }

    /** Creates it if it is missing. */
    public static DataDirectory open(Path root) throws IOException {
        if (!Files.isDirectory(root)) {
            Files.createDirectories(root);

            Disk.force(requireNonNull(root.toAbsolutePath().getParent()));
        }
        makePrivate(root);
        FileChannel lock = FileChannel.open(root.resolve("lock"), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
        try {
            if (lock.tryLock() == null) {
                throw new Mistake(
                        root + " is in use by another Offhook process: stop it, or give this one its own --data");
            }
            checkFormat(root);
            return new DataDirectory(root, lock);
        } catch (IOException | RuntimeException refused) {
            lock.close();
            throw refused;
        }
    }

    /** A directory that shuts out all but a group is taken to be meant so. */
    private static void makePrivate(Path root) throws IOException {
        if (root.getFileSystem().supportedFileAttributeViews().contains("posix")
                && !PosixFilePermissions.toString(Files.getPosixFilePermissions(root))
                        .endsWith("---")) {
            try {
                Files.setPosixFilePermissions(root, PosixFilePermissions.fromString("rwx------"));
            } catch (FileSystemException notOurs) {
                throw new Mistake(
                        root
                                + " is open to every user, and only its owner can change that: run chmod o= on it, or give --data a directory inside it");
            }
        }
    }

    public static void requireExisting(Path root) {
        if (!Files.exists(root.resolve(FORMAT_FILE))) {
            throw new Mistake(root + " is not an Offhook data directory: name the one that serve was given as --data");
        }
    }

    private static void checkFormat(Path root) throws IOException {
        Path file = root.resolve(FORMAT_FILE);
        if (!Files.exists(file) || Files.size(file) == 0) {
            writeFormat(root);
        }
        String found = Files.readString(file, ISO_8859_1).strip();
        if (IntStream.rangeClosed(1, SharedState.FORMAT).noneMatch(known -> found.equals(FORMAT_PREFIX + known))) {
            throw new Mistake(file + " says " + Labels.quote(found) + ", and this Offhook reads format "
                    + SharedState.FORMAT + ": upgrade it");
        }
    }

    public static void writeFormat(Path root) throws IOException {
        Path draft = Files.writeString(root.resolve(FORMAT_FILE + ".new"), FORMAT_PREFIX + SharedState.FORMAT + "\n");
        Disk.force(draft);
        Files.move(draft, root.resolve(FORMAT_FILE), StandardCopyOption.ATOMIC_MOVE);
        Disk.force(root);
    }

    /** Keeps an earlier Offhook out from now on. It must come before anything is written that such a one cannot read. */
    public void markCurrent() throws IOException {
        if (!Files.readString(root.resolve(FORMAT_FILE), ISO_8859_1)
                .strip()
                .equals(FORMAT_PREFIX + SharedState.FORMAT)) {
            writeFormat(root);
        }
    }

    public Path root() {
        return root;
    }

    public static Path journal(Path root) {
        return root.resolve("journal");
    }

    public Path journal() {
        return journal(root);
    }

    public Path identities() {
        return root.resolve("identities");
    }

    /** The store in use. It is rebuilt from a snapshot at every start, so it needs no log of its own. */
    public Path live() {
        return root.resolve("live");
    }

    public Path scratch() {
        return root.resolve("scratch");
    }

    public long freeBytes() throws IOException {
        return volume.getUsableSpace();
    }

    @Override
    public void close() throws IOException {
        lock.close();
    }
}
