package io.offhook.load;

import static org.assertj.core.api.Assertions.assertThat;

import io.offhook.cli.generate.TrafficFormat;
import io.offhook.cli.replay.Pace;
import io.offhook.testing.CrashRounds;
import io.offhook.testing.Jar;
import io.offhook.testing.ServerProcess;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** Long and large runs, each through a 512 MiB heap. */
final class Endurance {
    private static final String HEAP = "512m";

    private static final int SOAK_MINUTES = 15;
    private static final int SOAK_PER_SECOND = 100_000;
    private static final int ROUNDS = 1000;

    private Endurance() {}

    static void soak(Bench bench) throws IOException {
        Path configuration = bench.network(20);
        List<Bench.Generated> sent = new ArrayList<>();
        bench.columns("minute,records,p50_ms,p99_ms,live_heap_mib,anonymous_mib,mapped_files_mib");
        try (ServerProcess server = bench.serve(configuration, bench.fresh("data"), HEAP)) {
            for (int minute = 1; minute <= SOAK_MINUTES; minute++) {
                Tape tape = nextTape(bench, configuration, sent, SOAK_PER_SECOND * 60L, 2, SOAK_PER_SECOND / 1000);
                Tape.Played played = tape.play(server, 4, Pace.rate(SOAK_PER_SECOND));
                bench.row(
                        minute,
                        tape.records(),
                        played.p50Ms(),
                        played.p99Ms(),
                        liveHeapMebibytes(server),
                        Bench.mebibytes(server.process(), "RssAnon"),
                        Bench.mebibytes(server.process(), "RssFile"));
            }
            Bench.checkTotals(server, sent);
        }
    }

    /** A hundred million records; at 10 and at 100 million, a kill, a restart, and a resend of the first days. */
    static void history(Bench bench) throws IOException {
        Path configuration = bench.network(20);
        Path data = bench.fresh("data");
        List<Bench.Generated> sent = new ArrayList<>();
        bench.columns("records,per_second,live_heap_mib,restart_after_kill_s,restart_after_stop_s,resent,caught");
        ServerProcess server = bench.serve(configuration, data, HEAP);
        Tape first = null;
        for (int tens = 1; tens <= 10; tens++) {
            Tape tape = nextTape(bench, configuration, sent, 10_000_000, 3, 1000);
            first = first == null ? tape : first;
            double perSecond = tape.play(server, 1, Pace.FLAT_OUT).perSecond();
            if (tens == 1 || tens == 10) {
                long read = server.balance("read");
                long heap = liveHeapMebibytes(server);
                server.close();
                long startNanos = System.nanoTime();
                server = bench.serve(configuration, data, HEAP);
                double afterKill = Bench.secondsSince(startNanos);
                server.terminate();
                startNanos = System.nanoTime();
                server = bench.serve(configuration, data, HEAP);
                double afterStop = Bench.secondsSince(startNanos);
                Tape resent = new Tape(first.parcels().subList(0, 1000), 1_000_000);
                long duplicates = server.balance("duplicate");
                resent.play(server, 1, Pace.FLAT_OUT);
                bench.row(
                        read,
                        perSecond,
                        heap,
                        afterKill,
                        afterStop,
                        resent.records(),
                        server.balance("duplicate") - duplicates);
                Bench.checkTotals(server, sent);
            }
        }
        server.close();
    }

    static void crash(Bench bench) throws IOException {
        Map<String, Integer> rounds = new TreeMap<>();
        for (int seed = Integer.parseInt(System.getenv().getOrDefault("CRASH_SEED", "1")), done = 0;
                done < ROUNDS;
                seed++) {
            CrashRounds month = new CrashRounds(bench.directory, seed, CrashRounds.Fault.values());
            assertThat(month.run(6)).as("seed " + seed).isEqualTo(month.run(0));
            month.rounds().forEach((fault, count) -> rounds.merge(fault, count, Integer::sum));
            done = rounds.values().stream().mapToInt(Integer::intValue).sum();
            System.out.println("seed " + seed + " ended exact, after " + done + " rounds in all");
        }
        bench.columns("fault,rounds");
        rounds.forEach(bench::row);
    }

    private static Tape nextTape(
            Bench bench, Path configuration, List<Bench.Generated> sent, long calls, int days, int recordsPerParcel)
            throws IOException {
        Bench.Generated traffic = bench.generate(
                configuration, TrafficFormat.CSV, Bench.profile(configuration, calls, sent.size() * days, days));
        sent.add(traffic);
        Tape tape = Tape.of(traffic.file(), recordsPerParcel);
        Files.delete(traffic.file());
        return tape;
    }

    /** After a full collection. */
    private static long liveHeapMebibytes(ServerProcess server) {
        Jar.exec(Path.of(Jar.JAVA).resolveSibling("jcmd"), server.process().pid(), "GC.run");
        return (long) server.metric("jvm_gc_live_data_size_bytes") >> 20;
    }
}
