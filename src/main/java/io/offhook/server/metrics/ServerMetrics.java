package io.offhook.server.metrics;

import static java.util.Objects.requireNonNull;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.Timer;
import io.micrometer.core.instrument.binder.jvm.JvmGcMetrics;
import io.micrometer.core.instrument.binder.jvm.JvmMemoryMetrics;
import io.micrometer.core.instrument.binder.jvm.JvmThreadMetrics;
import io.micrometer.core.instrument.binder.system.FileDescriptorMetrics;
import io.micrometer.core.instrument.binder.system.ProcessorMetrics;
import io.micrometer.core.instrument.binder.system.UptimeMetrics;
import io.micrometer.core.instrument.config.MeterFilter;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import io.offhook.core.suspense.ShardCounters;
import io.offhook.input.chunk.Feed;
import io.offhook.input.record.Outcome;
import io.offhook.input.tap.PassedOver;
import io.offhook.runtime.disk.DataDirectory;
import io.offhook.runtime.node.CoreHost;
import io.offhook.runtime.node.Telemetry;
import io.offhook.runtime.node.Verticles;
import io.vertx.core.Vertx;
import io.vertx.micrometer.Label;
import io.vertx.micrometer.MetricsDomain;
import io.vertx.micrometer.MicrometerMetricsFactory;
import io.vertx.micrometer.MicrometerMetricsOptions;
import java.io.File;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.BooleanSupplier;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Offhook's metrics. Counters move once a batch; all that can be read from the books is read when scraped. */
public final class ServerMetrics implements Telemetry, AutoCloseable {
    public static final String MEDIA_TYPE = "text/plain; version=0.0.4; charset=utf-8";

    private static final Duration[] LATENCIES = LongStream.of(
                    500, 1000, 2500, 5000, 10_000, 25_000, 50_000, 100_000, 250_000, 1_000_000, 5_000_000)
            .mapToObj(micros -> Duration.ofNanos(micros * 1000))
            .toArray(Duration[]::new);

    private final PrometheusMeterRegistry registry = newRegistry();
    private final Counter[][] records = new Counter[Feed.values().length][Outcome.values().length];
    private final Counter[] refused = new Counter[Feed.values().length];
    private final Map<Feed, Counter> droppedDatagrams = new EnumMap<>(Feed.class);
    private final Map<PassedOver, Counter> passedOver = new EnumMap<>(PassedOver.class);
    private final Counter accessSeconds = Counter.builder("offhook.access.seconds")
            .description("Access time put on the ledger by this process")
            .register(registry);
    private final Counter pausedSeconds = Counter.builder("offhook.backpressure.seconds")
            .description("Time for which the feeds were held back")
            .register(registry);
    private final Timer forces =
            latency("offhook.journal.force", "Time to write and force one group of journal entries");
    private final Timer acknowledgements =
            latency("offhook.acknowledgement", "Time from a batch's arrival until it may be acknowledged");
    private final JvmGcMetrics collections = new JvmGcMetrics();
    private final List<Supplier<List<String>>> warnings = new CopyOnWriteArrayList<>();
    private final List<LongSupplier> kafkaLags = new CopyOnWriteArrayList<>();
    private final List<BooleanSupplier> kafkaChecks = new CopyOnWriteArrayList<>();
    private @Nullable BookGauges books;

    public ServerMetrics() {
        for (Feed feed : Feed.values()) {
            if (feed != Feed.FILE) {
                refused[feed.ordinal()] = Counter.builder("offhook.refused.streams")
                        .description("Connections, bodies, files and messages refused whole")
                        .tag("feed", feed.toString())
                        .register(registry);
            }
            for (Outcome outcome : Outcome.values()) {
                records[feed.ordinal()][outcome.ordinal()] = Counter.builder("offhook.records")
                        .description("Records settled by this process; a recycled one is settled again")
                        .tags("feed", feed.toString(), "outcome", outcome.toString())
                        .register(registry);
            }
        }
        for (Feed feed : List.of(Feed.HEP, Feed.RADIUS)) {
            droppedDatagrams.put(
                    feed,
                    Counter.builder("offhook.dropped.datagrams")
                            .description(
                                    "Datagrams that reached this machine, and that the kernel or the server had no room for")
                            .tag("feed", feed.toString())
                            .register(registry));
        }
        for (PassedOver kind : PassedOver.values()) {
            passedOver.put(
                    kind,
                    Counter.builder("offhook.passed.over.packets")
                            .description("Captured packets that held no record")
                            .tag("kind", kind.toString())
                            .register(registry));
        }
        List.of(
                        new JvmMemoryMetrics(),
                        collections,
                        new JvmThreadMetrics(),
                        new ProcessorMetrics(),
                        new UptimeMetrics(),
                        new FileDescriptorMetrics())
                .forEach(binder -> binder.bindTo(registry));
    }

    /** Leaves out two meters that break Prometheus's naming rules. The process's CPU use is there without them. */
    private static PrometheusMeterRegistry newRegistry() {
        PrometheusMeterRegistry registry = new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
        registry.config()
                .meterFilter(MeterFilter.deny(id ->
                        id.getName().equals("system.cpu.count") || id.getName().equals("process.cpu.time")));
        return registry;
    }

    private Timer latency(String name, String description) {
        return Timer.builder(name)
                .description(description)
                .serviceLevelObjectives(LATENCIES)
                .register(registry);
    }

    /** Starts Vert.x with its own metrics. Only status codes label them, since clients choose methods and paths. */
    public Vertx startVertx() {
        MicrometerMetricsOptions metrics = new MicrometerMetricsOptions()
                .setEnabled(true)
                .setLabels(EnumSet.of(Label.HTTP_CODE))
                .addDisabledMetricsCategory(MetricsDomain.NAMED_POOLS)
                .addDisabledMetricsCategory(MetricsDomain.EVENT_BUS);
        return Vertx.builder()
                .with(Verticles.options().setMetricsOptions(metrics))
                .withMetrics(new MicrometerMetricsFactory(registry))
                .build();
    }

    public void watch(CoreHost host, Path data) {
        books = new BookGauges(registry, host);
        warnings.add(host::warnings);
        gauge(
                "offhook.ready",
                "1 while records are being taken",
                () -> host.problem().isEmpty() ? 1 : 0);
        gauge(
                "offhook.warnings",
                "How many warnings /health/ready lists",
                () -> warnings().size());
        gauge(
                "offhook.backpressure.active",
                "1 while the feeds are held back",
                () -> host.backpressure().isFull() ? 1 : 0);
        gauge(
                "offhook.journal.size.bytes",
                "Size of the journal's files",
                () -> size(DataDirectory.journal(data).toFile()));
        gauge(
                "offhook.disk.free.bytes",
                "Free space where the data directory is",
                () -> data.toFile().getUsableSpace());
        gauge(
                "offhook.disk.size.bytes",
                "Size of the volume that holds the data directory",
                () -> data.toFile().getTotalSpace());
        gauge(
                "offhook.kafka.lag.records",
                "Kafka messages not yet applied, by the node or by its whole cluster",
                () -> kafkaLags.stream().mapToLong(LongSupplier::getAsLong).sum());
        gauge(
                "offhook.kafka.down",
                "1 while Kafka is configured and cannot be reached",
                () -> kafkaChecks.stream().allMatch(BooleanSupplier::getAsBoolean) ? 0 : 1);
    }

    public void watchKafka(BooleanSupplier reachable, LongSupplier lag, Supplier<List<String>> trouble) {
        warnings.add(trouble);
        kafkaChecks.add(reachable);
        kafkaLags.add(lag);
    }

    /** Trouble that does not stop records. */
    public List<String> warnings() {
        Stream<String> kafka = kafkaChecks.stream().allMatch(BooleanSupplier::getAsBoolean)
                ? Stream.of()
                : Stream.of("Kafka cannot be reached");
        return Stream.concat(kafka, warnings.stream().flatMap(each -> each.get().stream()))
                .toList();
    }

    private void gauge(String name, String description, Supplier<Number> value) {
        Gauge.builder(name, value).description(description).register(registry);
    }

    private static long size(File path) {
        File[] children = path.listFiles();
        return children == null
                ? path.length()
                : Arrays.stream(children).mapToLong(ServerMetrics::size).sum();
    }

    /** Blocks while the books are read. */
    public String scrape() {
        if (books != null) {
            books.refresh();
        }
        return registry.scrape();
    }

    @Override
    public void onApplied(ShardCounters activity) {
        for (Feed feed : Feed.values()) {
            for (Outcome outcome : Outcome.values()) {
                if (activity.records(feed, outcome) > 0) {
                    records[feed.ordinal()][outcome.ordinal()].increment((double) activity.records(feed, outcome));
                }
            }
        }
        activity.passedOver()
                .forEach((kind, packets) -> requireNonNull(passedOver.get(kind)).increment((double) packets));
        accessSeconds.increment(Math.max(0, activity.accessMs()) / 1000.0);
    }

    @Override
    public void onForced(long nanos) {
        forces.record(Duration.ofNanos(nanos));
    }

    @Override
    public void onAcknowledged(long nanos) {
        acknowledgements.record(Duration.ofNanos(nanos));
    }

    @Override
    public void onRefused(Feed feed) {
        refused[feed.ordinal()].increment();
    }

    @Override
    public void onDatagramsDropped(Feed feed, long datagrams) {
        requireNonNull(droppedDatagrams.get(feed)).increment((double) datagrams);
    }

    @Override
    public void onPaused(long nanos) {
        pausedSeconds.increment(nanos / 1e9);
    }

    @Override
    public void close() {
        collections.close();
        registry.close();
    }
}
