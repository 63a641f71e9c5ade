package io.offhook.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import io.offhook.cli.generate.Profile;
import io.offhook.cli.generate.Totals;
import io.offhook.cli.generate.TrafficFormat;
import io.offhook.model.network.Network;
import io.offhook.runtime.disk.Disk;
import io.offhook.text.Labels;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * Runs one month's business on the real jar, with faults at seeded moments while records, events, captures, snapshots,
 * recycling and a close are under way. Each fault is a round, and the month must end as an undisturbed one does.
 */
public final class CrashRounds {
    /** Each ends in a kill and a start. */
    public enum Fault {
        KILL,
        FULL_DISK,
        FLIPPED_BIT,
        CLOCK_STEP,
        RESTORE
    }

    private static final int CALLS = 12_000;

    /** The reorder window is short, so that the run need not wait long for the last events. */
    private static final String SETTINGS =
            "snapshot_every_mb: 1\nsnapshot_every_seconds: 1\njournal_segment_mb: 1\nreorder_window_seconds: 3\nmin_free_disk_mb: 16\n";

    private final Path directory;
    private final Random random;
    private final List<Fault> faults;
    private final Networks whole = Networks.of(6).with("offhook.yaml", SETTINGS);

    /** Under this, a third of the call records are suspended. */
    private final Networks lacking =
            Networks.of(6).with("offhook.yaml", SETTINGS).replacing("trunk-groups.csv", ",102,", ",902,");

    private final Made records;
    private final Made events;
    private final Made capture;
    private final Made late;
    private final Map<String, Integer> rounds = new TreeMap<>();
    private ServerProcess server;
    private Path run;
    private SmallDisk disk;

    public CrashRounds(Path directory, long seed, Fault... faults) {
        this.directory = directory;
        this.random = new Random(seed);
        this.faults = new ArrayList<>(List.of(faults));
        Network network = whole.read().network();
        this.records = Made.of(whole.read(), TrafficFormat.CSV, seed, CALLS);
        this.late = Made.of(whole.read(), TrafficFormat.CSV, seed + 1, CALLS / 4);
        this.events = Made.of(
                lacking.read(),
                TrafficFormat.EVENTS,
                Profile.days(network, seed + 2, CALLS / 6, Made.MARCH, 20).flawless());
        this.capture = Made.of(
                whole.read(),
                TrafficFormat.PCAP,
                Profile.days(network, seed + 3, CALLS / 6, Made.MARCH.plusDays(22), 5)
                        .flawless());
    }

    /** How often each fault has struck. */
    public Map<String, Integer> rounds() {
        return rounds;
    }

    /** Returns the usage and charges at the end. With no faults, it is the undisturbed run. */
    public String run(int faultsPerActivity) throws IOException {
        run = Files.createTempDirectory(directory, "run");
        lacking.writeTo(run.resolve("config"));
        disk = faults.contains(Fault.FULL_DISK) ? new SmallDisk(run.resolve("disk"), "size=300m") : null;
        try {
            restart(0);
            send(records, faultsPerActivity);
            send(events, faultsPerActivity);
            settleEvents();
            whole.writeTo(run.resolve("config"));
            server.post("/v1/config/reload");
            disturb(() -> () -> server.send(capture.bytes()), 400, faultsPerActivity);
            settleEvents();
            command("/v1/suspense/recycle", 250, faultsPerActivity);
            command("/v1/backup", 60, faultsPerActivity);
            command("/v1/periods/2026-03/close", 250, faultsPerActivity);
            send(late, faultsPerActivity);
            return check();
        } finally {
            server.close();
            if (disk != null) {
                disk.close();
            }
            Disk.deleteTree(run);
        }
    }

    /** A clock that steps ahead times open calls out, and a recycle mends them. */
    private void settleEvents() {
        await().atMost(Duration.ofMinutes(2)).until(() -> server.balance("pending") == 0);
        for (String reason : List.of("no-release", "no-setup", "late-event")) {
            server.post("/v1/suspense/recycle?reason=" + reason);
        }
    }

    private String check() {
        JsonNode balance = server.json("/v1/balance");
        assertThat(server.json("/v1/suspense")).isEmpty();
        assertThat(balance.get("read").asLong())
                .isEqualTo(balance.get("mediated").asLong()
                        + balance.get("duplicate").asLong());
        Map<Totals.Key, Totals.Total> expected = new HashMap<>();
        Stream.of(records, events, capture, late)
                .forEach(made -> made.totals().forEach((key, total) -> expected.merge(key, total, Totals.Total::plus)));
        assertThat(Made.totalsOf(server.usage())).isEqualTo(expected);
        return server.usage() + server.get("/v1/charges?format=csv");
    }

    private void send(Made made, int times) throws IOException {
        disturb(
                () -> {
                    ResendingSender sender = new ResendingSender(made.lines());
                    return () -> {
                        sender.sendUpTo(sender.size(), server, 3000);
                        assertThat(sender.acknowledged()).isEqualTo(sender.size());
                    };
                },
                300,
                times);
    }

    private void command(String path, int takesMs, int times) throws IOException {
        disturb(() -> () -> server.post(path), takesMs, times);
    }

    /**
     * @param activity gives work that goes on from what was acknowledged. Only after a restore is it asked again
     */
    private void disturb(Supplier<Runnable> activity, int withinMs, int times) throws IOException {
        Path backup = run.resolve("backup");
        if (times > 0 && faults.contains(Fault.RESTORE)) {
            copy(visible(Path.of(server.post("/v1/backup").get("backup").asText())), backup);
        }
        Runnable work = activity.get();
        for (int i = 0; i < times; i++) {
            Fault fault = draw();
            CompletableFuture<Void> working = CompletableFuture.runAsync(work, task -> new Thread(task).start());
            LockSupport.parkNanos(random.nextInt(withinMs * 1000) * 1000L);
            strike(fault, backup);
            working.exceptionally(cutShort -> null).join();
            restart(fault != Fault.CLOCK_STEP ? 0 : random.nextBoolean() ? 100 : -100);
            work = fault == Fault.RESTORE ? activity.get() : work;
        }
        work.run();
    }

    /** Every fault comes up once before any comes twice. */
    private Fault draw() {
        int turn = rounds.values().stream().mapToInt(Integer::intValue).sum() % faults.size();
        if (turn == 0) {
            Collections.shuffle(faults, random);
        }
        rounds.merge(Labels.of(faults.get(turn)), 1, Integer::sum);
        return faults.get(turn);
    }

    private void strike(Fault fault, Path backup) throws IOException {
        if (fault == Fault.FULL_DISK) {
            disk.fill();
            LockSupport.parkNanos(random.nextInt(300) * 1_000_000L);
        }
        server.close();
        Path data = visible(run.resolve("disk/data"));
        switch (fault) {
            case FULL_DISK -> disk.makeRoom();
            case FLIPPED_BIT -> {
                List<Path> files = Faults.files(data, "(snapshots|identities)/.*");
                Path file = files.isEmpty() ? null : files.get(random.nextInt(files.size()));
                if (file != null) {
                    Faults.flipBit(file, random.nextInt((int) Files.size(file)));
                }
            }
            case RESTORE -> copy(backup, data);
            case KILL, CLOCK_STEP -> {}
        }
    }

    private static void copy(Path from, Path to) throws IOException {
        Disk.deleteTree(to);
        assertThat(Jar.exec("cp", "-R", "--sparse=always", from, to).status()).isZero();
    }

    private Path visible(Path onDisk) {
        return disk == null
                ? onDisk
                : disk.outside().resolve(run.resolve("disk").relativize(onDisk));
    }

    private void restart(int clockDays) throws IOException {
        List<String> java = clockDays == 0 ? Jar.QUICK : Faults.withClock(clockDays, Jar.QUICK);
        server = ServerProcess.launch(
                        disk == null ? java : disk.inside(java),
                        run.resolve("config"),
                        run.resolve("disk/data"),
                        "--shards",
                        1 + random.nextInt(4))
                .awaitReady();
    }
}
