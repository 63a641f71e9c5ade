package io.offhook.load;

import static org.assertj.core.api.Assertions.assertThat;

import io.offhook.cli.generate.TrafficFormat;
import io.offhook.runtime.disk.DataDirectory;
import io.offhook.runtime.disk.RocksStore;
import io.offhook.runtime.disk.Snapshots;
import io.offhook.testing.Jar;
import io.offhook.testing.ServerProcess;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** What the call book costs and what it makes quick, on a month of 10 million calls in a heap of 512 MiB. */
final class CallBookTimes {
    private static final int CALLS = 10_000_000;
    private static final int RUNS = 5;

    private CallBookTimes() {}

    static void run(Bench bench) throws IOException, InterruptedException {
        Path configuration = bench.network(20);
        Bench.Generated month =
                bench.generate(configuration, TrafficFormat.CSV, Bench.profile(configuration, CALLS, 0, 30));
        List<Double> mediating = new ArrayList<>();
        for (int run = 0; run < 3; run++) {
            mediating.add(
                    bench.time(Jar.command(List.of(Bench.LAUNCHER), "mediate", "--config", configuration, month.file()))
                            .seconds());
        }
        double mediate = Bench.median(mediating, time -> time);

        bench.columns("job,seconds,beside,its_seconds,ratio");
        Path data = bench.fresh("data");
        try (ServerProcess server = bench.serve(configuration, data, "512m")) {
            double intake = CALLS / ClusterRaces.post(month, server);
            List<Double> withdrawals = new ArrayList<>();
            List<Double> searches = new ArrayList<>();
            for (int run = 0; run < RUNS; run++) {
                withdrawals.add(withdrawal(bench, configuration, 3 + 5 * run, server));
                String number = server.json("/v1/calls?direction=originating&limit=1&from=2026-03-1" + run)
                        .get(0)
                        .get("called")
                        .asText();
                searches.add(Growth.seconds(() ->
                        assertThat(server.json("/v1/calls?number=" + number)).isNotEmpty()));
            }
            Bench.checkTotals(server, List.of(month));
            double withdrawal = Bench.median(withdrawals, time -> time);
            double search = Bench.median(searches, time -> time);
            double export = Growth.seconds(() -> Jar.exec(
                    "curl", "-fsS", "-o", "/dev/null", server.url() + "/v1/explain/calls?period=2026-03&format=csv"));
            bench.row("withdraw 100 calls, as a share of the time", withdrawal, "intake", intake, withdrawal / intake);
            bench.row("find a number, in speed", search, "mediate", mediate, mediate / search);
            bench.row("export every call, in speed", export, "mediate", mediate, mediate / export);
        }
        bench.row("bytes a call, before compression", "", "", "", (double) bytesOfCallBook(data) / CALLS);
    }

    private static double withdrawal(Bench bench, Path configuration, int day, ServerProcess server)
            throws IOException {
        Path small = bench.generate(configuration, TrafficFormat.CSV, Bench.profile(configuration, 100, day, 1))
                .file();
        String load = server.request("POST", "/v1/records", Files.readAllBytes(small))
                .json()
                .get("load")
                .asText();
        return Growth.seconds(() -> server.post("/v1/loads/" + load + "/withdraw?note=load"));
    }

    private static long bytesOfCallBook(Path stopped) throws IOException {
        long[] bytes = {0};
        try (DataDirectory data = DataDirectory.open(stopped)) {
            new Snapshots(data).restore(false);
            try (RocksStore store = new RocksStore(data.live())) {
                store.forEach("call", (key, value) -> bytes[0] += key.length() + value.length);
            }
        }
        return bytes[0];
    }
}
