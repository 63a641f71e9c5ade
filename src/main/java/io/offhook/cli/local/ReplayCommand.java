package io.offhook.cli.local;

import io.offhook.cli.client.ClientFlags;
import io.offhook.cli.generate.Totals;
import io.offhook.cli.option.DefaultPorts;
import io.offhook.cli.option.FormatOption;
import io.offhook.cli.option.InputFile;
import io.offhook.cli.option.KafkaFlags;
import io.offhook.cli.option.OptionalConfigOption;
import io.offhook.cli.replay.ApiClient;
import io.offhook.cli.replay.Credentials;
import io.offhook.cli.replay.HttpSender;
import io.offhook.cli.replay.KafkaSender;
import io.offhook.cli.replay.Latencies;
import io.offhook.cli.replay.Pace;
import io.offhook.cli.replay.Replayer;
import io.offhook.cli.replay.Sender;
import io.offhook.cli.replay.TcpSender;
import io.offhook.cli.replay.TotalsCheck;
import io.offhook.cli.terminal.ExitStatus;
import io.offhook.cli.terminal.Terminal;
import io.offhook.config.Configuration;
import io.offhook.core.entry.Entry;
import io.offhook.runtime.disk.DataDirectory;
import io.offhook.runtime.journal.JournalReader;
import io.offhook.text.Mistake;
import io.offhook.upgrade.Upgrade;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        description = "Send a file or a journal to a server, time the acknowledgements, and check its totals.",
        exitCodeListHeading = "Exit status:%n",
        exitCodeList = {
            "0:everything was acknowledged and the totals are right",
            "1:the totals are wrong",
            "2:bad usage, or the server broke off"
        })
public final class ReplayCommand implements Callable<Integer> {
    private final Terminal terminal;

    @Option(
            names = "--to",
            paramLabel = "URL",
            description = "tcp://, tls://, http:// or https://HOST:PORT (default: ${DEFAULT-VALUE}).")
    private String to = "tcp://127.0.0.1:" + DefaultPorts.TCP_PORT;

    @Mixin
    private KafkaFlags kafka = new KafkaFlags();

    @Option(
            names = "--speed",
            paramLabel = "X",
            description = "1 for the recorded pace, or a multiple of it. By default, flat out.")
    private double speed;

    @Option(names = "--rate", paramLabel = "N", description = "A fixed number of records a second.")
    private double rate;

    @Option(
            names = "--connections",
            paramLabel = "N",
            description = "More than one suits call records; events must stay in order.")
    private int connections = 1;

    @Mixin
    private OptionalConfigOption config = new OptionalConfigOption();

    @Mixin
    private FormatOption format = new FormatOption();

    @Option(
            names = "--totals",
            paramLabel = "FILE",
            description = "What the traffic must come to. Default: FILE.totals.csv, if it is there.")
    private @Nullable Path totalsFile;

    @Option(
            names = "--patience",
            paramLabel = "SECONDS",
            description = "How long wrong totals may stand still before they count (default: ${DEFAULT-VALUE}).")
    private int patienceSeconds = TotalsCheck.PATIENCE_SECONDS;

    @Option(names = "--no-check", description = "Do not ask --server for its totals.")
    private boolean unchecked;

    @Option(
            names = "--send-token-file",
            paramLabel = "FILE",
            description = "The send token; --token-file is then the one to read totals with.")
    private @Nullable Path sendTokenFile;

    @Mixin
    private ClientFlags client = new ClientFlags();

    @CommandLine.Spec
    private CommandLine.Model.CommandSpec spec;

    @Parameters(
            paramLabel = "FILE",
            description = "Records in any input format, - for standard input, or a data directory.")
    private String file;

    public ReplayCommand(Terminal terminal) {
        this.terminal = terminal;
    }

    @Override
    public Integer call() throws IOException {
        if (speed < 0 || rate < 0 || (speed > 0 && rate > 0) || connections < 1) {
            throw new Mistake("give either --speed or --rate, above zero, and at least one connection");
        }
        Configuration configuration = config.read();
        URI address = ClientFlags.address("--to", to, List.of("tcp", "tls", "http", "https"));
        if (address.getScheme().startsWith("http")
                && !spec.commandLine().getParseResult().hasMatchedOption("--server")) {
            client.server = to;
        }
        TotalsCheck check = unchecked ? null : new TotalsCheck(client.client(), expected());
        Latencies latencies = new Latencies();
        Replayer replayer;
        try (Sender sender = sender(address, latencies)) {
            replayer = new Replayer(
                    sender,
                    speed > 0 ? Pace.recorded(speed) : rate > 0 ? Pace.rate(rate) : Pace.FLAT_OUT,
                    configuration);
            send(replayer, configuration);
        }
        report(replayer, latencies);
        return check == null ? ExitStatus.OK : verdict(check, replayer.sent());
    }

    private Map<Totals.Key, Totals.Total> expected() throws IOException {
        Path totals = totalsFile == null ? GenerateCommand.totalsBeside(file) : totalsFile;
        return totalsFile == null && !Files.exists(totals)
                ? Map.of()
                : Totals.read(totals.toString(), Files.readAllBytes(totals));
    }

    private Sender sender(URI address, Latencies latencies) throws IOException {
        if (!kafka.bootstrap.isEmpty()) {
            return new KafkaSender(kafka.kafka(), kafka.topic, connections, latencies);
        }
        Credentials credentials = client.credentials(address, sendTokenFile == null ? client.tokenFile : sendTokenFile);
        return address.getScheme().startsWith("http")
                ? new HttpSender(new ApiClient(address, credentials), connections, latencies)
                : new TcpSender(
                        new InetSocketAddress(
                                address.getHost(), address.getPort() < 0 ? DefaultPorts.TCP_PORT : address.getPort()),
                        credentials,
                        connections,
                        latencies);
    }

    private void send(Replayer replayer, Configuration configuration) throws IOException {
        if (file.equals("-") || !Files.isDirectory(Path.of(file))) {
            InputFile.readAll(List.of(file), format.name, configuration.mappings(), replayer, bytes -> {});
            return;
        }
        Path data = Path.of(file).endsWith("journal")
                ? Path.of(file).toAbsolutePath().resolveSibling("")
                : Path.of(file);
        DataDirectory.requireExisting(data);
        try (JournalReader journal = new JournalReader(DataDirectory.journal(data), new Upgrade())) {
            journal.replayPresent((entry, id) -> {
                if (entry instanceof Entry.Records records) {
                    replayer.onJournaled(records.chunk());
                }
            });
        }
    }

    private void report(Replayer replayer, Latencies latencies) throws IOException {
        double seconds = replayer.sent() == 0 ? 0 : (System.nanoTime() - replayer.startNanos()) / 1e9;
        terminal.print("Acknowledged: %,d records in %.2f s, %,.0f a second"
                .formatted(latencies.records(), seconds, seconds == 0 ? 0 : latencies.records() / seconds));
        terminal.print("Latency from when due: p50 %.1f ms, p99 %.1f ms, p99.9 %.1f ms, max %.1f ms"
                .formatted(
                        latencies.percentileMs(50),
                        latencies.percentileMs(99),
                        latencies.percentileMs(99.9),
                        latencies.percentileMs(100)));
        if (replayer.unsendable() > 0) {
            terminal.print("Not sent: " + replayer.unsendable() + " damaged stretches of the input");
        }
    }

    private int verdict(TotalsCheck check, long sent) throws IOException {
        List<String> faults = check.faults(sent, patienceSeconds);
        terminal.print("The server's balance moved by: " + Terminal.describe(check.moved()));
        for (String fault : faults) {
            terminal.print("WRONG: " + fault);
        }
        if (faults.isEmpty()) {
            terminal.print(
                    expected().isEmpty() ? "The server counted every record." : "The server's totals are right.");
        }
        return faults.isEmpty() ? ExitStatus.OK : ExitStatus.FAILED;
    }
}
