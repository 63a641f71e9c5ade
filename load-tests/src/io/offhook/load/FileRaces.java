package io.offhook.load;

import static org.assertj.core.api.Assertions.assertThat;

import io.offhook.cli.generate.Profile;
import io.offhook.cli.generate.Totals;
import io.offhook.cli.generate.TrafficFormat;
import io.offhook.runtime.disk.Disk;
import io.offhook.testing.Jar;
import io.offhook.testing.Made;
import io.offhook.testing.Networks;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** File to report, whole process, beside a peer. Runs alternate, and the median of each counts. */
final class FileRaces {
    private static final int RUNS = 5;

    private FileRaces() {}

    static void duckDb(Bench bench) throws IOException, InterruptedException {
        Path configuration = bench.network(20);
        besideDuckDb(bench, configuration, TrafficFormat.CSV, Bench.profile(configuration, 10_000_000, 0, 30));
    }

    static void duckDbEvents(Bench bench) throws IOException, InterruptedException {
        Path configuration = bench.network(20);
        besideDuckDb(bench, configuration, TrafficFormat.EVENTS, eventProfile(configuration));
    }

    static void duckDbEven(Bench bench) throws IOException, InterruptedException {
        besideDuckDbOnEvenTraffic(bench, "calls", 10_000_000);
    }

    static void duckDbEvenEvents(Bench bench) throws IOException, InterruptedException {
        besideDuckDbOnEvenTraffic(bench, "events", 2_000_000);
    }

    private static void besideDuckDbOnEvenTraffic(Bench bench, String form, int calls)
            throws IOException, InterruptedException {
        Path configuration = EvenTraffic.network().writeTo(bench.fresh("config"));
        Path file = bench.fresh("traffic");
        bench.time(Bench.java(EvenTraffic.class, "make", form, file, calls));
        Disk.force(file);
        List<List<Bench.Finished>> runs = alternate(
                bench, RUNS, List.of(mediate(configuration, file), Bench.java(EvenTraffic.class, "run", form, file)));
        Totals.Total ours = Made.totalsOf(Files.readString(runs.get(0).get(0).out())).values().stream()
                .reduce(Totals.Total::plus)
                .orElseThrow();
        assertThat(runs.get(1).get(0).out()).as("DuckDB's totals").hasContent(ours.calls() + " " + ours.ms());
        compare(bench, "DuckDB", runs);
    }

    /** About 9.4 million events on 120,000 circuits. */
    private static Profile eventProfile(Path configuration) {
        return Bench.profile(configuration, 1_915_000, 0, 7).onCircuits(2000);
    }

    private static void besideDuckDb(Bench bench, Path configuration, TrafficFormat form, Profile profile)
            throws IOException, InterruptedException {
        Bench.Generated traffic = bench.generate(configuration, form, profile);
        List<List<Bench.Finished>> runs = alternate(
                bench,
                RUNS,
                List.of(
                        mediate(configuration, traffic.file()),
                        Bench.java(DuckDbPeer.class, configuration, traffic.file(), form)));
        checkTotals(runs.get(0).get(0), traffic);
        assertThat(Files.readAllLines(runs.get(1).get(0).out()))
                .as("DuckDB's lines")
                .isEqualTo(Files.readAllLines(runs.get(0).get(0).out()).stream()
                        .map(line -> String.join(",", List.of(line.split(",")).subList(0, 9)))
                        .toList());
        compare(bench, "DuckDB", runs);
        if (form == TrafficFormat.CSV) {
            // DuckDB takes memory that it could do without, so its peak alone would flatter us.
            Bench.Finished frugal =
                    bench.time(Bench.java(DuckDbPeer.class, configuration, traffic.file(), form, "1GB"));
            assertThat(frugal.out()).hasSameTextualContentAs(runs.get(1).get(0).out());
            bench.row("DuckDB, told to keep to 1 GB", frugal.seconds(), frugal.peakMebibytes(), "", "");
        }
    }

    static void tshark(Bench bench) throws IOException, InterruptedException {
        Path configuration = bench.network(20);
        Bench.Generated traffic = bench.generate(configuration, TrafficFormat.PCAP, eventProfile(configuration));
        besideTshark(
                bench,
                configuration,
                traffic,
                "m3ua.protocol_data_opc m3ua.protocol_data_dpc isup.cic isup.message_type isup.calling isup.called ansi_isup.nw_id");
    }

    private static void besideTshark(
            Bench bench, Path configuration, Bench.Generated traffic, String fields, String... options)
            throws IOException, InterruptedException {
        List<String> tshark = new ArrayList<>(
                List.of("tshark", "-n", "-r", traffic.file().toString(), "-o", "mtp3.standard:ANSI", "-T", "fields"));
        tshark.addAll(List.of(options));
        Stream.of(("frame.time_epoch " + fields).split(" ")).forEach(field -> tshark.addAll(List.of("-e", field)));
        List<Bench.Finished> ours = alternate(bench, RUNS, List.of(mediate(configuration, traffic.file())))
                .get(0);
        Bench.Finished theirs = bench.time(tshark);
        checkTotals(ours.get(0), traffic);
        try (Stream<String> lines = Files.lines(theirs.out())) {
            System.out.println(lines.count() + " messages");
        }
        compare(bench, "tshark", List.of(ours, List.of(theirs)));
    }

    static void sip(Bench bench) throws IOException, InterruptedException {
        Path configuration = Networks.sip(20).writeTo(bench.fresh("config"));
        Bench.Generated traffic =
                bench.generate(configuration, TrafficFormat.SIP, Bench.profile(configuration, 300_000, 0, 1));
        besideTshark(
                bench,
                configuration,
                traffic,
                "ip.src ip.dst sip.Call-ID sip.Method sip.Status-Code sip.CSeq sip.Via.branch sip.r-uri sip.from.user sip.from.tag sip.to.tag",
                // Unless it skips SDP and forgets old dialogs, tshark's time grows with the square of the calls.
                "--disable-protocol=sdp",
                "-M10000");
    }

    static void scaling(Bench bench) throws IOException, InterruptedException {
        bench.columns("calls,offices,seconds,ns_per_call,over_smaller");
        for (long[][] pair :
                new long[][][] {{{5_000_000, 20}, {50_000_000, 20}}, {{10_000_000, 100}, {10_000_000, 1000}}}) {
            List<Bench.Generated> traffic = new ArrayList<>();
            List<List<String>> commands = new ArrayList<>();
            for (long[] size : pair) {
                Path configuration = bench.network((int) size[1]);
                traffic.add(
                        bench.generate(configuration, TrafficFormat.CSV, Bench.profile(configuration, size[0], 0, 30)));
                commands.add(
                        mediate(configuration, traffic.get(traffic.size() - 1).file()));
            }
            List<List<Bench.Finished>> runs = alternate(bench, RUNS, commands);
            double smaller = Bench.median(runs.get(0), Bench.Finished::seconds) / pair[0][0];
            for (int i = 0; i < pair.length; i++) {
                checkTotals(runs.get(i).get(0), traffic.get(i));
                Files.delete(traffic.get(i).file());
                double seconds = Bench.median(runs.get(i), Bench.Finished::seconds);
                bench.row(pair[i][0], pair[i][1], seconds, seconds * 1e9 / pair[i][0], seconds / pair[i][0] / smaller);
            }
        }
    }

    static List<String> mediate(Path configuration, Path traffic) {
        return Jar.command(List.of(Bench.LAUNCHER), "mediate", "--config", configuration, "--output", "csv", traffic);
    }

    static List<List<Bench.Finished>> alternate(Bench bench, int times, List<List<String>> commands)
            throws IOException, InterruptedException {
        List<List<Bench.Finished>> runs = Stream.<List<Bench.Finished>>generate(ArrayList::new)
                .limit(commands.size())
                .toList();
        for (int run = 0; run < times * commands.size(); run++) {
            runs.get(run % commands.size()).add(bench.time(commands.get(run % commands.size())));
        }
        return runs;
    }

    private static void checkTotals(Bench.Finished run, Bench.Generated traffic) throws IOException {
        assertThat(Made.totalsOf(Files.readString(run.out()))).isEqualTo(traffic.totals());
    }

    private static void compare(Bench bench, String peer, List<List<Bench.Finished>> runs) {
        double[] seconds = runs.stream()
                .mapToDouble(each -> Bench.median(each, Bench.Finished::seconds))
                .toArray();
        double[] peak = runs.stream()
                .mapToDouble(each -> Bench.median(each, Bench.Finished::peakMebibytes))
                .toArray();
        bench.columns("program,seconds,peak_mib,speed_over_peer,memory_over_peer");
        bench.row("Offhook", seconds[0], peak[0], seconds[1] / seconds[0], peak[0] / peak[1]);
        bench.row(peer, seconds[1], peak[1], 1, 1);
    }
}
