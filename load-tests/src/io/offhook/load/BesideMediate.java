package io.offhook.load;

import io.offhook.cli.generate.TrafficFormat;
import io.offhook.testing.Jar;
import io.offhook.testing.ServerProcess;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;

/** Times work that reads a server's journal again, while a feed goes on, against {@code mediate} on the same file. */
final class BesideMediate {
    private BesideMediate() {}

    /** @param prepare given a server that holds the file, gives the work to time */
    static void run(Bench bench, String work, Function<ServerProcess, Runnable> prepare)
            throws IOException, InterruptedException {
        bench.columns("records,mediate_s," + work + "_s,speed_over_mediate,longest_send_s");
        for (TrafficFormat form : List.of(TrafficFormat.CSV, TrafficFormat.EVENTS)) {
            Path configuration = bench.network(20);
            Bench.Generated traffic = bench.generate(
                    configuration,
                    form,
                    form == TrafficFormat.CSV
                            ? Bench.profile(configuration, 10_000_000, 0, 30)
                            : Bench.profile(configuration, 1_000_000, 0, 7).onCircuits(2000));
            double mediate = bench.time(
                            Jar.command(List.of(Bench.LAUNCHER), "mediate", "--config", configuration, traffic.file()))
                    .seconds();
            try (ServerProcess server = bench.serve(configuration, bench.fresh("data"), "1g")) {
                ClusterRaces.post(traffic, server);
                Bench.checkTotals(server, List.of(traffic));
                Runnable timed = prepare.apply(server);
                CompletableFuture<Double> took =
                        CompletableFuture.supplyAsync(() -> Growth.seconds(timed), task -> new Thread(task).start());
                double longest = Mending.longestSendUntil(took, server);
                Bench.checkTotals(server, List.of(traffic));
                bench.row(form + ", " + server.balance("read"), mediate, took.join(), mediate / took.join(), longest);
            }
        }
    }
}
