package io.offhook.cli.serve;

import static java.util.stream.Collectors.joining;

import io.offhook.cli.generate.Generator;
import io.offhook.cli.generate.Profile;
import io.offhook.cli.generate.Totals;
import io.offhook.cli.generate.TrafficFormat;
import io.offhook.cli.local.InitCommand;
import io.offhook.cli.option.DefaultPorts;
import io.offhook.cli.replay.ApiClient;
import io.offhook.cli.replay.Credentials;
import io.offhook.cli.replay.TotalsCheck;
import io.offhook.cli.terminal.ExitStatus;
import io.offhook.cli.terminal.ShutdownHook;
import io.offhook.cli.terminal.Terminal;
import io.offhook.config.Configuration;
import io.offhook.model.call.Times;
import io.offhook.model.network.TrunkGroup;
import io.offhook.runtime.disk.Disk;
import io.offhook.server.Server;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.YearMonth;
import java.time.ZoneOffset;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(description = "Start a server on an example network, and send it a month of made-up traffic.")
public final class DemoCommand implements Callable<Integer> {
    private static final long CALLS_PER_FEED = 15_000;
    private static final int LIVE_CALLS_PER_SECOND = 40;
    private static final List<TrafficFormat> FORMS =
            List.of(TrafficFormat.CSV, TrafficFormat.EVENTS_JSONL, TrafficFormat.PCAP);

    private final Terminal terminal;

    @Option(
            names = "--http-port",
            paramLabel = "N",
            description = "Default: " + DefaultPorts.HTTP_PORT + " if it is free, else any.")
    private int httpPort = -1;

    @Option(
            names = "--live",
            negatable = true,
            description = "Keep live traffic running until stopped. The default on a terminal.")
    private @Nullable Boolean live;

    public DemoCommand(Terminal terminal) {
        this.terminal = terminal;
    }

    @Override
    public Integer call() throws IOException, InterruptedException {
        Path directory = Files.createTempDirectory("offhook-demo");
        InitCommand.writeExample(directory.resolve("config"));
        Configuration configuration = Configuration.read(directory.resolve("config"));
        Server server = new Server(Server.Options.local(
                directory.resolve("config"),
                directory.resolve("data"),
                httpPort < 0 ? ifFree(DefaultPorts.HTTP_PORT) : httpPort,
                ifFree(DefaultPorts.TCP_PORT)));
        ShutdownHook lifetime = new ShutdownHook(() -> stop(server, directory));
        try (lifetime) {
            server.start();
            URI page = URI.create("http://127.0.0.1:" + server.httpPort() + "/");
            ApiClient client = new ApiClient(page, Credentials.NONE);
            YearMonth month = YearMonth.now(ZoneOffset.UTC).minusMonths(1);
            sendMonth(configuration, month, server, client);
            terminal.print("");
            terminal.bytes().write(client.get("/v1/summary", Map.of("period", month.toString(), "format", "table")));
            terminal.print("");
            terminal.print("Records: " + Terminal.describe(client.balance()) + ".");
            boolean staying = live == null ? Terminal.isTerminal(1) : live;
            suggest(page, month, staying);
            for (long second = 0; staying && !Thread.interrupted(); second++) {
                // A few minutes back, so that most of these calls have ended by now.
                Profile recent = new Profile(
                        second,
                        LIVE_CALLS_PER_SECOND,
                        System.currentTimeMillis() - 10 * Times.MINUTE_MS,
                        1000,
                        0,
                        true);
                send(configuration, configuration.network().trunkGroups(), recent, TrafficFormat.CSV, server, client);
                Thread.sleep(1000);
            }
        }
        return ExitStatus.OK;
    }

    /** Each end office reports in one way, as real ones do. */
    private void sendMonth(Configuration configuration, YearMonth month, Server server, ApiClient client)
            throws IOException {
        Map<Totals.Key, Totals.Total> expected = new HashMap<>();
        TotalsCheck check = new TotalsCheck(client, expected);
        for (TrafficFormat form : FORMS) {
            List<TrunkGroup> groups = configuration.network().trunkGroups().stream()
                    .filter(group ->
                            form.carries(group) && FORMS.get(group.office().index() % FORMS.size()) == form)
                    .toList();
            String offices = groups.stream()
                    .map(group -> group.office().name())
                    .distinct()
                    .collect(joining(" and "));
            terminal.print("Sending " + month + " from " + offices + " as "
                    + switch (form) {
                        case CSV -> "CSV call records over TCP";
                        case PCAP -> "an SS7 capture over TCP";
                        default -> "JSON supervision events over HTTP";
                    });
            Profile profile = Profile.days(
                    configuration.network(),
                    form.ordinal(),
                    form == TrafficFormat.CSV ? 2 * CALLS_PER_FEED : CALLS_PER_FEED,
                    month.atDay(1),
                    month.lengthOfMonth());
            expected.putAll(
                    send(configuration, groups, profile, form, server, client).byKey());
        }
        terminal.print("Waiting out the reorder window for the last events");
        List<String> faults = check.faults(0, TotalsCheck.PATIENCE_SECONDS);
        if (!faults.isEmpty()) {
            throw new IllegalStateException("the demo's totals are wrong: " + faults);
        }
    }

    private static Totals send(
            Configuration configuration,
            List<TrunkGroup> groups,
            Profile profile,
            TrafficFormat form,
            Server server,
            ApiClient client)
            throws IOException {
        ByteArrayOutputStream traffic = new ByteArrayOutputStream();
        Totals totals = Generator.write(configuration, groups, profile, form, traffic);
        if (form == TrafficFormat.EVENTS_JSONL) {
            client.call("POST", "/v1/records", Map.of(), traffic.toByteArray()).close();
            return totals;
        }
        try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), server.tcpPort())) {
            traffic.writeTo(socket.getOutputStream());
            socket.shutdownOutput();
            socket.getInputStream().readAllBytes();
        }
        return totals;
    }

    private void suggest(URI page, YearMonth month, boolean staying) throws IOException {
        terminal.print(
                "The minutes agree with the generator's own totals. Suspended and pending records are events it lost on purpose.");
        terminal.print("");
        terminal.print(
                staying
                        ? "Live traffic is running until Ctrl-C. Look at:"
                        : "Run this on a terminal to keep the server up, with its page and /metrics. Next:");
        if (staying) {
            terminal.print("  " + page + "?period=" + month + "   the built-in page");
            terminal.print("  " + page + "metrics           for Prometheus");
            terminal.print("  ./offhook explain --server " + page + " --period " + month
                    + " --carrier 0288 --end-office PHNXAZMADS1");
        }
        terminal.print("  ./offhook init my-network        a configuration to start from");
        terminal.print("  ./offhook mediate --config examples/network examples/calls.csv");
        terminal.print("  README.md and docs/              the manual");
    }

    private static int ifFree(int port) {
        try (ServerSocket probe = new ServerSocket(port, 1, InetAddress.getLoopbackAddress())) {
            return probe.getLocalPort();
        } catch (IOException taken) {
            return 0;
        }
    }

    private void stop(Server server, Path directory) {
        server.close();
        try {
            Disk.deleteTree(directory);
        } catch (IOException stuck) {
            terminal.say("The demo's data is still in " + directory);
        }
    }
}
