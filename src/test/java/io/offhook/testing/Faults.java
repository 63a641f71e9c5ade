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
        // The wrapper leaves a semaphore behind when it is killed, so it is only asked where its library is.
        String library = Stream.generate(
                        () -> Jar.exec(Outside.tool("faketime"), "-m", "-f", "+0d", "printenv", "LD_PRELOAD")
                                .out()
                                .strip())
                .limit(3)
                .filter(found -> !found.isEmpty())
                .findFirst()
                .orElseThrow();
        return Jar.command(
                List.of(
                        "env",
                        "FAKETIME_DONT_FAKE_MONOTONIC=1",
                        "FAKETIME_FORCE_MONOTONIC_FIX=0",
                        "LD_PRELOAD=" + library,
                        "FAKETIME=%+dd".formatted(days)),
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
