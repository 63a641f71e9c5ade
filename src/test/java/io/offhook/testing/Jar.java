package io.offhook.testing;

import io.offhook.runtime.disk.Disk;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** Runs the built jar as a user would. */
public final class Jar {
    /** Another jar can be named, to see a test fail on an earlier release. */
    public static final Path PATH =
            Path.of(System.getProperty("offhook.jar", "target/offhook.jar")).toAbsolutePath();

    public static final String JAVA =
            Path.of(System.getProperty("java.home"), "bin", "java").toString();

    /** Short runs start faster without the optimising compiler. */
    public static final List<String> QUICK =
            List.of(JAVA, "-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC", "-Xmx512m", "-jar", PATH.toString());

    public record Result(int status, String out, String err) {}

    private Jar() {}

    public static Result run(Object... arguments) {
        return exec(command(QUICK, arguments), new byte[0]);
    }

    public static List<String> command(List<String> start, Object... arguments) {
        return Stream.concat(start.stream(), Arrays.stream(arguments).map(Object::toString))
                .toList();
    }

    public static Result exec(Object... command) {
        return exec(command(List.of(), command), new byte[0]);
    }

    public static Result exec(List<String> command, byte[] input) {
        try {
            Path directory = Files.createTempDirectory("offhook-test");
            Process process = new ProcessBuilder(command)
                    .directory(directory.toFile())
                    .redirectOutput(directory.resolve("out").toFile())
                    .redirectError(directory.resolve("err").toFile())
                    .start();
            try (OutputStream in = process.getOutputStream()) {
                in.write(input);
            }
            if (!process.waitFor(5, TimeUnit.MINUTES)) {
                process.destroyForcibly();
                throw new IllegalStateException("timed out: " + command);
            }
            Result result = new Result(
                    process.exitValue(),
                    Files.readString(directory.resolve("out")),
                    Files.readString(directory.resolve("err")));
            Disk.deleteTree(directory);
            return result;
        } catch (IOException | InterruptedException failed) {
            throw new IllegalStateException(failed);
        }
    }
}
