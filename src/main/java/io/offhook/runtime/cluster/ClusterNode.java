package io.offhook.runtime.cluster;

import static java.util.Objects.requireNonNull;

import io.offhook.config.Configuration;
import io.offhook.core.shard.Batch;
import io.offhook.core.shard.Entry;
import io.offhook.core.shard.EntrySource;
import io.offhook.core.usage.SharedState;
import io.offhook.input.record.Buffers;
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
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.common.KafkaException;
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
    private static final long ROUND_MS = 50;

    /**
     * @param partitions how many a new cluster gets
     */
    public record Membership(Kafka kafka, String name, String feedTopic, int partitions) {}

    private final Membership membership;
    private final DataDirectory data;
    private final Telemetry telemetry;
    private final Backpressure backpressure;
    private final KafkaWatch watch;
    private final BooksView view;
    private final FeedTopic feed;
    private final RetryingThread feedKeeper = new RetryingThread("check of the input topic");
    private final RetryingThread keeper = new RetryingThread("cluster keeper");
    private final ExecutorService sender =
            Executors.newSingleThreadExecutor(task -> new Thread(task, "offhook-sender"));
    private final Map<Integer, Boolean> needsTicks = new ConcurrentHashMap<>();
    /** What was queued before a failure must not be sent after it, or a stream would have a hole. */
    private final AtomicLong failures = new AtomicLong();

    private volatile Configuration own;
    private volatile Configuration configuration;
    private volatile @Nullable Joined joined;
    private volatile boolean ready;

    private record Joined(
            Topics topics, KafkaProducer<byte[], byte[]> producer, KafkaStreams streams, PartitionSplitter splitter) {}

    public ClusterNode(Membership membership, DataDirectory data, Configuration configuration, Telemetry telemetry)
            throws IOException {
        if (Files.exists(data.journal())) {
            throw new Mistake(
                    data.root()
                            + " holds a single node's history: move that into the cluster with 'offhook migrate', and give this node a new --data");
        }
        this.membership = membership;
        this.data = data;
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
        this.view = new BooksView(data.root().resolve("view"));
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
        Topics topics = untilKafkaAnswers(this::ensureTopics);
        view.follow(membership.kafka(), topics);
        waitUntil(view::isCaughtUp, Long.MAX_VALUE);
        KafkaProducer<byte[], byte[]> producer = membership.kafka().newPatientProducer();
        if (!isConfigured(topics)) {
            untilKafkaAnswers(() -> configureFirst(topics, producer));
        }
        refresh();
        List<Entry.Loss> losses = untilKafkaAnswers(() -> {
            try (Admin admin = membership.kafka().newAdmin()) {
                return feed.restoreOffsets(admin, view, topics);
            }
        });
        Topology topology = ClusterStreams.topology(
                topics,
                membership.feedTopic(),
                () -> new ShardProcessor(topics.partitions(), telemetry, needsTicks),
                () -> new FeedProcessor(topics.partitions(), this::configuration, feed::cursor));
        Joined member = new Joined(
                topics,
                producer,
                ClusterStreams.create(
                        topology, membership.kafka(), topics, data.root().resolve("streams")),
                new PartitionSplitter(topics.partitions()));
        joined = member;
        member.streams().start();
        waitUntil(() -> isConfigured(topics), Long.MAX_VALUE);
        refresh();
        ready = true;
        warnings().forEach(LOG::warn);
        losses.forEach(this::report);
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
                // While the feed's topic is not being read, its circuits only seem quiet.
                if (problem().isEmpty()
                        && watch.waits().stream()
                                .noneMatch(wait -> wait.partition().topic().equals(membership.feedTopic()))) {
                    ticker.tick(this, needsTicks.containsValue(true));
                }
            } while (keeper.rest(2 * ROUND_MS));
        });
    }

    private void report(Entry.Loss loss) {
        LOG.warn("{}: {}", loss.source(), loss.message());
        CompletableFuture<Boolean> unused = produce(requireNonNull(joined), 0, JournalMessage.Apply.of(loss));
    }

    private Topics ensureTopics() {
        try (Admin admin = membership.kafka().newAdmin()) {
            feed.ensure(admin);
            return Topics.ensure(admin, membership.name(), membership.partitions(), own.settings());
        }
    }

    /** Nodes may start together with different files. Whichever reached partition 0 first is given to all. */
    private JournalMessage configureFirst(Topics topics, KafkaProducer<byte[], byte[]> producer) {
        try (TopicEntries entries = new TopicEntries(membership.kafka(), topics)) {
            if (entries.isEmpty(0)) {
                Kafka.result(producer.send(topics.record(0, new JournalMessage.Initial(own.files()))));
            }
            JournalMessage first = JournalMessage.fromBytes(entries.firstFrom(0, 0)
                    .orElseThrow(() -> new NotReady("the journal topic cannot be read"))
                    .value());
            for (int partition = 1;
                    first instanceof JournalMessage.Initial && partition < topics.partitions();
                    partition++) {
                Kafka.result(producer.send(topics.record(partition, first)));
            }
            return first;
        }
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
        int weight = Backpressure.weight(entry);
        long failuresBefore = failures.get();
        backpressure.add(weight);
        return CompletableFuture.completedFuture(entry)
                .thenComposeAsync(
                        queued -> failures.get() == failuresBefore
                                ? send(queued)
                                : CompletableFuture.failedFuture(new NotReady("Kafka did not take earlier records")),
                        sender)
                .whenComplete((count, failure) -> backpressure.remove(weight));
    }

    /** A cursor is dropped: it could not be atomic with records in other partitions, so a source is simply read again. */
    private CompletableFuture<Integer> send(Entry entry) {
        Joined member = requireNonNull(joined);
        Map<Integer, Entry> byPartition = new TreeMap<>();
        int count = 0;
        if (entry instanceof Entry.Records records) {
            Batch batch = member.splitter().decode(records.chunk(), configuration);
            member.splitter()
                    .split(batch)
                    .forEach((partition, chunk) -> byPartition.put(partition, new Entry.Records(chunk, null)));
            count = batch.records();
        } else if (!(entry instanceof Entry.Cursor)) {
            IntStream.range(0, entry instanceof Entry.Tick ? member.topics().partitions() : 1)
                    .forEach(partition -> byPartition.put(partition, entry));
        }
        CompletableFuture<Integer> sent = CompletableFuture.completedFuture(count);
        for (Map.Entry<Integer, Entry> part : byPartition.entrySet()) {
            sent = sent.thenCombine(
                    produce(member, part.getKey(), JournalMessage.Apply.of(part.getValue())),
                    (records, done) -> records);
        }
        if (entry instanceof Entry.Records records) {
            Buffers.release(records.chunk().bytes());
        }
        return sent;
    }

    private CompletableFuture<Boolean> produce(Joined member, int partition, JournalMessage message) {
        CompletableFuture<Boolean> held = new CompletableFuture<>();
        var unused = member.producer().send(member.topics().record(partition, message), (where, failure) -> {
            if (failure == null) {
                held.complete(true);
            } else {
                failures.incrementAndGet();
                held.completeExceptionally(
                        new NotReady("Kafka did not take the records: " + NotReady.describe(failure)));
            }
        });
        return held;
    }

    @Override
    public void command(Entry entry) {
        problem().ifPresent(why -> {
            throw new NotReady(why);
        });
        Joined member = requireNonNull(joined);
        long id = ThreadLocalRandom.current().nextLong(1, Long.MAX_VALUE);
        CompletableFuture.completedFuture(new JournalMessage.Apply(entry, id, true))
                .thenComposeAsync(message -> produce(member, 0, message), sender)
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
    public void onConfigurationRead(Configuration read) {
        own = read;
    }

    @Override
    public Backpressure backpressure() {
        return backpressure;
    }

    @Override
    public Store books() {
        if (!ready) {
            throw new NotReady(problem().orElse(""));
        }
        return view;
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
        return new TopicEntries(membership.kafka(), requireNonNull(joined).topics());
    }

    @Override
    public Path backUp() {
        throw new Mistake("a cluster keeps its data in Kafka: back up its topics");
    }

    private <T> T untilKafkaAnswers(Supplier<T> attempt) {
        while (true) {
            try {
                return attempt.get();
            } catch (NotReady | KafkaException away) {
                LOG.warn("Waiting for Kafka: {}", NotReady.describe(away));
                if (!keeper.rest(1000)) {
                    throw away;
                }
            }
        }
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
        sender.shutdown();
        Joined member = joined;
        if (member != null) {
            member.producer().close(Duration.ofSeconds(10));
            sender.shutdownNow();
            member.streams()
                    .close(org.apache.kafka.streams.CloseOptions.timeout(Duration.ofSeconds(20))
                            .withGroupMembershipOperation(
                                    org.apache.kafka.streams.CloseOptions.GroupMembershipOperation.LEAVE_GROUP));
        }
        watch.close();
        view.close();
    }
}
