package io.offhook.load;

import io.offhook.cli.generate.TrafficFormat;
import io.offhook.testing.Browser;
import io.offhook.testing.PageUser;
import io.offhook.testing.ServerProcess;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;

/** How long an analyst waits in Chromium, with a month of a thousand end offices. */
final class PageTimes {
    private PageTimes() {}

    static void run(Bench bench) throws IOException, InterruptedException {
        Path configuration = bench.network(1000);
        Bench.Generated traffic =
                bench.generate(configuration, TrafficFormat.CSV, Bench.profile(configuration, 2_000_000, 0, 30));
        bench.columns("step,seconds");
        try (ServerProcess server = bench.serve(configuration, bench.fresh("data"), "1g");
                Browser browser = new Browser(bench.fresh("browser"))) {
            ClusterRaces.post(traffic, server);
            Bench.checkTotals(server, List.of(traffic));
            long startNanos = System.nanoTime();
            PageUser analyst = new PageUser(browser);
            browser.open(server.url() + "/?view=usage&period=2026-03");
            browser.awaitText("#usage", "Explain");
            bench.row("usage lines shown", Bench.secondsSince(startNanos));
            browser.awaitText("#usage tfoot", "Total");
            bench.row("with their totals", Bench.secondsSince(startNanos));
            bench.row("the next usage lines", Growth.seconds(() -> {
                analyst.press("Next");
                browser.awaitText("main:not(.stale) #usage", "Rows 21 to");
            }));
            bench.row("the whole overview", Growth.seconds(() -> {
                analyst.press("Overview");
                browser.awaitText("main[aria-busy=false] #by-day", "03-01");
            }));
            bench.row("the close checklist", Growth.seconds(() -> {
                analyst.press("Closing");
                browser.awaitText("#checklist", "are unrated");
            }));
        }
    }
}
