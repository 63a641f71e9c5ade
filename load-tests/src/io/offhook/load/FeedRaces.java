package io.offhook.load;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.offhook.cli.generate.Profile;
import io.offhook.cli.generate.TrafficFormat;
import io.offhook.cli.replay.Pace;
import io.offhook.testing.Client;
import io.offhook.testing.Jar;
import io.offhook.testing.ServerProcess;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** The TCP feed beside the floor. Both servers are warmed up first, and get the same records in alternate runs. */
final class FeedRaces {
    private static final int RUNS = 5;
    private static final int CALLS = 8_000_000;
    private static final long PAUSE_NANOS = 300_000_000;

    private FeedRaces() {}

    static void floor(Bench bench) throws IOException {
        race(bench, TrafficFormat.CSV);
    }

    static void floorEvents(Bench bench) throws IOException {
        race(bench, TrafficFormat.EVENTS);
    }

    private static void race(Bench bench, TrafficFormat form) throws IOException {
        Path configuration = bench.network(20);
        List<Bench.Generated> sent = new ArrayList<>();
        try (ServerProcess offhook = bench.serve(configuration, bench.fresh("data"), "1g");
                ServerProcess floor =
                        new ServerProcess(Bench.java(FloorPeer.class, bench.fresh("floor"))).awaitReady()) {
            List<Double> ours = new ArrayList<>();
            List<Double> theirs = new ArrayList<>();
            double allocatedBefore = 0;
            for (int run = 0; run <= RUNS; run++) {
                Bench.Generated traffic = next(bench, configuration, form, sent);
                theirs.add(pour(traffic.file(), floor, () -> {}));
                ours.add(pour(traffic.file(), offhook, () -> offhook.balance("read")));
                Files.delete(traffic.file());
                allocatedBefore = run == 0 ? allocatedBytes(offhook) : allocatedBefore;
            }
            System.out.printf(
                    "The server allocated %.1f bytes a record%n",
                    (allocatedBytes(offhook) - allocatedBefore) / RUNS / CALLS);
            double peak = Bench.median(ours.subList(1, ours.size()), rate -> rate);
            double floorPeak = Bench.median(theirs.subList(1, theirs.size()), rate -> rate);
            if (form == TrafficFormat.EVENTS) {
                Bench.checkTotals(offhook, sent);
                bench.columns("program,peak_per_second,over_floor");
                bench.row("Offhook", peak, peak / floorPeak);
                bench.row("floor", floorPeak, 1);
                return;
            }
            List<Tape.Played> oursPaced = new ArrayList<>();
            List<Tape.Played> theirsPaced = new ArrayList<>();
            for (int run = 0; run < RUNS; run++) {
                Path file = next(bench, configuration, form, sent).file();
                Tape tape = Tape.of(file, (int) (peak / 2 / 1000));
                Files.delete(file);
                theirsPaced.add(tape.play(floor, 1, afterFirstAck(peak / 2)));
                oursPaced.add(tape.play(offhook, 1, afterFirstAck(peak / 2)));
            }
            Bench.checkTotals(offhook, sent);
            double p99 = Bench.median(oursPaced, Tape.Played::p99Ms);
            double floorP99 = Bench.median(theirsPaced, Tape.Played::p99Ms);
            System.out.println("p99 by run: Offhook "
                    + oursPaced.stream().map(Tape.Played::p99Ms).toList() + ", floor "
                    + theirsPaced.stream().map(Tape.Played::p99Ms).toList());
            bench.columns("program,peak_per_second,over_floor,paced_per_second,p50_ms,p99_ms,p99_over_floor");
            bench.row(
                    "Offhook",
                    peak,
                    peak / floorPeak,
                    peak / 2,
                    Bench.median(oursPaced, Tape.Played::p50Ms),
                    p99,
                    p99 / floorP99);
            bench.row("floor", floorPeak, 1, peak / 2, Bench.median(theirsPaced, Tape.Played::p50Ms), floorP99, 1);
        }
    }

    /** Pauses after the first parcel. On a fast machine, half of peak looks like a poured file, whose first ACK is held back. */
    private static Pace afterFirstAck(double recordsPerSecond) {
        Pace steady = Pace.rate(recordsPerSecond);
        return (index, timeMs) -> index == 0 ? 0 : PAUSE_NANOS + steady.dueNanos(index, timeMs);
    }

    private static Bench.Generated next(Bench bench, Path configuration, TrafficFormat form, List<Bench.Generated> sent)
            throws IOException {
        // A call is about five events. Their days lie apart, so that the last calls of one run meet none of the next.
        Profile profile = form == TrafficFormat.CSV
                ? Bench.profile(configuration, CALLS, sent.size() * 10, 10)
                : Bench.profile(configuration, CALLS / 5, sent.size() * 7, 6).onCircuits(2000);
        sent.add(bench.generate(configuration, form, profile));
        return sent.get(sent.size() - 1);
    }

    /** Sends a file straight from the page cache, and returns records a second until all are acknowledged and counted. */
    static double pour(Path file, Client server, Runnable awaitCounted) throws IOException {
        long startNanos = System.nanoTime();
        try (SocketChannel socket =
                        SocketChannel.open(new InetSocketAddress(InetAddress.getLoopbackAddress(), server.tcpPort()));
                FileChannel bytes = FileChannel.open(file)) {
            for (long at = 0; at < bytes.size(); ) {
                at += bytes.transferTo(at, bytes.size() - at, socket);
            }
            socket.shutdownOutput();
            String last = new String(Channels.newInputStream(socket).readAllBytes(), UTF_8)
                    .lines()
                    .reduce("", (earlier, later) -> later);
            awaitCounted.run();
            assertThat(last).startsWith("ACK ");
            return Long.parseLong(last.substring(4)) / Bench.secondsSince(startNanos);
        }
    }

    /** Counted at collections, so one is forced. */
    private static double allocatedBytes(ServerProcess server) {
        Jar.exec(Path.of(Jar.JAVA).resolveSibling("jcmd"), server.process().pid(), "GC.run");
        return server.metric("jvm_gc_memory_allocated_bytes_total");
    }
}
