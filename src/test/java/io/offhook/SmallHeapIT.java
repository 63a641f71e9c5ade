package io.offhook;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.offhook.cli.generate.TrafficFormat;
import io.offhook.testing.Client;
import io.offhook.testing.Jar;
import io.offhook.testing.Made;
import io.offhook.testing.Networks;
import io.offhook.testing.ServerProcess;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.io.IOUtils;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Work that would not fit the heap if it were all held at once. The JVM ends if its heap runs out. */
class SmallHeapIT {
    @TempDir
    Path folder;

    private static List<String> withHeap(int mebibytes) {
        return List.of(
                Jar.JAVA,
                "-XX:+UseSerialGC",
                "-XX:+ExitOnOutOfMemoryError",
                "-Xmx" + mebibytes + "m",
                "-jar",
                Jar.PATH.toString());
    }

    /** Calls of a minute that have no numbers, and start at a steady beat. */
    private Path callsWithoutNumbers(String name, IntStream ids, long beatMs) throws IOException {
        Instant first = Instant.parse("2026-03-02T09:00:00Z");
        Stream<String> rows = Stream.concat(
                Stream.of("id,end_office,trunk_group,direction,seized,released"),
                ids.mapToObj(id -> id + ",DEN,1,originating," + first.plusMillis(id * beatMs) + ","
                        + first.plusMillis(id * beatMs + 60_000)));
        return Files.write(folder.resolve(name), rows.toList());
    }

    @ParameterizedTest
    @ValueSource(longs = {400, 0})
    void shouldCompareCallsThatAllHaveTheSameNumbers(long beatMs) throws IOException {
        int calls = 600_000;
        Path ours = callsWithoutNumbers("ours.csv", IntStream.range(0, calls), beatMs);
        Path theirs =
                callsWithoutNumbers("theirs.csv", IntStream.range(0, calls).filter(id -> id % 100 != 99), beatMs);
        Path configuration = Networks.small().writeTo(folder.resolve("config"));

        Jar.Result result = Jar.exec(
                Jar.command(withHeap(96), "compare", "--config", configuration, "--output", "csv", ours, theirs),
                new byte[0]);

        assertThat(result.out().lines().skip(1))
                .as(result.err())
                .containsExactly(
                        "matched,594000,35640000,35640000",
                        "duration-differs,0,0,0",
                        "ours-only,6000,360000,0",
                        "theirs-only,0,0,0");
    }

    @Test
    void shouldHoldNoFoundCallsForClientsThatHaveStalled() throws IOException {
        Path calls = callsWithoutNumbers("calls.csv", IntStream.range(0, 50_000), 400);
        Path configuration = Networks.small().writeTo(folder.resolve("config"));
        List<Socket> stalled = new ArrayList<>();
        try (ServerProcess server = ServerProcess.launch(withHeap(160), configuration, folder.resolve("data"))
                .awaitReady()) {
            server.send(Files.readAllBytes(calls));
            while (stalled.size() < 10) {
                Socket client = new Socket(InetAddress.getLoopbackAddress(), server.httpPort());
                stalled.add(client);
                client.getOutputStream()
                        .write("GET /v1/calls?trunk_group=1 HTTP/1.1\r\nHost: localhost\r\n\r\n".getBytes(UTF_8));

                assertThat(new String(client.getInputStream().readNBytes(12), UTF_8))
                        .as(server.log())
                        .isEqualTo("HTTP/1.1 200");
            }

            assertThat(server.json("/v1/calls?id=7")).hasSize(1);
        } finally {
            IOUtils.close(stalled.toArray(Socket[]::new));
        }
    }

    @Test
    void shouldCompareManyCircuitsBesideAsManyOfItsOwn() throws IOException {
        int circuits = 640_000;
        byte[] seizures = IntStream.range(0, circuits)
                .mapToObj(circuit -> "DEN,1," + circuit + ",iam,2026-03-02T09:00:00,originating\n")
                .collect(joining("", "end_office,trunk_group,circuit,event,time,direction\n", ""))
                .getBytes(UTF_8);
        Path configuration = Networks.small().writeTo(folder.resolve("config"));
        try (ServerProcess server = ServerProcess.launch(withHeap(256), configuration, folder.resolve("data"))
                .awaitReady()) {
            server.send(seizures);

            Client.Answer answer = server.request("POST", "/v1/compare?period=2026-03", seizures);

            assertThat(answer.status()).as(server.log()).isEqualTo(200);
            assertThat(answer.json().get("remarks").toString()).contains(circuits + " of their records");
            assertThat(server.balance("pending")).isEqualTo(circuits);
        }
    }

    @Test
    void shouldAnswerManySearchesAtOnceOfCallsThatWereMadeFromEvents() throws IOException {
        Networks network = Networks.of(4).with("offhook.yaml", "reorder_window_seconds: 0");
        try (ServerProcess server = ServerProcess.launch(
                        withHeap(160), network.writeTo(folder.resolve("config")), folder.resolve("data"))
                .awaitReady()) {
            server.send(
                    Made.of(network.read(), TrafficFormat.EVENTS, 1, 200_000).bytes());
            List<CompletableFuture<JsonNode>> searches = Stream.generate(() -> CompletableFuture.supplyAsync(
                            () -> server.json("/v1/calls?limit=10"), task -> new Thread(task).start()))
                    .limit(6)
                    .toList();

            assertThat(searches).allSatisfy(search -> assertThat(search.join()).hasSize(10));
        }
    }
}
