package io.offhook.load;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.offhook.cli.generate.Totals;
import io.offhook.cli.generate.TrafficFormat;
import io.offhook.model.network.EndOffice;
import io.offhook.testing.Jar;
import io.offhook.testing.Made;
import io.offhook.testing.Networks;
import io.offhook.testing.ServerProcess;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;

/** Whether cost follows the work asked for, and not the order of the input or the size of the books. */
final class Growth {
    private static final int RUNS = 3;
    private static final int OFFICES = 100;
    private static final int CARRIERS = 200;
    private static final String HEADER = "end_office,trunk_group,direction,carrier,seized,answered,released\n";

    private Growth() {}

    static void randomOrder(Bench bench) throws IOException, InterruptedException {
        Path configuration = bench.network(OFFICES);
        Bench.Generated sorted =
                bench.generate(configuration, TrafficFormat.CSV, Bench.profile(configuration, 1_200_000, -500, 700));
        List<String> lines = new ArrayList<>(Files.readAllLines(sorted.file()));
        Collections.shuffle(lines.subList(1, lines.size()), new Random(1));
        List<List<Bench.Finished>> runs = FileRaces.alternate(
                bench,
                RUNS,
                Stream.of(sorted.file(), Files.write(bench.fresh("random"), lines))
                        .map(file -> mediate(configuration, file))
                        .toList());
        assertThat(Made.totalsOf(Files.readString(runs.get(1).get(0).out()))).isEqualTo(sorted.totals());
        compare(bench, runs, "sorted", "in random order");
    }

    static void factors(Bench bench) throws IOException, InterruptedException {
        Path month = month(bench, 0);
        List<List<Bench.Finished>> runs = FileRaces.alternate(
                bench,
                RUNS,
                List.of(
                        mediate(Networks.of(OFFICES).without("factors.csv").writeTo(bench.fresh("config")), month),
                        mediate(withFactors(bench), month)));
        for (List<Bench.Finished> each : runs) {
            assertThat(Made.totalsOf(Files.readString(each.get(0).out())).values())
                    .hasSize(OFFICES * CARRIERS)
                    .containsOnly(new Totals.Total(5, 300_000));
        }
        compare(bench, runs, "no factor rows", "8,000 factor rows");
    }

    /** Each page is asked for five times, and the first scrape once. */
    static void pages(Bench bench) throws IOException {
        Path configuration = withFactors(bench);
        bench.columns("request,one_month_s,24_months_s,ratio");
        try (ServerProcess one = bench.serve(configuration, bench.fresh("data"), "1g");
                ServerProcess many = bench.serve(configuration, bench.fresh("data"), "1g")) {
            for (int month = 0; month < 24; month++) {
                byte[] calls = Files.readAllBytes(month(bench, month));
                many.send(calls);
                // The same work warms both servers up.
                one.send(Files.readAllBytes(month(bench, 0)));
            }
            assertThat(List.of(one.balance("mediated") * 24, many.balance("mediated")))
                    .containsOnly(24L * 5 * OFFICES * CARRIERS);
            for (String path : List.of("/v1/usage?limit=50", "/v1/notices?limit=50", "/metrics")) {
                List<double[]> times = new ArrayList<>();
                for (int run = 0; run < (path.equals("/metrics") ? 1 : 5); run++) {
                    times.add(new double[] {seconds(() -> one.get(path)), seconds(() -> many.get(path))});
                }
                double few = Bench.median(times, pair -> pair[0]);
                double all = Bench.median(times, pair -> pair[1]);
                bench.row(path, few, all, all / few);
            }
        }
    }

    /** A reload and a send are timed in the middle of each piece of work. */
    static void suspense(Bench bench) throws IOException {
        Networks known = Networks.of(20);
        Path configuration = Networks.small().writeTo(bench.fresh("config"));
        Path full = known.writeTo(bench.fresh("config"));
        bench.columns("work,seconds,over_intake,reload_s,send_s");
        try (ServerProcess server = bench.serve(configuration, bench.fresh("data"), "1g")) {
            for (String work : List.of("write-off?note=load&all=true", "recycle")) {
                Bench.Generated traffic = bench.generate(
                        full,
                        TrafficFormat.CSV,
                        Bench.profile(full, 1_000_000, work.length(), 10).flawless());
                double intake = 1_000_000 / ClusterRaces.post(traffic, server);
                if (work.equals("recycle")) {
                    known.writeTo(configuration);
                    server.post("/v1/config/reload");
                }
                CompletableFuture<Double> took = CompletableFuture.supplyAsync(
                        () -> seconds(() -> server.post("/v1/suspense/" + work)), task -> new Thread(task).start());
                await().until(() -> server.balance("suspended") < 900_000);
                Files.writeString(configuration.resolve("offhook.yaml"), "company: " + work.length());
                double reload = seconds(() -> server.post("/v1/config/reload"));
                double send = seconds(() -> server.send(HEADER + "NOWHERE,1,terminating,,,,\n"));
                bench.row("intake", intake, 1, "", "");
                bench.row(work.split("\\?")[0], took.join(), took.join() / intake, reload, send);
                if (work.equals("recycle")) {
                    Bench.checkTotals(server, List.of(traffic));
                }
            }
            assertThat(server.balance("written_off")).isBetween(1_000_000L, 1_000_001L);
        }
    }

    /** Five years of quarterly PIU and PVU reports from each carrier. */
    private static Path withFactors(Bench bench) throws IOException {
        StringBuilder rows = new StringBuilder("factor,percent,received,carrier\n");
        for (int row = 0; row < CARRIERS * 40; row++) {
            rows.append("%s,%d,%s,%d\n"
                    .formatted(
                            row % 2 == 0 ? "piu-reported" : "pvu-customer",
                            10 + row % 50,
                            LocalDate.of(2022, 1, 10).plusMonths(row / 2 % 20 * 3L),
                            1 + row / 40));
        }
        return Networks.of(OFFICES).with("factors.csv", rows.toString()).writeTo(bench.fresh("config"));
    }

    /** 20,000 lines, each of five one-minute calls on different days. */
    private static Path month(Bench bench, int number) throws IOException {
        StringBuilder rows = new StringBuilder(HEADER);
        List<EndOffice> offices = Networks.of(OFFICES).read().network().offices();
        for (int call = 0; call < 5 * OFFICES * CARRIERS; call++) {
            Instant at = LocalDate.of(2024, 12, 2 + call / (OFFICES * CARRIERS) * 5)
                    .plusMonths(number)
                    .atTime(18, 0)
                    .toInstant(ZoneOffset.UTC)
                    .plusSeconds(call % CARRIERS);
            rows.append(offices.get(call / CARRIERS % OFFICES).name() + ",101,terminating," + (1 + call % CARRIERS)
                    + "," + at + "," + at + "," + at.plusSeconds(60) + "\n");
        }
        return Files.writeString(bench.fresh("month"), rows);
    }

    private static List<String> mediate(Path configuration, Path file) {
        return Jar.command(
                List.of("env", "OFFHOOK_JAVA_OPTS=-Xmx256m", Bench.LAUNCHER),
                "mediate",
                "--config",
                configuration,
                "--output",
                "csv",
                file);
    }

    private static void compare(Bench bench, List<List<Bench.Finished>> runs, String easy, String hard) {
        double base = Bench.median(runs.get(0), Bench.Finished::seconds);
        double other = Bench.median(runs.get(1), Bench.Finished::seconds);
        bench.columns("input,seconds,ratio");
        bench.row(easy, base, 1);
        bench.row(hard, other, other / base);
    }

    static double seconds(Runnable work) {
        long startNanos = System.nanoTime();
        work.run();
        return Bench.secondsSince(startNanos);
    }
}
