package io.offhook.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.joining;

import io.offhook.billing.Bill;
import io.offhook.billing.Charge;
import io.offhook.billing.UsageLine;
import io.offhook.call.Carrier;
import io.offhook.call.Hashing;
import io.offhook.call.Times;
import io.offhook.pipeline.Host;
import io.offhook.report.Books;
import io.offhook.report.Filter;
import io.offhook.report.Reports;
import io.offhook.report.Style;
import io.offhook.usage.Line;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.kafka.client.producer.KafkaProducer;
import io.vertx.kafka.client.producer.KafkaProducerRecord;
import java.time.YearMonth;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.function.BiConsumer;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Publishes usage lines and closed periods to two compacted topics. It keeps no state of its own: at each start it
 * reads the topics to see what is there, so it can stop, fail or move to another node at any moment.
 */
public final class UsagePublisher implements AutoCloseable {
    private static final Map<String, String> COMPACTED = Map.of("cleanup.policy", "compact");
    private static final long EVERY_MS = 2000;
    private static final int REST_PER_WORK = 20;

    private final Retrying thread = new Retrying("Kafka publisher");
    private final Vertx vertx;
    private final Kafka kafka;
    private final Host host;
    private final String usageTopic;
    private final String periodsTopic;
    private final BooleanSupplier isItsTurn;
    private final Set<String> closedPublished = new HashSet<>();
    /** A hash of each line as last published, by period and key. */
    private final Map<String, Map<String, Long>> published = new HashMap<>();

    private final List<Future<Void>> sending = new ArrayList<>();

    /**
     * @param isItsTurn true on one node at a time
     */
    public UsagePublisher(Vertx vertx, Kafka kafka, String prefix, Host host, BooleanSupplier isItsTurn) {
        this.vertx = vertx;
        this.kafka = kafka;
        this.host = host;
        this.usageTopic = prefix + ".usage";
        this.periodsTopic = prefix + ".periods";
        this.isItsTurn = isItsTurn;
    }

    public void start() {
        thread.start(() -> {
            if (isItsTurn.getAsBoolean() && host.problem().isEmpty()) {
                catchUp();
                publishWhileItsTurn();
            }
        });
    }

    private void catchUp() {
        closedPublished.clear();
        published.clear();
        sending.clear();
        read(periodsTopic, (key, value) -> closedPublished.add(key));
        read(usageTopic, (key, value) -> {
            String period = key.split("\\|", 2)[0];
            if (!closedPublished.contains(period)) {
                published
                        .computeIfAbsent(period, any -> new HashMap<>())
                        .compute(key, (same, before) -> value.isEmpty() ? null : Hashing.high(value));
            }
        });
    }

    private void read(String topic, BiConsumer<String, String> consumer) {
        try (Admin admin = kafka.newAdmin();
                KafkaConsumer<byte[], byte[]> reader = kafka.newReader()) {
            reader.assign(Kafka.partitions(Kafka.ensureTopic(admin, topic, 1, COMPACTED)));
            Kafka.readToEnd(reader, message -> consumer.accept(text(message.key()), text(message.value())));
        }
    }

    private static String text(byte @Nullable [] bytes) {
        return bytes == null ? "" : new String(bytes, UTF_8);
    }

    private void publishWhileItsTurn() {
        KafkaProducer<byte[], byte[]> producer = KafkaProducer.create(vertx, kafka.newProducer());
        // Each failure also fails its write, which is where it is handled.
        producer.exceptionHandler(failure -> {});
        try {
            long workMs;
            do {
                long startMs = System.currentTimeMillis();
                Books books = Books.open(host.books());
                SortedSet<YearMonth> periods = new TreeSet<>(books.periods(Filter.ALL));
                books.periods().closures().forEach(closure -> periods.add(closure.period()));
                periods.stream()
                        .filter(period -> !closedPublished.contains(period.toString()))
                        .forEach(period -> publish(producer, books, period));
                workMs = System.currentTimeMillis() - startMs;
            } while (thread.rest(Math.min(Times.MINUTE_MS, Math.max(EVERY_MS, workMs * REST_PER_WORK)))
                    && isItsTurn.getAsBoolean());
        } finally {
            producer.close(1000).await();
        }
    }

    private void publish(KafkaProducer<byte[], byte[]> producer, Books books, YearMonth period) {
        boolean closed = books.periods().isClosed(period);
        List<Bill> bills = books.bills(period, Filter.ALL, closed);
        List<UsageLine> lines = Books.lines(bills, Filter.ALL);
        List<String> objects = Style.jsonObjects(Reports.usage(lines::forEach));
        Map<String, Long> before = published.getOrDefault(period.toString(), Map.of());
        Map<String, Long> now = new HashMap<>();
        for (int i = 0; i < lines.size(); i++) {
            String key = key(lines.get(i));
            now.put(key, Hashing.high(objects.get(i)));
            if (!Objects.equals(now.get(key), before.get(key))) {
                send(producer, usageTopic, key, objects.get(i));
            }
        }
        before.keySet().stream()
                .filter(key -> !now.containsKey(key))
                .forEach(key -> send(producer, usageTopic, key, null));
        awaitSent();
        published.put(period.toString(), now);
        if (closed
                && books.offices(period, Filter.ALL).stream()
                        .allMatch(office -> books.biller().isFrozen(period, office))) {
            publishClosed(producer, period, bills, lines);
        }
    }

    /** The period's own message comes last, and says that its bills are all there. */
    private void publishClosed(
            KafkaProducer<byte[], byte[]> producer, YearMonth period, List<Bill> bills, List<UsageLine> lines) {
        int count = 0;
        for (Bill bill : bills) {
            for (List<UsageLine> own : bill.lines().stream()
                    .collect(groupingBy(usage -> usage.line().carrier()))
                    .values()) {
                int carrier = own.get(0).line().carrier();
                List<Charge> charges = bill.charges().stream()
                        .filter(charge -> charge.carrier() == carrier)
                        .toList();
                send(
                        producer,
                        periodsTopic,
                        period + "|" + Carrier.label(carrier) + "|" + own.get(0).endOffice(),
                        "{\"usage\":" + Style.jsonObjects(Reports.usage(own::forEach)) + ",\"charges\":"
                                + Style.jsonObjects(Reports.charges(charges::forEach)) + "}");
                count++;
            }
        }
        awaitSent();
        long minutes =
                lines.stream().mapToLong(usage -> usage.share().minutes()).sum();
        send(
                producer,
                periodsTopic,
                period.toString(),
                "{\"period\":\"%s\",\"status\":\"closed\",\"bills\":%d,\"minutes\":%d}"
                        .formatted(period, count, minutes));
        awaitSent();
        closedPublished.add(period.toString());
        published.remove(period.toString());
    }

    private static String key(UsageLine usage) {
        Line line = usage.line();
        return Stream.of(
                        usage.period(),
                        Carrier.label(line.carrier()),
                        usage.endOffice(),
                        line.trunkGroup(),
                        line.direction(),
                        line.traffic(),
                        line.detail(),
                        usage.usagePeriod(),
                        usage.basis())
                .map(Object::toString)
                .collect(joining("|"));
    }

    private void send(KafkaProducer<byte[], byte[]> producer, String topic, String key, @Nullable String value) {
        sending.add(producer.write(
                KafkaProducerRecord.create(topic, key.getBytes(UTF_8), value == null ? null : value.getBytes(UTF_8))));
    }

    private void awaitSent() {
        Future.all(List.copyOf(sending)).await();
        sending.clear();
    }

    @Override
    public void close() {
        thread.close();
    }
}
