package io.offhook.testing;

import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** What a machine can do to a server. */
public final class Faults {
    private Faults() {}

    /** A command under a clock that is some days ahead, or behind. */
    public static List<String> withClock(int days, List<String> command) {
        return Jar.command(
                List.of(
                        "env",
                        "FAKETIME_DONT_FAKE_MONOTONIC=1",
                        "FAKETIME_FORCE_MONOTONIC_FIX=0",
                        Outside.tool("faketime"),
                        "-m",
                        "-f",
                        "%+dd".formatted(days)),
                command.toArray());
    }

    /** In place, so that every link to the file has the fault. */
    public static void flipBit(Path file, long position) throws IOException {
        try (RandomAccessFile bytes = new RandomAccessFile(file.toFile(), "rw")) {
            bytes.seek(position);
            int value = bytes.read();
            bytes.seek(position);
            bytes.write(value ^ 4);
        }
    }

    /** Those that are not empty, and whose path under a directory matches. */
    public static List<Path> files(Path directory, String pattern) throws IOException {
        try (Stream<Path> all = Files.walk(directory)) {
            return all.filter(file -> directory.relativize(file).toString().matches(pattern)
                            && Files.isRegularFile(file)
                            && file.toFile().length() > 0)
                    .sorted()
                    .toList();
        }
    }
}
