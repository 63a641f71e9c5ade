package io.offhook.server;

import io.offhook.config.Configuration;
import io.offhook.model.network.Addresses;
import io.offhook.runtime.cluster.ClusterNode;
import io.offhook.runtime.disk.DataDirectory;
import io.offhook.runtime.feed.HepFeed;
import io.offhook.runtime.feed.ListenerAccess;
import io.offhook.runtime.feed.RadiusClients;
import io.offhook.runtime.feed.RadiusFeed;
import io.offhook.runtime.feed.SpoolFeed;
import io.offhook.runtime.feed.TcpFeed;
import io.offhook.runtime.kafka.Kafka;
import io.offhook.runtime.kafka.KafkaFeed;
import io.offhook.runtime.kafka.KafkaWatch;
import io.offhook.runtime.kafka.UsagePublisher;
import io.offhook.runtime.node.CoreHost;
import io.offhook.runtime.node.NotReady;
import io.offhook.runtime.node.SingleNode;
import io.offhook.runtime.node.Verticles;
import io.offhook.server.admin.Sealer;
import io.offhook.server.api.ApiVerticle;
import io.offhook.server.metrics.ServerMetrics;
import io.offhook.text.Labels;
import io.offhook.text.Mistake;
import io.offhook.text.SavedText;
import io.offhook.text.Unavailable;
import io.offhook.upgrade.Upgrade;
import io.vertx.core.Deployable;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import java.io.IOException;
import java.net.BindException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Deque;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentLinkedDeque;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Wires a whole server, top to bottom, and takes it down in the opposite order. */
public final class Server implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Server.class);
    private static final int MOST_PORT_TRIES = 10;

    /**
     * @param cluster empty for a single node
     * @param publishPrefix what the names of the usage and periods topics start with
     */
    public record KafkaOptions(Kafka kafka, String topic, String cluster, int partitions, String publishPrefix) {}

    /** A listener with no port is off. */
    public record SwitchFeeds(
            @Nullable Integer hepPort,
            Addresses hepSenders,
            @Nullable Integer radiusPort,
            @Nullable Path radiusClients) {
        public static final SwitchFeeds NONE = new SwitchFeeds(null, Addresses.NONE, null, null);
    }

    /** A port of 0 takes any free one. */
    public record Options(
            Path configuration,
            Path data,
            ListenerAccess access,
            int httpPort,
            int tcpPort,
            int shards,
            @Nullable Path spool,
            @Nullable KafkaOptions kafka,
            Set<Long> skippedEntries,
            SwitchFeeds switchFeeds) {
        public Options(
                Path configuration,
                Path data,
                ListenerAccess access,
                int httpPort,
                int tcpPort,
                int shards,
                @Nullable Path spool,
                @Nullable KafkaOptions kafka,
                Set<Long> skippedEntries) {
            this(
                    configuration,
                    data,
                    access,
                    httpPort,
                    tcpPort,
                    shards,
                    spool,
                    kafka,
                    skippedEntries,
                    SwitchFeeds.NONE);
        }

        public static Options local(Path configuration, Path data, int httpPort, int tcpPort) {
            return new Options(
                    configuration,
                    data,
                    ListenerAccess.LOOPBACK,
                    httpPort,
                    tcpPort,
                    Verticles.defaultShards(),
                    null,
                    null,
                    Set.of());
        }
    }

    private final Options options;
    private final Deque<AutoCloseable> started = new ConcurrentLinkedDeque<>();
    private int httpPort;
    private int tcpPort;
    private String switchPorts = "";

    public Server(Options options) {
        this.options = options;
    }

    /** Returns when ready. During recovery health and metrics answer, and the feeds say why they take nothing. */
    public void start() throws IOException, InterruptedException {
        Configuration configuration =
                Configuration.read(options.configuration(), warning -> LOG.warn("{}", Labels.printable(warning)));
        DataDirectory data = own(DataDirectory.open(options.data()));
        ServerMetrics metrics = own(new ServerMetrics());
        Vertx vertx = metrics.startVertx();
        started.push(() -> vertx.close().await());
        KafkaOptions kafka = options.kafka();
        CoreHost host = own(
                kafka == null || kafka.cluster().isEmpty()
                        ? new SingleNode(vertx, data, configuration, options.shards(), metrics, new Upgrade())
                        : new ClusterNode(
                                new ClusterNode.Membership(
                                        kafka.kafka(), kafka.cluster(), kafka.topic(), kafka.partitions()),
                                data,
                                configuration,
                                metrics,
                                new Upgrade()));
        metrics.watch(host, options.data());

        Sealer sealer = own(new Sealer(host));
        ApiVerticle api =
                new ApiVerticle(host, sealer, metrics, options.access(), options.configuration(), options.httpPort());
        TcpFeed tcp = new TcpFeed(host, metrics, options.access(), options.tcpPort());
        listen(vertx, tcp, "--tcp-port", options.tcpPort());
        listen(vertx, api, "--http-port", options.httpPort());
        httpPort = api.port();
        tcpPort = tcp.port();

        if (host instanceof ClusterNode cluster && kafka != null) {
            metrics.watchKafka(cluster.watch()::isReachable, cluster.watch()::lag, cluster.watch()::warnings);
            cluster.start();
            own(new UsagePublisher(vertx, kafka.kafka(), kafka.publishPrefix(), host, cluster::isFirst))
                    .start();
        } else if (host instanceof SingleNode node) {
            node.start(options.skippedEntries());
            if (kafka != null) {
                startKafka(vertx, kafka, node, metrics);
            }
        }
        sealer.start();
        startSwitchFeeds(vertx, host, metrics);
        api.onFeedsListening();
        if (options.spool() != null) {
            own(new SpoolFeed(host, metrics, options.spool())).start();
        }
    }

    private void startSwitchFeeds(Vertx vertx, CoreHost host, ServerMetrics metrics) throws IOException {
        SwitchFeeds feeds = options.switchFeeds();
        if (feeds.hepPort() != null) {
            HepFeed hep = startHep(vertx, host, metrics, feeds.hepPort());
            switchPorts += ", HEP port " + hep.port();
        }
        if (feeds.radiusPort() != null && feeds.radiusClients() != null) {
            RadiusClients clients = RadiusClients.read(
                    feeds.radiusClients().toString(),
                    SavedText.decode(Files.readAllBytes(feeds.radiusClients())),
                    Configuration.read(options.configuration()).mappings());
            RadiusFeed radius =
                    new RadiusFeed(host, metrics, clients, options.access().address(), feeds.radiusPort());
            listen(vertx, radius, "--radius-port", feeds.radiusPort());
            switchPorts += ", RADIUS port " + radius.port();
        }
    }

    /** HEP needs one number on both UDP and TCP. Asked for any port, the system picks one that is free for UDP alone. */
    private HepFeed startHep(Vertx vertx, CoreHost host, ServerMetrics metrics, int port) throws IOException {
        for (int triesLeft = port == 0 ? MOST_PORT_TRIES : 1; ; triesLeft--) {
            HepFeed hep = new HepFeed(
                    host,
                    metrics,
                    options.switchFeeds().hepSenders(),
                    options.access().address(),
                    port,
                    options.data());
            try {
                listen(vertx, hep, "--hep-port", port);
                return hep;
            } catch (Unavailable taken) {
                if (triesLeft == 1) {
                    throw taken;
                }
            }
        }
    }

    /** The other ports that it listens on, in words. */
    public String switchPorts() {
        return switchPorts;
    }

    private void startKafka(Vertx vertx, KafkaOptions kafka, SingleNode node, ServerMetrics metrics) {
        KafkaFeed feed = new KafkaFeed(kafka.kafka(), kafka.topic(), node, metrics);
        KafkaWatch watch = own(new KafkaWatch(
                kafka.kafka(),
                List.of(kafka.topic()),
                UsagePublisher.topics(kafka.publishPrefix()),
                admin -> feed.safeOffsets()));
        watch.start();
        metrics.watchKafka(watch::isReachable, watch::lag, watch::warnings);
        own(new UsagePublisher(vertx, kafka.kafka(), kafka.publishPrefix(), node, () -> true))
                .start();
        own(feed).start();
    }

    private void listen(Vertx vertx, Deployable verticle, String option, int port) {
        String deployment = vertx.deployVerticle(verticle)
                .recover(failure -> Future.failedFuture(
                        failure instanceof BindException
                                ? new Unavailable(
                                        "cannot listen on " + options.access().address() + ":" + port + " ("
                                                + failure.getMessage() + "): choose another " + option)
                                : new Mistake("cannot listen: " + NotReady.describe(failure))))
                .await();
        started.push(() -> vertx.undeploy(deployment).await());
    }

    private <T extends AutoCloseable> T own(T part) {
        started.push(part);
        return part;
    }

    public int httpPort() {
        return httpPort;
    }

    public int tcpPort() {
        return tcpPort;
    }

    /** The feeds stop first and get their last acknowledgements; then the host drains. */
    @Override
    public synchronized void close() {
        boolean serving = httpPort != 0 && !started.isEmpty();
        if (serving) {
            LOG.info("Stopping");
        }
        for (AutoCloseable part = started.poll(); part != null; part = started.poll()) {
            try {
                part.close();
            } catch (Exception failed) {
                LOG.warn("While stopping: {}", NotReady.describe(failed));
            }
        }
        if (serving) {
            LOG.info("Stopped");
        }
    }
}
