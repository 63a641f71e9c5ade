package io.offhook.runtime.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.offhook.core.billing.Bill;
import io.offhook.core.billing.Charge;
import io.offhook.core.billing.UsageLine;
import io.offhook.core.period.Periods;
import io.offhook.model.call.Carrier;
import io.offhook.model.call.Hashing;
import io.offhook.model.call.Times;
import io.offhook.report.bills.Reports;
import io.offhook.report.books.Books;
import io.offhook.report.books.Filter;
import io.offhook.report.table.Style;
import io.offhook.runtime.node.CoreHost;
import io.offhook.text.TypedValues;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.kafka.client.producer.KafkaProducer;
import io.vertx.kafka.client.producer.KafkaProducerRecord;
import java.io.UncheckedIOException;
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
import java.util.stream.Collectors;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Publishes usage lines and closed periods to two compacted topics. It keeps no state of its own: at each start it
 * reads the topics to see what is there, so it can stop, fail or move to another node at any moment.
 */
public final class UsagePublisher implements AutoCloseable {
    private static final ObjectMapper JSON = new ObjectMapper();

    private static final Map<String, String> COMPACTED = Map.of("cleanup.policy", "compact");
    private static final long EVERY_MS = 2000;
    private static final int REST_PER_WORK = 20;

    private final RetryingThread thread = new RetryingThread("Kafka publisher");
    private final Vertx vertx;
    private final Kafka kafka;
    private final CoreHost host;
    private final String usageTopic;
    private final String periodsTopic;
    private final BooleanSupplier isItsTurn;
    /** The keys on the periods topic, by period. */
    private final Map<String, Set<String>> billKeys = new HashMap<>();

    /** The message that ended each closed period's bills. */
    private final Map<String, String> endings = new HashMap<>();
    /** A hash of each line as last published, by period and key. */
    private final Map<String, Map<String, Long>> published = new HashMap<>();

    private final List<Future<Void>> sending = new ArrayList<>();

    /**
     * @param isItsTurn true on one node at a time
     */
    public UsagePublisher(Vertx vertx, Kafka kafka, String prefix, CoreHost host, BooleanSupplier isItsTurn) {
        this.vertx = vertx;
        this.kafka = kafka;
        this.host = host;
        this.usageTopic = topics(prefix).get(0);
        this.periodsTopic = topics(prefix).get(1);
        this.isItsTurn = isItsTurn;
    }

    public static List<String> topics(String prefix) {
        return List.of(prefix + ".usage", prefix + ".periods");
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
        billKeys.clear();
        endings.clear();
        published.clear();
        sending.clear();
        read(periodsTopic, (key, value) -> {
            Set<String> keys = billKeys.computeIfAbsent(key.split("\\|", 2)[0], any -> new HashSet<>());
            if (value.isEmpty()) {
                keys.remove(key);
            } else {
                keys.add(key);
            }
            if (!key.contains("|")) {
                endings.put(key, value);
            }
        });
        Books books = Books.open(host.store());
        Set<String> settled = books.periods().closures().stream()
                .map(Periods.Closure::period)
                .filter(period -> isPublished(books, period))
                .map(YearMonth::toString)
                .collect(Collectors.toSet());
        billKeys.keySet().removeAll(settled);
        read(usageTopic, (key, value) -> {
            String period = key.split("\\|", 2)[0];
            if (!settled.contains(period)) {
                published
                        .computeIfAbsent(period, any -> new HashMap<>())
                        .compute(key, (same, before) -> value.isEmpty() ? null : Hashing.high(value));
            }
        });
    }

    /** After a restore from backup a period may be closed again, with other bills. The time of the close tells them apart. */
    private boolean isPublished(Books books, YearMonth period) {
        if (!books.periods().isClosed(period)
                || endings.getOrDefault(period.toString(), "").isEmpty()) {
            return false;
        }
        return parse(requireNonNull(endings.get(period.toString())))
                .path("closed_at")
                .asText()
                .equals(closedAt(books, period));
    }

    private static String closedAt(Books books, YearMonth period) {
        return Times.format(books.periods().closure(period).orElseThrow().closedMs());
    }

    /** A message that is not JSON was not written here, and says nothing. */
    private static JsonNode parse(String message) {
        try {
            return JSON.readTree(message);
        } catch (JsonProcessingException foreign) {
            return JSON.createObjectNode();
        }
    }

    private static String toJson(Object value) {
        try {
            return JSON.writeValueAsString(value);
        } catch (JsonProcessingException impossible) {
            throw new UncheckedIOException(impossible);
        }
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
            Map<YearMonth, String> done = new HashMap<>();
            long workMs;
            do {
                long startMs = System.currentTimeMillis();
                Books books = Books.open(host.store());
                SortedSet<YearMonth> periods = new TreeSet<>(books.periods(Filter.ALL));
                books.periods().closures().forEach(closure -> periods.add(closure.period()));
                published.keySet().forEach(period -> periods.add(TypedValues.period(period)));
                if (done.entrySet().stream()
                        .anyMatch(each -> !books.periods().isClosed(each.getKey())
                                || !closedAt(books, each.getKey()).equals(each.getValue()))) {
                    // One has been reopened. Starting afresh reads what there is to take back.
                    return;
                }
                for (YearMonth period : periods) {
                    if (!done.containsKey(period) && isPublished(books, period)) {
                        done.put(period, closedAt(books, period));
                    } else if (!done.containsKey(period)) {
                        publish(producer, books, period);
                        if (isPublished(books, period)) {
                            done.put(period, closedAt(books, period));
                        }
                    }
                }
                workMs = System.currentTimeMillis() - startMs;
            } while (thread.rest(Math.min(Times.MINUTE_MS, Math.max(EVERY_MS, workMs * REST_PER_WORK)))
                    && isItsTurn.getAsBoolean());
        } finally {
            producer.close(1000).await();
        }
    }

    private void publish(KafkaProducer<byte[], byte[]> producer, Books books, YearMonth period) {
        boolean closed = books.periods().isClosed(period);
        if (closed && books.result(period).isEmpty()) {
            return;
        }
        retract(producer, period.toString());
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
        if (closed) {
            publishClosed(producer, period, bills, lines, closedAt(books, period));
        }
    }

    /** Takes back the bills of a close that the books no longer have, the period's own message first. */
    private void retract(KafkaProducer<byte[], byte[]> producer, String period) {
        billKeys.getOrDefault(period, Set.of()).stream()
                .sorted()
                .forEach(key -> send(producer, periodsTopic, key, null));
        awaitSent();
        billKeys.remove(period);
        endings.remove(period);
    }

    /** The period's own message comes last, and says that its bills are all there. */
    private void publishClosed(
            KafkaProducer<byte[], byte[]> producer,
            YearMonth period,
            List<Bill> bills,
            List<UsageLine> lines,
            String closedAt) {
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
                        toJson(JSON.createObjectNode()
                                .putPOJO("usage", Style.asJsonValue(Reports.usage(own::forEach)))
                                .putPOJO("charges", Style.asJsonValue(Reports.charges(true, charges::forEach)))));
                count++;
            }
        }
        awaitSent();

        String ending = toJson(JSON.createObjectNode()
                .put("period", period.toString())
                .put("status", "closed")
                .put("bills", count)
                .put("minutes", minutes(lines))
                .put("closed_at", closedAt));
        send(producer, periodsTopic, period.toString(), ending);
        awaitSent();
        endings.put(period.toString(), ending);
        published.remove(period.toString());
    }

    private static long minutes(List<UsageLine> lines) {
        return lines.stream().mapToLong(usage -> usage.share().minutes()).sum();
    }

    private static String key(UsageLine usage) {
        return usage.key().stream().map(Object::toString).collect(joining("|"));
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
