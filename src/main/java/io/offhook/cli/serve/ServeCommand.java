package io.offhook.cli.serve;

import io.offhook.cli.local.MigrateCommand;
import io.offhook.cli.option.ConfigOption;
import io.offhook.cli.option.DefaultPorts;
import io.offhook.cli.option.KafkaFlags;
import io.offhook.cli.option.Pem;
import io.offhook.cli.option.ShardCountConverter;
import io.offhook.cli.terminal.ExitStatus;
import io.offhook.cli.terminal.ShutdownHook;
import io.offhook.cli.terminal.Terminal;
import io.offhook.model.network.Addresses;
import io.offhook.runtime.feed.ListenerAccess;
import io.offhook.runtime.feed.Tokens;
import io.offhook.runtime.node.Verticles;
import io.offhook.server.Server;
import io.offhook.text.Mistake;
import io.offhook.text.SavedText;
import java.io.IOException;
import java.net.InetAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.Set;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(description = "Take records from live feeds, keep them, and answer reports.")
public final class ServeCommand implements Callable<Integer> {

    private final Terminal terminal;

    @Mixin
    private ConfigOption config = new ConfigOption();

    @Option(
            names = "--data",
            required = true,
            paramLabel = "DIR",
            description = "Where to keep the journal and snapshots. It is created if missing.")
    private Path data;

    @Option(names = "--http-port", paramLabel = "N", description = "Default: ${DEFAULT-VALUE}. 0 takes any free port.")
    private int httpPort = DefaultPorts.HTTP_PORT;

    @Option(names = "--tcp-port", paramLabel = "N", description = "Default: ${DEFAULT-VALUE}. 0 takes any free port.")
    private int tcpPort = DefaultPorts.TCP_PORT;

    @Option(names = "--hep-port", paramLabel = "N", description = "Take HEP v3 on this UDP and TCP port.")
    private @Nullable Integer hepPort;

    @Option(
            names = "--hep-senders",
            paramLabel = "ADDRESSES",
            description = "Who may send HEP: addresses or CIDR blocks, with commas between. Needed beyond loopback.")
    private String hepSenders = "";

    @Option(names = "--radius-port", paramLabel = "N", description = "Take RADIUS accounting on this UDP port.")
    private @Nullable Integer radiusPort;

    @Option(
            names = "--radius-clients",
            paramLabel = "FILE",
            description = "Lines of an address, its secret, a mapping and an end office.")
    private @Nullable Path radiusClients;

    @Option(names = "--spool", paramLabel = "DIR", description = "Read the files dropped here.")
    private @Nullable Path spool;

    @Option(
            names = "--shards",
            paramLabel = "N",
            converter = ShardCountConverter.class,
            description = "How many shards to run. It may change between runs.")
    private int shards = Verticles.defaultShards();

    @Option(
            names = "--listen",
            paramLabel = "ADDRESS",
            description = "Default: ${DEFAULT-VALUE}. Any but loopback needs --tokens.")
    private String address = ListenerAccess.LOOPBACK.address();

    @Option(names = "--tokens", paramLabel = "FILE", description = "Lines of send, read or admin, each with a token.")
    private @Nullable Path tokens;

    @Option(
            names = "--tls-cert",
            paramLabel = "PEM",
            description = "The server's certificate chain. Both ports then use TLS.")
    private @Nullable Path certificate;

    @Option(names = "--tls-key", paramLabel = "PEM", description = "The certificate's private key.")
    private @Nullable Path key;

    @Option(
            names = "--tls-client-ca",
            paramLabel = "PEM",
            description = "Require client certificates signed by this authority.")
    private @Nullable Path clientAuthority;

    @Mixin
    private KafkaFlags kafka = new KafkaFlags();

    @Option(names = "--cluster", paramLabel = "NAME", description = "Run as one node of this cluster.")
    private String cluster = "";

    @Option(
            names = "--partitions",
            paramLabel = "N",
            converter = ShardCountConverter.class,
            description = "How many a new cluster gets, for good (default: ${DEFAULT-VALUE}).")
    private int partitions = MigrateCommand.PARTITIONS;

    @Option(
            names = "--publish-prefix",
            paramLabel = "NAME",
            description = "Publish to NAME.usage and NAME.periods (default: offhook, or the cluster's name).")
    private String publishPrefix = "";

    @Option(
            names = "--skip-entry",
            paramLabel = "N",
            description = "Give up a damaged journal entry that recovery has named.")
    private Set<Long> skippedEntries = new HashSet<>();

    public ServeCommand(Terminal terminal) {
        this.terminal = terminal;
    }

    @Override
    public Integer call() throws IOException, InterruptedException {
        ListenerAccess access = access();
        Server server = new Server(new Server.Options(
                config.directory,
                data,
                access,
                port("--http-port", httpPort),
                port("--tcp-port", tcpPort),
                shards,
                spool,
                kafka(),
                skippedEntries,
                switchFeeds()));
        try (ShutdownHook lifetime = new ShutdownHook(server::close)) {
            server.start();
            String host = address.contains(":") ? "[" + address + "]" : address;
            terminal.say("Offhook is ready: " + (certificate == null ? "http" : "https") + "://" + host + ":"
                    + server.httpPort() + "/ and TCP port " + server.tcpPort() + server.switchPorts());
            lifetime.untilStopped();
        }
        return ExitStatus.OK;
    }

    private Server.SwitchFeeds switchFeeds() throws IOException {
        if ((radiusPort == null) != (radiusClients == null)) {
            throw new Mistake("RADIUS needs both --radius-port and --radius-clients");
        }
        if (hepPort != null
                && hepSenders.isBlank()
                && !InetAddress.getByName(address).isLoopbackAddress()) {
            throw new Mistake("HEP has no password, so taking it on " + address + " needs --hep-senders");
        }
        try {
            return new Server.SwitchFeeds(
                    hepPort == null ? null : port("--hep-port", hepPort),
                    hepSenders.isBlank() ? Addresses.NONE : Addresses.parse(hepSenders),
                    radiusPort == null ? null : port("--radius-port", radiusPort),
                    radiusClients);
        } catch (IllegalArgumentException wrong) {
            throw new Mistake("--hep-senders: " + wrong.getMessage());
        }
    }

    private static int port(String option, int port) {
        if (port < 0 || port > 65_535) {
            throw new Mistake(option + " is " + port + ": write a port from 0 to 65535");
        }
        return port;
    }

    private ListenerAccess access() throws IOException {
        boolean loopback = InetAddress.getByName(address).isLoopbackAddress();
        if (!loopback && tokens == null) {
            throw new Mistake("call records are private, so listening on " + address + " needs --tokens FILE");
        }
        if ((certificate == null) != (key == null) || (clientAuthority != null && certificate == null)) {
            throw new Mistake("TLS needs both --tls-cert and --tls-key");
        }
        if (!loopback && certificate == null) {
            terminal.say("Warning: without --tls-cert, tokens and call records cross the network in the clear.");
        }
        return new ListenerAccess(
                address,
                tokens == null
                        ? Tokens.NONE
                        : Tokens.read(tokens.toString(), SavedText.decode(Files.readAllBytes(tokens))),
                certificate == null || key == null ? null : Pem.checkedIdentity(certificate, key),
                clientAuthority == null ? null : Pem.authority(clientAuthority));
    }

    private Server.@Nullable KafkaOptions kafka() throws IOException {
        if (kafka.bootstrap.isEmpty()) {
            if (!cluster.isEmpty()) {
                throw new Mistake("--cluster needs --kafka");
            }
            return null;
        }
        String name = KafkaFlags.checkName("--cluster", cluster.isEmpty() ? "offhook" : cluster);
        return new Server.KafkaOptions(
                kafka.kafka(),
                kafka.topic,
                cluster,
                partitions,
                publishPrefix.isEmpty() ? name : KafkaFlags.checkName("--publish-prefix", publishPrefix));
    }
}
