package io.offhook.server.api;

import io.offhook.core.suspense.Balance;
import io.offhook.core.suspense.Load;
import io.offhook.input.Source;
import io.offhook.input.TooLarge;
import io.offhook.input.chunk.Feed;
import io.offhook.input.chunk.LoadDay;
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
        Query query = new Query(request, List.of("format", "source", "counts"));
        boolean counted = query.flag("counts", true);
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
        HttpFeed.receive(host, telemetry, context, request.request(), source)
                .compose(received -> {
                    if (!query.text("source").isEmpty()) {
                        LOG.info(
                                "{} is load {}: {} records",
                                source.name(),
                                LoadDay.label(received.load()),
                                received.records());
                    }
                    return counted
                            ? counts(received, System.currentTimeMillis() + MOST_WAIT_MS)
                                    .map(counts -> describe(received, counts))
                            : Future.succeededFuture(describe(received, Map.of()));
                })
                .onComplete(answer -> ApiVerticle.answer(request, 200, answer), request::fail);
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

    private static JsonObject describe(HttpFeed.Received received, Map<String, Long> counts) {
        JsonObject packets = new JsonObject();
        received.passedOver().forEach((kind, count) -> packets.put(kind.toString(), count));
        JsonObject answer = new JsonObject().put("records", received.records());
        if (!packets.isEmpty()) {
            answer.put("passed_over", packets);
        }
        answer.put("load", LoadDay.label(received.load()));
        counts.forEach(answer::put);
        return received.remarks().isEmpty() ? answer : answer.put("warnings", received.remarks());
    }
}
