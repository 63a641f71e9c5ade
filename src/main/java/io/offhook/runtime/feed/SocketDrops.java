package io.offhook.runtime.feed;

import static java.util.Objects.requireNonNullElse;

import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** Reads how many datagrams Linux has dropped at one of this process's UDP sockets. On other systems it finds none. */
final class SocketDrops {
    private static final List<Path> TABLES = List.of(Path.of("/proc/net/udp"), Path.of("/proc/net/udp6"));
    private static final int ADDRESS = 1;
    private static final int INODE = 9;
    private static final int DROPS = 12;

    private final String port;

    /** Another process may have the same port at another address. */
    private final Set<String> ownFiles = new HashSet<>();

    SocketDrops(int port) {
        this.port = ":%04X".formatted(port);
        for (File descriptor : requireNonNullElse(new File("/proc/self/fd").listFiles(), new File[0])) {
            try {
                ownFiles.add(Files.readSymbolicLink(descriptor.toPath()).toString());
            } catch (IOException closedMeanwhile) {
                // Then it is not the socket.
            }
        }
    }

    /** Since the socket was opened. */
    long total() {
        long drops = 0;
        for (Path table : TABLES) {
            try (Stream<String> lines = Files.lines(table)) {
                drops += lines.filter(line -> line.contains(port))
                        .map(line -> line.strip().split(" +"))
                        .filter(cells -> cells.length > DROPS
                                && cells[ADDRESS].endsWith(port)
                                && ownFiles.contains("socket:[" + cells[INODE] + "]"))
                        .mapToLong(cells -> Long.parseLong(cells[DROPS]))
                        .sum();
            } catch (IOException | UncheckedIOException absent) {
                // This system has no such table.
            }
        }
        return drops;
    }
}
