package io.offhook.load;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.offhook.cli.generate.Totals;
import io.offhook.config.Configuration;
import io.offhook.model.network.TrunkGroup;
import io.offhook.runtime.disk.Disk;
import io.offhook.testing.Captures;
import io.offhook.testing.Made;
import io.offhook.testing.ServerProcess;
import java.io.BufferedWriter;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.DoubleAccumulator;

/** The same stream of events on few circuits and on many, each always in a call, through a 512 MiB heap. */
final class OpenCalls {
    private static final int CALLS_A_RUN = 2_000_000;
    private static final int RUNS = 5;
    private static final long CALL_MS = 60_000;

    private record Figures(
            double perSecond,
            double longestReadSeconds,
            double longestSendSeconds,
            long peakMebibytes,
            long ownMebibytes) {}

    private OpenCalls() {}

    static void run(Bench bench) throws IOException {
        Figures few = measure(bench, 10_000);
        Figures many = measure(bench, 1_000_000);
        bench.columns("open_calls,events_per_second,over_few,longest_read_s,longest_send_s,peak_mib,own_mib");
        bench.row(
                10_000,
                few.perSecond(),
                1,
                few.longestReadSeconds(),
                few.longestSendSeconds(),
                few.peakMebibytes(),
                few.ownMebibytes());
        bench.row(
                1_000_000,
                many.perSecond(),
                many.perSecond() / few.perSecond(),
                many.longestReadSeconds(),
                many.longestSendSeconds(),
                many.peakMebibytes(),
                many.ownMebibytes());
    }

    /** The first run warms up and opens the calls. A snapshot is taken during the second. */
    private static Figures measure(Bench bench, int open) throws IOException {
        Path configuration = bench.network(100);
        List<TrunkGroup> groups = Configuration.read(configuration).network().trunkGroups();
        List<Double> rates = new ArrayList<>();
        DoubleAccumulator reads = new DoubleAccumulator(Math::max, 0);
        DoubleAccumulator sends = new DoubleAccumulator(Math::max, 0);
        try (ServerProcess server = bench.serve(configuration, bench.fresh("data"), "512m")) {
            for (int run = 0; run <= RUNS; run++) {
                Path file = write(bench.fresh("events"), groups, open, run);
                ScheduledExecutorService probes = Executors.newScheduledThreadPool(3);
                if (run > 0) {
                    probe(probes, reads, () -> server.balance("read"));
                    probe(
                            probes,
                            sends,
                            () -> server.send("end_office,trunk_group,circuit,event,time\n"
                                    + groups.get(0).office().name() + ",101,99999,rsc,2026-03-01T00:00:00Z\n"));
                }
                Future<?> snapshot = run == 1
                        ? probes.submit(() -> server.post("/v1/backup"))
                        : CompletableFuture.completedFuture(0);
                rates.add(FeedRaces.pour(file, server, () -> server.balance("read")));
                await().atMost(Duration.ofMinutes(5)).until(snapshot::isDone);
                probes.shutdown();
                await().atMost(Duration.ofMinutes(5)).until(probes::isTerminated);
                Files.delete(file);
            }
            long ended = (RUNS + 1L) * CALLS_A_RUN - open;
            await().atMost(Duration.ofMinutes(2))
                    .pollInterval(Duration.ofSeconds(1))
                    .untilAsserted(() -> assertThat(Made.totalsOf(server.usage()).values().stream()
                                    .reduce(Totals.Total::plus))
                            .contains(new Totals.Total(ended, ended * CALL_MS)));
            assertThat(server.metric("offhook_open_calls")).isEqualTo(open);
            return new Figures(
                    Bench.median(rates.subList(1, rates.size()), rate -> rate),
                    reads.get(),
                    sends.get(),
                    Bench.peakMebibytes(server.process()),
                    Bench.mebibytes(server.process(), "RssAnon"));
        }
    }

    private static void probe(ScheduledExecutorService probes, DoubleAccumulator longest, Runnable request) {
        Future<?> unused = probes.scheduleWithFixedDelay(
                () -> {
                    long startNanos = System.nanoTime();
                    request.run();
                    longest.accumulate(Bench.secondsSince(startNanos));
                },
                0,
                250,
                TimeUnit.MILLISECONDS);
    }

    /** Circuits take their turns in a scattered order. In its turn, one releases its call and has the next answered. */
    private static Path write(Path file, List<TrunkGroup> groups, int open, int run) throws IOException {
        try (BufferedWriter out = Files.newBufferedWriter(file)) {
            out.write("end_office,trunk_group,circuit,event,time,direction\n");
            for (long call = (long) run * CALLS_A_RUN; call < (run + 1L) * CALLS_A_RUN; call++) {
                int place = (int) (call * 7919 % open);
                TrunkGroup group = groups.get(place % groups.size());
                String circuit = group.office().name() + "," + group.name() + "," + place / groups.size();
                long atMs = Captures.START_MS + call / open * (CALL_MS + 10_000) + call % open * CALL_MS / open;
                if (call >= open) {
                    out.write(circuit + ",rel," + Instant.ofEpochMilli(atMs) + ",\n" + circuit + ",rlc,"
                            + Instant.ofEpochMilli(atMs + 30) + ",\n");
                }
                out.write(circuit + ",iam," + Instant.ofEpochMilli(atMs + 2000) + ",terminating\n" + circuit + ",anm,"
                        + Instant.ofEpochMilli(atMs + 10_000) + ",\n");
            }
        }
        Disk.force(file);
        return file;
    }
}
