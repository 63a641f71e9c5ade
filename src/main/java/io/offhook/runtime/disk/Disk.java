package io.offhook.runtime.disk;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.stream.Stream;
import java.util.zip.CRC32C;

/** The file operations that durability rests on. */
public final class Disk {
    private Disk() {}

    /** Forces a file's bytes, or a directory's entries, to disk. */
    public static void force(Path path) throws IOException {
        try (FileChannel channel = FileChannel.open(path, StandardOpenOption.READ)) {
            channel.force(true);
        }
    }

    /** Sorted; empty if there is no such directory. */
    public static List<Path> list(Path directory) throws IOException {
        if (!Files.isDirectory(directory)) {
            return List.of();
        }
        try (Stream<Path> children = Files.list(directory)) {
            return children.sorted().toList();
        }
    }

    public static String name(Path path) {
        return String.valueOf(path.getFileName());
    }

    public static void deleteTree(Path path) throws IOException {
        if (!Files.isSymbolicLink(path)) {
            for (Path child : list(path)) {
                deleteTree(child);
            }
        }
        Files.deleteIfExists(path);
    }

    /** Gives a file that never changes a second name, or copies it where the file system has no links. */
    public static void share(Path file, Path as) throws IOException {
        Files.createDirectories(as.getParent());
        try {
            Files.createLink(as, file);
        } catch (UnsupportedOperationException | FileSystemException noLinks) {
            Files.copy(file, as);
        }
    }

    static int checksum(Path file) throws IOException {
        CRC32C checksum = new CRC32C();
        ByteBuffer buffer = ByteBuffer.allocate(1 << 17);
        try (FileChannel channel = FileChannel.open(file)) {
            while (channel.read(buffer.clear()) > 0) {
                checksum.update(buffer.flip());
            }
        }
        return (int) checksum.getValue();
    }
}
