package io.offhook.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import io.offhook.storage.Disk;
import io.offhook.traffic.Form;
import io.offhook.traffic.Profile;
import io.offhook.traffic.Totals;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;

/**
 * Kills the real jar at seeded moments while records, events, snapshots, recycling and a close are under way. Each round
 * is one month's business on one data directory, and must end as an undisturbed run of the same business does.
 */
public final class CrashRounds {
    private static final int CALLS = 12_000;
    /** The reorder window is short, so that the run need not wait long for the last events. */
    private static final String SETTINGS =
            "snapshot_every_mb: 1\nsnapshot_every_seconds: 1\njournal_segment_mb: 1\nreorder_window_seconds: 3\n";

    private final Path directory;
    private final Random random;
    private final Networks whole = Networks.of(6).with("offhook.yaml", SETTINGS);
    /** Under this, a third of the calls are suspended. */
    private final Networks lacking =
            Networks.of(6).with("offhook.yaml", SETTINGS).replacing("trunk-groups.csv", ",102,", ",902,");

    private final Made records;
    private final Made events;
    private final Made late;
    private final Map<String, Integer> kills = new TreeMap<>();
    private ServerProcess server;
    private Path run;

    public CrashRounds(Path directory, long seed) {
        this.directory = directory;
        this.random = new Random(seed);
        this.records = Made.of(whole.read(), Form.CSV, seed, CALLS);
        this.late = Made.of(whole.read(), Form.CSV, seed + 1, CALLS / 4);
        this.events = Made.of(
                lacking.read(),
                Form.EVENTS,
                Profile.days(whole.read().network(), seed, CALLS / 6, Made.MARCH, 20)
                        .flawless());
    }

    /** How many kills each activity has had. */
    public Map<String, Integer> kills() {
        return kills;
    }

    /** Returns the usage and charges at the end. With no kills, it is the undisturbed run. */
    public String run(int killsPerActivity) throws IOException {
        run = Files.createTempDirectory(directory, "run");
        lacking.writeTo(run.resolve("config"));
        restart();
        try {
            send("records", records, killsPerActivity);
            send("events", events, killsPerActivity);
            await().atMost(Duration.ofMinutes(1)).until(() -> server.balance("pending") == 0);
            whole.writeTo(run.resolve("config"));
            server.post("/v1/config/reload");
            command("recycle", "/v1/suspense/recycle", 250, killsPerActivity);
            command("snapshot", "/v1/backup", 60, killsPerActivity);
            command("close", "/v1/periods/2026-03/close", 250, killsPerActivity);
            send("late records", late, killsPerActivity);
            JsonNode balance = server.json("/v1/balance");
            assertThat(balance.get("suspended").asLong()).isZero();
            assertThat(balance.get("read").asLong())
                    .isEqualTo(balance.get("mediated").asLong()
                            + balance.get("duplicate").asLong());
            Map<Totals.Key, Totals.Total> expected = new HashMap<>();
            Stream.of(records, events, late)
                    .forEach(made ->
                            made.totals().forEach((key, total) -> expected.merge(key, total, Totals.Total::plus)));
            assertThat(Made.totalsOf(server.usage())).isEqualTo(expected);
            return server.usage() + server.get("/v1/charges?format=csv");
        } finally {
            server.close();
            Disk.deleteTree(run);
        }
    }

    private void send(String activity, Made made, int times) throws IOException {
        ResendingSender sender = new ResendingSender(made.lines());
        for (int i = 0; i < times; i++) {
            int killAt = sender.acknowledged() + random.nextInt(1 + (sender.size() - sender.acknowledged()) / 2);
            CompletableFuture<Void> sending = CompletableFuture.runAsync(
                    () -> sender.sendUpTo(sender.size(), server, 3000), task -> new Thread(task).start());
            await().pollInterval(Duration.ofMillis(1))
                    .atMost(Duration.ofMinutes(1))
                    .until(() -> sender.acknowledged() >= killAt);
            killDuring(activity, sending, 10);
        }
        sender.sendUpTo(sender.size(), server, 0);
        assertThat(sender.acknowledged()).isEqualTo(sender.size());
    }

    private void command(String activity, String path, int takesMs, int times) throws IOException {
        for (int i = 0; i < times; i++) {
            killDuring(
                    activity,
                    CompletableFuture.runAsync(() -> server.post(path), task -> new Thread(task).start()),
                    takesMs);
        }
        server.post(path);
    }

    private void killDuring(String activity, CompletableFuture<Void> work, int withinMs) throws IOException {
        LockSupport.parkNanos(random.nextInt(withinMs * 1000) * 1000L);
        kills.merge(work.isDone() ? "just after " + activity : activity, 1, Integer::sum);
        server.close();
        work.exceptionally(cutShort -> null).join();
        restart();
    }

    private void restart() throws IOException {
        server = ServerProcess.start(run.resolve("config"), run.resolve("data"), "--shards", 1 + random.nextInt(4));
    }
}
