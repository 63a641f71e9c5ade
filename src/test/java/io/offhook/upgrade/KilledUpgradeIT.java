package io.offhook.upgrade;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.offhook.testing.Jar;
import io.offhook.testing.ServerProcess;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import java.util.zip.CRC32C;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class KilledUpgradeIT {
    @TempDir
    Path directory;

    @Test
    void shouldLeaveTheOldDataAsItWasUntilItIsDone() throws Exception {
        Fixtures.unpack("data-3", directory);
        Path data = directory.resolve("data");
        Map<Path, Long> old = checksums(data);

        for (String stage :
                List.of("converting the books", "reading the journal", "merging the duplicate history", "done")) {
            try (ServerProcess server = ServerProcess.launch(Jar.QUICK, directory.resolve("config"), data)) {
                await().pollInterval(Duration.ofMillis(2))
                        .atMost(Fixtures.PATIENCE)
                        .until(() -> server.log().contains("Upgrade: " + stage)
                                || server.log().contains("Recovered"));
                server.kill();
            }
            if (Files.readString(data.resolve("FORMAT")).contains("data 3")) {
                Map<Path, Long> now = checksums(data);
                now.keySet().removeIf(file -> !old.containsKey(file) && file.startsWith(data.resolve("identities")));
                assertThat(now).as(stage).isEqualTo(old);
            }
        }

        try (ServerProcess server = ServerProcess.start(directory.resolve("config"), data)) {
            Fixtures.assertOpensWhole(3, server, directory.resolve("sent"), directory.resolve("shown"));
        }
    }

    /** Of the files that a start reads. */
    private static Map<Path, Long> checksums(Path data) throws IOException {
        Map<Path, Long> sums = new HashMap<>();
        for (String folder : List.of("journal", "snapshots", "identities")) {
            try (Stream<Path> files = Files.walk(data.resolve(folder))) {
                for (Path file : files.filter(Files::isRegularFile).toList()) {
                    CRC32C sum = new CRC32C();
                    sum.update(Files.readAllBytes(file));
                    sums.put(file, sum.getValue());
                }
            }
        }
        return sums;
    }
}
