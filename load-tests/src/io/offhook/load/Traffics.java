package io.offhook.load;

import io.offhook.cli.generate.TrafficFormat;
import io.offhook.cli.replay.Pace;
import io.offhook.testing.ServerProcess;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** Shapes of traffic against one server with a 512 MiB heap. */
final class Traffics {
    private record Phase(String name, long calls, int connections, double perSecond, double hotShare) {}

    private Traffics() {}

    static void steady(Bench bench) throws IOException {
        run(bench, 20, new Phase("steady, 100,000 a second", 3_000_000, 4, 100_000, 0));
    }

    static void burst(Bench bench) throws IOException {
        run(
                bench,
                20,
                new Phase("before, 50,000 a second", 500_000, 4, 50_000, 0),
                new Phase("busy hour, 500,000 a second", 5_000_000, 4, 500_000, 0),
                new Phase("after, 50,000 a second", 500_000, 4, 50_000, 0));
    }

    static void overload(Bench bench) throws IOException {
        run(bench, 20, new Phase("20 million a second offered", 10_000_000, 16, 20_000_000, 0));
    }

    static void manyOffices(Bench bench) throws IOException {
        run(bench, 1000, new Phase("1,000 offices, 200 connections, flat out", 10_000_000, 200, 0, 0));
    }

    static void hotOffice(Bench bench) throws IOException {
        run(
                bench,
                20,
                new Phase("spread evenly, flat out", 5_000_000, 4, 0, 0),
                new Phase("95% at one office, flat out", 5_000_000, 4, 0, 0.95));
    }

    private static void run(Bench bench, int offices, Phase... phases) throws IOException {
        Path configuration = bench.network(offices);
        List<Bench.Generated> sent = new ArrayList<>();
        bench.columns("phase,records,per_second,p50_ms,p99_ms,held_back_s,peak_mib");
        try (ServerProcess server = bench.serve(configuration, bench.fresh("data"), "512m")) {
            for (Phase phase : Stream.concat(Stream.of(new Phase("warm-up", 3_000_000, 4, 0, 0)), Stream.of(phases))
                    .toList()) {
                sent.add(bench.generate(
                        configuration,
                        TrafficFormat.CSV,
                        Bench.profile(configuration, phase.calls(), sent.size() * 7, 7)
                                .hot(phase.hotShare())));
                Tape tape = Tape.of(
                        sent.get(sent.size() - 1).file(),
                        phase.perSecond() == 0 ? 1000 : (int) Math.min(1000, phase.perSecond() / 1000));
                double heldBefore = server.metric("offhook_backpressure_seconds_total");
                Tape.Played played = tape.play(
                        server,
                        phase.connections(),
                        phase.perSecond() == 0 ? Pace.FLAT_OUT : Pace.rate(phase.perSecond()));
                bench.row(
                        phase.name(),
                        tape.records(),
                        played.perSecond(),
                        played.p50Ms(),
                        played.p99Ms(),
                        server.metric("offhook_backpressure_seconds_total") - heldBefore,
                        Bench.peakMebibytes(server.process()));
            }
            Bench.checkTotals(server, sent);
            for (String path : offices < 1000
                    ? List.<String>of()
                    : List.of("/v1/usage?limit=100", "/v1/summary?by=day", "/v1/notices", "/metrics")) {
                long startNanos = System.nanoTime();
                server.get(path);
                System.out.printf("GET %s took %.2f s%n", path, Bench.secondsSince(startNanos));
            }
        }
    }
}
