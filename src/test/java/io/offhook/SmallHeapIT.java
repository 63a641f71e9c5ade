package io.offhook;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import io.offhook.testing.Client;
import io.offhook.testing.Jar;
import io.offhook.testing.Networks;
import io.offhook.testing.ServerProcess;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Work that would not fit the heap if it were all held at once. The JVM ends if its heap runs out. */
class SmallHeapIT {
    private static final List<String> JAVA = List.of(
            Jar.JAVA, "-XX:+UseSerialGC", "-XX:+ExitOnOutOfMemoryError", "-Xmx256m", "-jar", Jar.PATH.toString());

    @TempDir
    Path folder;

    @Test
    void shouldCompareManyCircuitsBesideAsManyOfItsOwn() throws IOException {
        int circuits = 640_000;
        byte[] seizures = IntStream.range(0, circuits)
                .mapToObj(circuit -> "DEN,1," + circuit + ",iam,2026-03-02T09:00:00,originating\n")
                .collect(joining("", "end_office,trunk_group,circuit,event,time,direction\n", ""))
                .getBytes(UTF_8);
        Path configuration = Networks.small().writeTo(folder.resolve("config"));
        try (ServerProcess server = ServerProcess.launch(JAVA, configuration, folder.resolve("data"))
                .awaitReady()) {
            server.send(seizures);

            Client.Answer answer = server.request("POST", "/v1/compare?period=2026-03", seizures);

            assertThat(answer.status()).as(server.log()).isEqualTo(200);
            assertThat(answer.json().get("remarks").toString()).contains(circuits + " of their records");
            assertThat(server.balance("pending")).isEqualTo(circuits);
        }
    }
}
