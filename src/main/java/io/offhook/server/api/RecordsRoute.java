package io.offhook.server.api;

import io.offhook.core.entry.Entry;
import io.offhook.core.suspense.Balance;
import io.offhook.core.suspense.Load;
import io.offhook.input.chunk.Feed;
import io.offhook.input.chunk.FileNote;
import io.offhook.input.chunk.LoadDay;
import io.offhook.input.frame.Source;
import io.offhook.input.frame.TooLarge;
import io.offhook.runtime.feed.HttpFeed;
import io.offhook.runtime.node.CoreHost;
import io.offhook.runtime.node.NotReady;
import io.offhook.runtime.node.Telemetry;
import io.offhook.text.Labels;
import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.WorkerExecutor;
import io.vertx.core.json.JsonObject;
import io.vertx.ext.web.RoutingContext;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Takes a body of records, and answers with what became of them. */
final class RecordsRoute {
    private static final Logger LOG = LoggerFactory.getLogger(RecordsRoute.class);
    private static final int LONGEST_SOURCE_NAME = 200;

    /** A cluster counts records a moment after it has them. */
    private static final long MOST_WAIT_MS = 5000;

    private static final long LOOK_EVERY_MS = 50;

    private static final int NOT_STATED = -1;
    private static final String TAKEN = "taken";

    private record Taken(String inWords, JsonObject figures) {}

    private final CoreHost host;
    private final Telemetry telemetry;
    private final Context context;
    private final WorkerExecutor counters;

    RecordsRoute(CoreHost host, Telemetry telemetry, Context context) {
        this.host = host;
        this.telemetry = telemetry;
        this.context = context;
        this.counters = context.owner().createSharedWorkerExecutor("offhook-counts", 4, 1, TimeUnit.DAYS);
    }

    void receive(RoutingContext request) {
        Query query = new Query(request, List.of("format", "source", "counts", "expect"));
        boolean counted = query.flag("counts", true);
        int expected = query.whole("expect", 0, Integer.MAX_VALUE, NOT_STATED);
        long mostBytes = host.configuration().settings().mostBodyBytes();
        String declared = request.request().getHeader("Content-Length");
        if (declared != null && Long.parseLong(declared) > mostBytes) {
            throw new TooLarge(mostBytes);
        }
        host.problem().ifPresent(why -> {
            throw new NotReady(why);
        });
        String name = query.text("source").isEmpty()
                ? request.request().remoteAddress().hostAddress()
                : Labels.printable(query.text("source"));
        Source source = new Source(
                Feed.HTTP.source(name.substring(0, Math.min(name.length(), LONGEST_SOURCE_NAME))),
                query.text("format"),
                false,
                mostBytes);
        HttpFeed feed = new HttpFeed(host, telemetry, context, request.request(), NettyChannel.of(request), source);
        IdleTimeout.suspendWhile(request, feed::isBusy);
        feed.receive()
                .compose(received -> checkCount(source, received, expected))
                .compose(received -> {
                    log(source, received, !query.text("source").isEmpty());
                    Future<Map<String, Long>> counts = counted
                            ? counts(received, System.currentTimeMillis() + MOST_WAIT_MS)
                            : Future.succeededFuture(Map.of());
                    return counts.onSuccess(known -> answer(request, received, describe(source, received, known)));
                })
                .onFailure(request::fail);
    }

    private Future<HttpFeed.Received> checkCount(Source source, HttpFeed.Received received, int expected) {
        if (expected == NOT_STATED || expected == received.records() || received.failure() != null) {
            return Future.succeededFuture(received);
        }
        String problem = "it should hold " + expected + " records, and holds " + received.records()
                + (received.records() == 0 ? "" : ", as load " + LoadDay.label(received.load()))
                + ": fetch it again from its source";
        return Future.fromCompletionStage(
                        host.submit(new Entry.Note(
                                FileNote.ofCount(source.name(), received.load(), System.currentTimeMillis(), problem))),
                        context)
                .map(noted -> received.remarking(source.name() + ": " + problem));
    }

    private static void log(Source source, HttpFeed.Received received, boolean named) {
        if (received.failure() != null && received.records() > 0) {
            LOG.warn("{} was not read to its end. {}", source.name(), received.taken());
        } else if (received.failure() == null && named && received.records() == 0) {
            LOG.info("{} held no records", source.name());
        } else if (received.failure() == null && named) {
            LOG.info("{} is load {}: {} records", source.name(), LoadDay.label(received.load()), received.records());
        }
    }

    private static void answer(RoutingContext request, HttpFeed.Received received, JsonObject described) {
        if (received.failure() == null) {
            ApiVerticle.answer(request, 200, described);
        } else {
            request.put(TAKEN, new Taken(received.taken(), described)).fail(received.failure());
        }
    }

    /** The answer to an upload that has failed, at whatever stage. */
    static JsonObject refusal(RoutingContext request, String why) {
        Taken taken = request.get(
                TAKEN,
                new Taken(
                        "No records were taken.",
                        new JsonObject().put("records", 0).putNull("load")));
        return new JsonObject().put("error", why + ". " + taken.inWords()).mergeIn(taken.figures());
    }

    /** None if they are not known in time. The records are safe all the same. */
    private Future<Map<String, Long>> counts(HttpFeed.Received received, long deadlineMs) {
        return counters.executeBlocking(
                        () -> Load.find(host.store(), received.load())
                                .map(load -> load.balance)
                                .orElseGet(Balance::new),
                        false)
                .timeout(MOST_WAIT_MS, TimeUnit.MILLISECONDS)
                .compose(balance -> {
                    if (balance.read() >= received.records()) {
                        return Future.succeededFuture(balance.figures());
                    }
                    return System.currentTimeMillis() > deadlineMs
                            ? Future.succeededFuture(Map.<String, Long>of())
                            : context.owner().timer(LOOK_EVERY_MS).compose(nothing -> counts(received, deadlineMs));
                })
                .otherwise(Map.of());
    }

    private static JsonObject describe(Source source, HttpFeed.Received received, Map<String, Long> counts) {
        JsonObject packets = new JsonObject();
        received.passedOver().forEach((kind, count) -> packets.put(kind.toString(), count));
        JsonObject answer = new JsonObject().put("records", received.records());
        if (!packets.isEmpty()) {
            answer.put("passed_over", packets);
        }
        // A load with no records is not kept.
        answer.put("load", received.records() == 0 ? null : LoadDay.label(received.load()));
        counts.forEach(answer::put);
        List<String> warnings = new ArrayList<>(received.remarks());
        if (received.records() == 0 && received.failure() == null) {
            warnings.add(source.name() + ": it held no records");
        }
        return warnings.isEmpty() ? answer : answer.put("warnings", warnings);
    }
}
