package io.offhook.load;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import io.offhook.testing.MemoryHost;
import io.offhook.testing.MixedTraffic;
import io.offhook.testing.ServerProcess;
import io.offhook.testing.Simulation;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.IntStream;

/** Corrections: how fast they are, and whether they stay exact. */
final class Mending {
    private static final int SEEDS = 1000;

    private Mending() {}

    /** A file is mediated, and then reprocessed on a server while a feed goes on. */
    static void speed(Bench bench) throws IOException, InterruptedException {
        BesideMediate.run(bench, "reprocess", server -> () -> server.post("/v1/reprocess?note=load"));
    }

    private interface Trial {
        void run(int seed, Path directory) throws IOException;
    }

    static void simulation(Bench bench) {
        trySeeds(bench, (seed, own) -> new Simulation(seed, new MemoryHost(Simulation.network(seed), own)).run(40, 40));
    }

    static void mixedTraffic(Bench bench) {
        trySeeds(
                bench,
                (seed, own) -> new MixedTraffic(seed, own).run(new MemoryHost(MixedTraffic.right(), own), 25, 25));
    }

    private static void trySeeds(Bench bench, Trial trial) {
        System.setProperty("org.slf4j.simpleLogger.log.io.offhook.server.admin", "warn");
        int first = Integer.parseInt(System.getenv().getOrDefault("SIMULATION_SEED", "1"));
        List<String> failed = new CopyOnWriteArrayList<>();
        IntStream.range(first, first + SEEDS).parallel().forEach(seed -> {
            try {
                trial.run(seed, Files.createDirectories(bench.directory.resolve("seed-" + seed)));
            } catch (IOException | RuntimeException | AssertionError wrong) {
                failed.add(
                        seed + ": " + wrong.toString().strip().lines().limit(2).collect(joining(" ")));
                System.err.println(seed + ": " + wrong);
            }
        });
        bench.columns("seeds,failed");
        bench.row(SEEDS, failed.size());
        assertThat(failed).isEmpty();
    }

    /** In seconds. */
    static double longestSendUntil(CompletableFuture<?> work, ServerProcess server) throws InterruptedException {
        double longest = 0;
        for (; !work.isDone(); Thread.sleep(100)) {
            longest = Math.max(
                    longest,
                    Growth.seconds(() -> server.request("POST", "/v1/records?counts=false", "{}\n".getBytes(UTF_8))));
        }
        return longest;
    }
}
