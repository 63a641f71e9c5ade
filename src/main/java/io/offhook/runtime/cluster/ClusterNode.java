package io.offhook.runtime.cluster;

import static java.util.Objects.requireNonNull;

import io.offhook.config.Configuration;
import io.offhook.core.entry.CorrectionStep;
import io.offhook.core.entry.Entry;
import io.offhook.core.entry.EntryCodec;
import io.offhook.core.entry.EntrySource;
import io.offhook.core.state.Generation;
import io.offhook.core.state.Generations;
import io.offhook.core.state.SharedState;
import io.offhook.model.call.Times;
import io.offhook.runtime.disk.DataDirectory;
import io.offhook.runtime.kafka.Kafka;
import io.offhook.runtime.kafka.KafkaWatch;
import io.offhook.runtime.kafka.RetryingThread;
import io.offhook.runtime.node.Backpressure;
import io.offhook.runtime.node.CoreHost;
import io.offhook.runtime.node.NotReady;
import io.offhook.runtime.node.Telemetry;
import io.offhook.runtime.node.Ticker;
import io.offhook.store.Store;
import io.offhook.text.Mistake;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BooleanSupplier;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.Topology;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Hosts the core across machines. A record is safe once Kafka has it; Kafka Streams does the rest. */
public final class ClusterNode implements CoreHost {
    private static final Logger LOG = LoggerFactory.getLogger(ClusterNode.class);
    private static final long MOST_BYTES_IN_FLIGHT = 8 << 20;
    private static final long COMMAND_WAIT_MS = 180_000;
    private static final long LONGEST_CUT_MS = 10 * Times.MINUTE_MS;
    private static final long ROUND_MS = 50;

    /**
     * @param partitions how many a new cluster gets
     */
    public record Membership(Kafka kafka, String name, String feedTopic, int partitions) {}

    private final Membership membership;
    private final DataDirectory data;
    private final Telemetry telemetry;
    private final TopicsUpgrade upgrade;
    private final Backpressure backpressure;
    private final KafkaWatch watch;
    private final ClusterStoreCopy view;

    /** Following the circuits costs intake some speed, so it starts only when someone asks for them. */
    private final AtomicReference<@Nullable ClusterStoreCopy> circuits = new AtomicReference<>();

    private final FeedTopic feed;
    private final RetryingThread feedKeeper = new RetryingThread("check of the input topic");
    private final RetryingThread keeper = new RetryingThread("cluster keeper");

    private final Map<Integer, Boolean> needsTicks = new ConcurrentHashMap<>();

    private volatile Configuration own;
    private volatile Configuration configuration;
    private volatile @Nullable Joined joined;
    private volatile boolean ready;

    private record Joined(Topics topics, JournalProducer journal, KafkaStreams streams) {}

    public ClusterNode(
            Membership membership,
            DataDirectory data,
            Configuration configuration,
            Telemetry telemetry,
            TopicsUpgrade upgrade)
            throws IOException {
        if (Files.exists(data.journal())) {
            throw new Mistake(
                    data.root()
                            + " holds a single node's history: move that into the cluster with 'offhook migrate', and give this node a new --data");
        }
        this.membership = membership;
        this.data = data;
        this.upgrade = upgrade;
        this.telemetry = telemetry;
        this.own = configuration;
        this.configuration = configuration;
        this.backpressure = new Backpressure(MOST_BYTES_IN_FLIGHT, telemetry);
        this.watch = new KafkaWatch(
                membership.kafka(),
                List.of(membership.feedTopic(), Topics.journal(membership.name())),
                Topics.changelogs(membership.name()),
                admin -> KafkaWatch.committed(admin, membership.name()));
        this.feed = new FeedTopic(membership);
        this.view = new ClusterStoreCopy(data.root().resolve("view"));
    }

    public KafkaWatch watch() {
        return watch;
    }

    /** Whether this node hosts partition 0, which makes it the one to publish. */
    public boolean isFirst() {
        return needsTicks.containsKey(0);
    }

    /** Joins the cluster, and returns when ready. It waits for as long as Kafka is away. */
    public void start() {
        watch.start();
        ClusterSetUp setUp = new ClusterSetUp(membership, feed, keeper, upgrade);
        Topics topics = setUp.ensureTopics(own.settings());
        view.follow(membership.kafka(), topics, Topics.BOOKS);
        waitUntil(view::isCaughtUp, Long.MAX_VALUE);
        waitUntil(() -> setUp.upgrade(topics, data, view), Long.MAX_VALUE);
        JournalProducer journal = new JournalProducer(membership.kafka(), topics);
        if (!isConfigured(topics)) {
            setUp.configureFirst(topics, journal, own);
        }
        refresh();
        List<Entry.Loss> losses = setUp.restoreOffsets(topics, view);
        CommitPace pace = new CommitPace();
        Topology topology = ClusterStreams.topology(
                topics,
                membership.feedTopic(),
                () -> new ShardProcessor(topics.partitions(), telemetry, needsTicks, data.scratch(), pace, upgrade),
                () -> new FeedProcessor(topics.partitions(), this::configuration, feed::cursor, pace));
        Joined member = new Joined(
                topics,
                journal,
                ClusterStreams.create(
                        topology, membership.kafka(), topics, data.root().resolve("streams")));
        joined = member;
        member.streams().start();
        waitUntil(() -> isConfigured(topics), Long.MAX_VALUE);
        refresh();
        ready = true;
        warnings().forEach(LOG::warn);
        losses.forEach(this::report);
        startKeepers();
    }

    private void startKeepers() {
        feedKeeper.start(() -> {
            try (Admin admin = membership.kafka().newAdmin()) {
                do {
                    feed.ensure(admin).ifPresent(this::report);
                } while (feedKeeper.rest(1000));
            }
        });
        Ticker ticker = new Ticker();
        keeper.start(() -> {
            do {
                refresh();
                abandonForsakenCorrection();
                // While the feed's topic is not being read, its circuits only seem quiet.
                if (problem().isEmpty()
                        && watch.waits().stream()
                                .noneMatch(wait -> wait.partition().topic().equals(membership.feedTopic()))) {
                    ticker.tick(this, needsTicks.containsValue(true));
                }
            } while (keeper.rest(2 * ROUND_MS));
        });
    }

    /** Its node has gone, and until it ends every shard holds back all that comes. */
    private void abandonForsakenCorrection() {
        Generations generations = SharedState.read(view).generations();
        if (isFirst() && generations.isCut() && System.currentTimeMillis() - generations.cutMs() > LONGEST_CUT_MS) {
            command(new Entry.Correct(new CorrectionStep.End(generations.token())));
        }
    }

    private void report(Entry.Loss loss) {
        LOG.warn("{}: {}", loss.source(), loss.message());
        CompletableFuture<Boolean> unused = requireNonNull(joined).journal().send(0, JournalMessage.Apply.of(loss));
    }

    private boolean isConfigured(Topics topics) {
        return view.inEveryPartition(SharedState.KEY).size() == topics.partitions();
    }

    private void refresh() {
        SharedState.read(view).current(view).ifPresent(current -> configuration = current);
    }

    @Override
    public CompletableFuture<Integer> submit(Entry entry) {
        Optional<String> problem = problem();
        if (problem.isPresent()) {
            return CompletableFuture.failedFuture(new NotReady(problem.get()));
        }
        Backpressure.Weight weight = backpressure.add(entry);
        return requireNonNull(joined)
                .journal()
                .submit(entry, this::configuration, () -> SharedState.read(store()))
                .whenComplete((count, failure) -> backpressure.remove(weight));
    }

    @Override
    public void command(Entry entry) {
        EntryCodec.requireFits(entry);
        problem().ifPresent(why -> {
            throw new NotReady(why);
        });
        Joined member = requireNonNull(joined);
        long id = ThreadLocalRandom.current().nextLong(1, Long.MAX_VALUE);
        member.journal()
                .send(0, new JournalMessage.Apply(entry, id, true))
                .orTimeout(COMMAND_WAIT_MS, TimeUnit.MILLISECONDS)
                .join();
        waitUntil(
                () -> view.inEveryPartition(ShardProcessor.APPLIED).stream()
                                .filter(stored -> ShardProcessor.applied(stored).contains(id))
                                .count()
                        == member.topics().partitions(),
                COMMAND_WAIT_MS);
        if (entry instanceof Entry.Recycle) {
            // Recycled records may have moved to other partitions. A command that follows is behind them there.
            command(new Entry.Recycled(List.of(), Entry.Terms.USUAL));
        }
        refresh();
    }

    @Override
    public CompletableFuture<?> enqueue(Entry entry) {
        EntryCodec.requireFits(entry);
        return requireNonNull(joined)
                .journal()
                .send(0, new JournalMessage.Apply(entry, JournalMessage.NO_COMMAND, true));
    }

    @Override
    public void onConfigurationRead(Configuration read) {
        own = read;
    }

    @Override
    public Backpressure backpressure() {
        return backpressure;
    }

    @Override
    public Store store() {
        if (!ready) {
            throw new NotReady(problem().orElse(""));
        }
        return Generation.inForce(view);
    }

    @Override
    public Store held() {
        Generations generations = SharedState.read(store()).generations();
        ClusterStoreCopy copy = followCircuits();
        waitUntil(copy::isCaughtUp, Times.MINUTE_MS);
        return Generation.inForce(copy, generations);
    }

    private ClusterStoreCopy followCircuits() {
        synchronized (circuits) {
            if (circuits.get() == null) {
                try {
                    circuits.set(new ClusterStoreCopy(data.root().resolve("circuits")));
                } catch (IOException failed) {
                    throw new UncheckedIOException(failed);
                }
                requireNonNull(circuits.get())
                        .follow(membership.kafka(), requireNonNull(joined).topics(), Topics.CIRCUITS);
            }
            return requireNonNull(circuits.get());
        }
    }

    @Override
    public Path scratch() {
        return data.scratch();
    }

    @Override
    public Configuration configuration() {
        return configuration;
    }

    @Override
    public Optional<String> problem() {
        if (!watch.isReachable()) {
            return Optional.of("Kafka cannot be reached at " + membership.kafka());
        }
        if (!ready) {
            return Optional.of("this node has not joined the cluster yet, or is leaving it");
        }
        return watch.waits().stream()
                .filter(wait -> wait.ms() >= configuration.settings().stallMs())
                .findFirst()
                .map(wait -> "the cluster has not got past offset " + wait.offset() + " of " + wait.partition()
                        + " for " + wait.ms() / 1000 + " s: read the nodes' logs");
    }

    @Override
    public List<String> warnings() {
        Joined member = joined;
        List<String> warnings = new ArrayList<>();
        if (ready && !own.fingerprint().equals(configuration.fingerprint())) {
            warnings.add(
                    "this node's configuration differs from the cluster's, which it uses instead: copy the cluster's files here, or apply these to all, then run 'offhook reload'");
        }
        if (ready && member != null && !member.streams().state().isRunningOrRebalancing()) {
            warnings.add("this node takes records but no longer applies them: restart it");
        }
        return warnings;
    }

    @Override
    public EntrySource entries() {
        return new TopicEntries(membership.kafka(), requireNonNull(joined).topics(), upgrade);
    }

    @Override
    public Path backUp() {
        throw new Mistake("a cluster keeps its data in Kafka: back up its topics");
    }

    private void waitUntil(BooleanSupplier done, long patienceMs) {
        for (long waitedMs = 0; !done.getAsBoolean(); waitedMs += ROUND_MS) {
            if (waitedMs > patienceMs || !keeper.rest(ROUND_MS)) {
                throw new NotReady("not every partition has answered yet; what was sent will still take effect");
            }
        }
    }

    @Override
    public void close() {
        ready = false;
        keeper.close();
        feedKeeper.close();

        Joined member = joined;
        if (member != null) {
            member.journal().close();
            member.streams()
                    .close(org.apache.kafka.streams.CloseOptions.timeout(Duration.ofSeconds(20))
                            .withGroupMembershipOperation(
                                    org.apache.kafka.streams.CloseOptions.GroupMembershipOperation.LEAVE_GROUP));
        }
        watch.close();
        view.close();
        Optional.ofNullable(circuits.get()).ifPresent(ClusterStoreCopy::close);
    }
}
