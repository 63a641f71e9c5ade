package io.offhook.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Optional;

/** What tests need from outside the project. Where it is absent they are skipped, except in CI, where they fail. */
public final class Outside {
    private Outside() {}

    public static String tool(String name) {
        Optional<Path> found = Arrays.stream(System.getenv("PATH").split(File.pathSeparator))
                .map(directory -> Path.of(directory, name))
                .filter(Files::isExecutable)
                .findFirst();
        require(found.isPresent(), name + " is not installed");
        return found.orElseThrow().toString();
    }

    public static Path sample(String name) {
        Path file = Path.of("../shared/public-samples", name).toAbsolutePath();
        require(Files.exists(file), "the public sample " + name + " is not beside this checkout");
        return file;
    }

    public static void require(boolean present, String why) {
        if (System.getenv("OFFHOOK_REQUIRE_TOOLS") != null) {
            assertThat(present).as(why).isTrue();
        }
        assumeTrue(present, why);
    }

    public static int freePort() {
        try (ServerSocket probe = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            return probe.getLocalPort();
        } catch (IOException failed) {
            throw new UncheckedIOException(failed);
        }
    }
}
