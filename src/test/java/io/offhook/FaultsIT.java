package io.offhook;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.offhook.cli.generate.TrafficFormat;
import io.offhook.testing.Faults;
import io.offhook.testing.Jar;
import io.offhook.testing.Made;
import io.offhook.testing.Networks;
import io.offhook.testing.Samples;
import io.offhook.testing.ServerProcess;
import java.io.IOException;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** One node under a wrong clock, damaged files and records that upset a decoder. */
class FaultsIT {
    private static final Duration PATIENCE = Duration.ofSeconds(Integer.getInteger("patience", 60));
    private static final Path CASES = Path.of("src/test/resources/files").toAbsolutePath();

    @TempDir
    Path directory;

    private ServerProcess start(Path configuration) throws IOException {
        return ServerProcess.start(configuration, directory.resolve("data"));
    }

    @Test
    void shouldDoNothingIrreversibleUnderAClockThatIsFarAhead() throws IOException {
        Path configuration = Networks.small()
                .with("offhook.yaml", "journal_retention_days: 30")
                .writeTo(directory.resolve("config"));
        try (ServerProcess server = start(configuration)) {
            server.send(Samples.CALLS.lines().limit(2).collect(joining("\n")));
            server.post("/v1/periods/2026-03/close");
        }
        try (ServerProcess server = ServerProcess.launch(
                        Faults.withClock(100, Jar.QUICK), configuration, directory.resolve("data"))
                .awaitReady()) {
            for (int i = 1; i <= 3; i++) {
                server.post("/v1/periods/2025-0" + i + "/close");
                server.post("/v1/backup");
            }
        }
        try (ServerProcess server = start(configuration)) {
            server.send(Samples.CALLS);
            assertThat(server.json("/v1/usage").findValuesAsText("seconds")).containsExactly("60", "90.5");
            assertThat(server.json("/v1/explain/calls?period=2026-03")).hasSize(1);
        }
    }

    @Test
    void shouldRecoverFromDamageThatAReportComesUpon() throws IOException {
        Path configuration = Networks.of(30).writeTo(directory.resolve("config"));
        Made calls = Made.of(Networks.of(30).read(), TrafficFormat.CSV, 1, 30_000);
        try (ServerProcess server = start(configuration)) {
            server.send(calls.bytes());
            server.terminate();
        }
        try (ServerProcess server = start(configuration)) {
            for (Path file : Faults.files(directory.resolve("data"), "live/.*sst")) {
                // A report reads only some of a file's blocks, so every one is damaged.
                for (long position = 0; position < Files.size(file); position += 256) {
                    Faults.flipBit(file, position);
                }
            }
            await().atMost(PATIENCE)
                    .ignoreExceptions()
                    .untilAsserted(
                            () -> assertThat(Made.totalsOf(server.usage())).isEqualTo(calls.totals()));
            assertThat(directory.resolve("data/snapshots/damaged")).exists();
            await().atMost(PATIENCE)
                    .until(() ->
                            server.request("POST", "/v1/periods/2026-03/close").status() == 200);
        }
    }

    @Test
    void shouldKeepASnapshotThatCannotBeReadForAnotherReason() throws IOException {
        Path configuration = Networks.small().writeTo(directory.resolve("config"));
        try (ServerProcess server = start(configuration)) {
            server.send(Samples.CALLS);
            server.terminate();
        }
        Path file = Faults.files(directory.resolve("data"), "snapshots/.*sst").get(0);
        Files.delete(file);
        Files.createSymbolicLink(file, file);
        assertThatThrownBy(() -> start(configuration).close()).hasMessageContaining("symbolic link");
        assertThat(directory.resolve("data/snapshots/damaged")).doesNotExist();
    }

    @ParameterizedTest
    @CsvSource({"mapping-stack-overflow, deep", "mapping-slow-pattern, slow"})
    void shouldGoOnPastACellThatUpsetsAPattern(String name, String mapping) throws IOException {
        try (ServerProcess server = start(CASES.resolve(name + "/config"))) {
            byte[] file = Files.readAllBytes(CASES.resolve(name + "/" + mapping + ".csv"));
            assertThat(CompletableFuture.supplyAsync(() -> server.request("POST", "/v1/records?format=" + mapping, file)
                            .status()))
                    .succeedsWithin(PATIENCE)
                    .isEqualTo(200);
            assertThat(server.balance("read")).isEqualTo(1);
        }
        try (ServerProcess server = start(CASES.resolve(name + "/config"))) {
            assertThat(server.balance("mediated") + server.balance("suspended")).isEqualTo(1);
        }
    }

    /** This pattern backtracks without reading a character, so no count of steps can stop it. */
    @Test
    void shouldGoUnreadyAndNameTheEntryWhenAStageStalls() throws IOException {
        Path configuration = Networks.small()
                .with("offhook.yaml", "stall_seconds: 2")
                .with("mappings/endless.yaml", """
         fields:
           end_office: {value: PHX}
           trunk_group: {column: Route, pattern: '^[0-9]++%sx'}
           direction: {value: terminating}
           seized: {column: Start}
           released: {column: Start}
         """.formatted("(|)".repeat(60)))
                .writeTo(directory.resolve("config"));
        try (ServerProcess server = start(configuration);
                Socket socket = server.connect()) {
            socket.getOutputStream().write("Route,Start\n123,2026-03-02T10:00:00Z\n".getBytes(UTF_8));
            await().atMost(PATIENCE)
                    .until(() -> server.request("GET", "/health/ready").status() == 503);
            assertThat(server.request("GET", "/health/ready").body())
                    .containsPattern("the decoder has been on journal entry \\d+ .*--skip-entry");
        }
    }

    @Test
    void shouldReplayItsOwnJournalOnlyOnceAndKeepItFromOtherUsers() throws IOException {
        Path data = Files.createDirectory(directory.resolve("data"));
        Files.setPosixFilePermissions(data, PosixFilePermissions.fromString("rwxr-xr-x"));
        try (ServerProcess server = start(Networks.small().writeTo(directory.resolve("config")))) {
            for (int i = 0; i < 10; i++) {
                server.send(Samples.CALLS);
            }
            assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(data)))
                    .isEqualTo("rwx------");
            Jar.Result replayed = Jar.exec(
                    Jar.command(
                            Jar.command(List.of("timeout", "30"), Jar.QUICK.toArray()),
                            "replay",
                            data,
                            "--rate",
                            20,
                            "--to",
                            server.url()),
                    new byte[0]);
            assertThat(replayed.out()).as(replayed.err()).contains("Acknowledged: 20 records");
        }
    }

    @Test
    void shouldAnswerAWhatIfThatIsMisspeltOrTooLarge() throws IOException {
        try (ServerProcess server = start(Networks.small().writeTo(directory.resolve("config")))) {
            assertThat(server.request("POST", "/v1/what-if?period=2026-03", new byte[(16 << 20) + 1])
                            .body())
                    .contains("16777216 bytes", "fixed")
                    .doesNotContain("max_body_mb");
            assertThat(CompletableFuture.supplyAsync(
                            () -> server.request("POST", "/v1/what-if?perod=2026-03", "{}".getBytes(UTF_8))
                                    .body()))
                    .succeedsWithin(PATIENCE)
                    .asString()
                    .contains("unknown parameter 'perod'");
        }
    }
}
