package io.offhook.runtime.node;

import static java.util.Comparator.comparingLong;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.offhook.cli.generate.TrafficFormat;
import io.offhook.runtime.disk.Disk;
import io.offhook.runtime.feed.ListenerAccess;
import io.offhook.server.Server;
import io.offhook.testing.Core;
import io.offhook.testing.Jar;
import io.offhook.testing.LocalServer;
import io.offhook.testing.Made;
import io.offhook.testing.Networks;
import io.offhook.testing.Samples;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RecoveryTest {
    private static final Networks NETWORK = Networks.of(4);
    private static final Made FIRST = Made.of(NETWORK.read(), TrafficFormat.CSV, 1, 3000);
    private static final Made SECOND = Made.of(NETWORK.read(), TrafficFormat.CSV, 2, 3000);

    @TempDir
    Path directory;

    private LocalServer start(Path data, int shards, String settings) throws IOException, InterruptedException {
        return new LocalServer(new Server.Options(
                Networks.of(4).with("offhook.yaml", settings).writeTo(directory.resolve("config")),
                data,
                ListenerAccess.LOOPBACK,
                0,
                0,
                shards,
                null,
                null,
                Set.of()));
    }

    private LocalServer start(int shards) throws IOException, InterruptedException {
        return start(directory.resolve("data"), shards, "");
    }

    /** Leaves two snapshots, and returns the usage. */
    private String twoRuns() throws IOException, InterruptedException {
        try (LocalServer server = start(2)) {
            server.send(FIRST.bytes());
        }
        try (LocalServer server = start(3)) {
            server.send(SECOND.bytes());
        }
        return new Core(NETWORK).send(FIRST.bytes()).send(SECOND.bytes()).usage();
    }

    private static void assertUnmovedByAResend(LocalServer server, String usage) {
        assertThat(server.usage()).isEqualTo(usage);
        assertThat(server.metric("offhook_records_total"))
                .as("a replay is no traffic")
                .isZero();
        server.send(Samples.join(FIRST.bytes(), SECOND.bytes()));
        assertThat(server.usage()).isEqualTo(usage);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "nothing",
                "snapshots/.*/CHECKSUMS",
                "snapshots/.*/MANIFEST.*",
                "snapshots/.*sst",
                "identities/.*"
            })
    void shouldFallBackFromADamagedSnapshotUnderAnyNumberOfShards(String damaged) throws Exception {
        String usage = twoRuns();
        Path data = directory.resolve("data");
        try (Stream<Path> files = Files.walk(data)) {
            for (Path file : files.filter(
                            each -> data.relativize(each).toString().matches(damaged))
                    .sorted(comparingLong(each -> -each.toFile().lastModified()))
                    .limit(1)
                    .toList()) {
                byte[] bytes = Files.readAllBytes(file);
                bytes[bytes.length / 2] ^= 1;
                Files.write(file, bytes);
            }
        }
        try (LocalServer server = start(1)) {
            assertThat(Files.exists(data.resolve("snapshots/damaged"))).isEqualTo(!damaged.equals("nothing"));
            assertUnmovedByAResend(server, usage);
        }
    }

    @Test
    void shouldRebuildEverythingFromTheJournalAlone() throws Exception {
        String usage = twoRuns();
        Disk.deleteTree(directory.resolve("data/snapshots"));
        try (LocalServer server = start(5)) {
            assertUnmovedByAResend(server, usage);
        }
    }

    @Test
    void shouldRestoreABackupTakenWhileRunning() throws Exception {
        String usage = twoRuns();
        try (LocalServer server = start(2)) {
            String backup = server.post("/v1/backup").get("backup").asText();
            server.send(Made.of(NETWORK.read(), TrafficFormat.CSV, 3, 100).bytes());
            assertThat(Jar.exec("cp", "-R", backup, directory.resolve("restored"))
                            .status())
                    .isZero();
        }
        Disk.deleteTree(directory.resolve("data"));
        try (LocalServer server = start(directory.resolve("restored"), 2, "")) {
            assertUnmovedByAResend(server, usage);
            assertThat(server.json("/v1/explain/calls?period=2026-03")).hasSize(6000);
        }
    }

    @Test
    void shouldRetainTheJournalThatAnOpenPeriodNeedsAndNoMore() throws Exception {
        try (LocalServer server = start(directory.resolve("data"), 2, "journal_retention_days: 0")) {
            server.send(FIRST.bytes());
            rollThreeTimes(server);
            String inFull = "/v1/calls?record="
                    + server.json("/v1/calls?limit=1").get(0).get("record").asText();
            assertThat(server.json(inFull)).isNotEmpty();
            server.post("/v1/periods/2026-03/close");
            rollThreeTimes(server);
            assertThat(server.request("GET", inFull).body()).contains("the journal has no call record");
            assertThat(server.json("/v1/explain/calls?period=2026-03")).hasSize(3000);
        }
        try (LocalServer server = start(2)) {
            server.send(FIRST.bytes());
            assertThat(Made.totalsOf(server.usage())).isEqualTo(FIRST.totals());
        }
    }

    private static void rollThreeTimes(LocalServer server) {
        for (int i = 0; i < 3; i++) {
            server.send(Samples.CALLS);
            server.post("/v1/backup");
        }
    }

    @Test
    void shouldRefuseToChangeTheBillDayOrToOpenALaterFormat() throws Exception {
        twoRuns();
        assertThatThrownBy(() -> start(directory.resolve("data"), 2, "bill_day: 2"))
                .hasMessageContaining("bill_day cannot change");
        Files.writeString(directory.resolve("data/FORMAT"), "offhook data 99\n");
        assertThatThrownBy(() -> start(2)).hasMessageContaining("upgrade it");
    }
}
