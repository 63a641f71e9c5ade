package io.offhook.server.api;

import static java.util.Objects.requireNonNull;

import io.offhook.input.chunk.Feed;
import io.offhook.input.frame.TooLarge;
import io.offhook.report.table.Style;
import io.offhook.runtime.feed.Connections;
import io.offhook.runtime.feed.Lingering;
import io.offhook.runtime.feed.ListenerAccess;
import io.offhook.runtime.feed.Role;
import io.offhook.runtime.node.CoreHost;
import io.offhook.runtime.node.NotReady;
import io.offhook.server.admin.Sealer;
import io.offhook.server.metrics.ServerMetrics;
import io.offhook.text.Mistake;
import io.vertx.core.Future;
import io.vertx.core.VerticleBase;
import io.vertx.core.WorkerExecutor;
import io.vertx.core.http.HttpClosedException;
import io.vertx.core.http.HttpConnection;
import io.vertx.core.http.HttpServer;
import io.vertx.core.http.HttpServerOptions;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.json.JsonObject;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The HTTP server: the record feed, reports, administration, health, metrics and the built-in page. */
public final class ApiVerticle extends VerticleBase {
    private static final Logger LOG = LoggerFactory.getLogger(ApiVerticle.class);

    /** How many times {@code idle_seconds} a refused sender may take over the rest of its body. */
    private static final int IDLE_PERIODS_TO_FINISH = 5;

    private static final String LINGERING = "lingering";

    private final CoreHost host;
    private final Sealer sealer;
    private final ServerMetrics metrics;
    private final ListenerAccess access;
    private final Path configurationDirectory;
    private final Connections<HttpConnection> connections;

    /** The connections for which there was no room, each with the timer that closes it unless it sends a request. */
    private final Map<HttpConnection, Long> turnedAway = new HashMap<>();

    private int port;
    private @Nullable HttpServer server;

    private volatile boolean feedsListen;

    public ApiVerticle(
            CoreHost host,
            Sealer sealer,
            ServerMetrics metrics,
            ListenerAccess access,
            Path configurationDirectory,
            int port) {
        this.host = host;
        this.sealer = sealer;
        this.metrics = metrics;
        this.access = access;
        this.configurationDirectory = configurationDirectory;
        this.port = port;
        this.connections =
                new Connections<>(() -> host.configuration().settings().mostConnections(), HttpConnection::close);
    }

    public int port() {
        return port;
    }

    @Override
    public Future<?> start() {
        context.put(LINGERING, new Lingering(vertx, host, 1, IDLE_PERIODS_TO_FINISH));
        Router router = router();
        HttpServerOptions options = access.httpOptions()
                .setPort(port)
                .setHandle100ContinueAutomatically(true)
                .setMaxChunkSize(64 * 1024)
                .setIdleTimeout(host.configuration().settings().idleSeconds());
        server = vertx.createHttpServer(options)
                .connectionHandler(this::admit)
                .exceptionHandler(failure -> LOG.debug(
                        "An HTTP client could not connect: {}",
                        failure.getClass().getSimpleName()))
                .requestHandler(request -> router.handle(request.pause()));
        return server.listen().onSuccess(listening -> port = listening.actualPort());
    }

    /** Lets requests in progress finish. */
    @Override
    public Future<?> stop() {
        return requireNonNull(server).shutdown(10, TimeUnit.SECONDS);
    }

    private void admit(HttpConnection connection) {
        connection.closeHandler(nothing -> {
            connections.closed(connection);
            turnedAway.remove(connection);
        });
        if (!connections.admit(connection)) {
            turnedAway.put(connection, vertx.setTimer(Lingering.CHECK_MS, timer -> connection.close()));
        }
    }

    private Router router() {
        Router router = Router.router(vertx);
        RouteGuard guard = new RouteGuard(access.tokens());
        router.route().handler(this::checkAdmitted).handler(guard::screen).failureHandler(this::onFailure);
        router.get("/health/live").handler(request -> answer(request, 200, new JsonObject().put("status", "live")));
        router.get("/health/ready").handler(this::ready);
        router.post("/v1/records")
                .handler(guard.require(Role.SEND))
                .handler(new RecordsRoute(host, metrics, context)::receive);
        WorkerExecutor scraper = vertx.createSharedWorkerExecutor("offhook-metrics", 1, 1, TimeUnit.DAYS);
        router.get("/metrics")
                .handler(guard.require(Role.READ))
                .handler(request -> Routes.run(
                        scraper,
                        request,
                        List.of(),
                        (query, reply) -> reply.text(ServerMetrics.MEDIA_TYPE, metrics.scrape())));
        router.post("/v1/compare").handler(guard.require(Role.READ)).handler(new CompareRoute(vertx, host)::receive);
        Routes routes = new Routes(vertx, router, guard, sealer);
        PageRoutes.add(router, routes, guard);
        ReportRoutes.add(routes, host);
        AdminRoutes.add(routes, host, sealer, configurationDirectory);
        router.errorHandler(400, request -> refuse(request, 400, "the request is malformed"));
        router.errorHandler(404, request -> refuse(request, 404, "no such route"));
        router.errorHandler(405, request -> refuse(request, 405, "that route does not take this method"));
        return router;
    }

    private void checkAdmitted(RoutingContext request) {
        HttpConnection connection = request.request().connection();
        if (connections.heardFrom(connection)) {
            request.next();
        } else {
            Optional.ofNullable(turnedAway.remove(connection)).ifPresent(vertx::cancelTimer);
            request.request().end().onComplete(sent -> connection.close());
            refuse(request, 503, connections.refusal());
        }
    }

    /** A sender of HEP gets no word that its frames are lost, so the server is not ready before this. */
    public void onFeedsListening() {
        feedsListen = true;
    }

    private void ready(RoutingContext request) {
        Optional<String> problem = host.problem()
                .or(() -> feedsListen ? Optional.empty() : Optional.of("its feeds are not all listening yet"));
        JsonObject body = new JsonObject()
                .put("status", problem.isEmpty() ? "ready" : "not ready")
                .put("warnings", metrics.warnings());
        problem.ifPresent(why -> body.put("reason", why));
        answer(request, problem.isEmpty() ? 200 : 503, body);
    }

    private void onFailure(RoutingContext request) {
        Throwable cause = request.failure() == null ? null : NotReady.unwrap(request.failure());
        if (isUpload(request)) {
            metrics.onRefused(Feed.HTTP);
        }
        if (cause == null || request.statusCode() < 500) {
            refuse(request, request.statusCode(), "the request is malformed");
        } else if (cause instanceof Mistake || cause instanceof TooLarge) {
            refuse(request, cause instanceof TooLarge ? 413 : 400, NotReady.describe(cause));
        } else if (cause instanceof NotReady || cause instanceof IOException || cause instanceof HttpClosedException) {
            refuse(request, 503, NotReady.describe(cause));
        } else {
            LOG.error("A request failed", cause);
            refuse(request, 500, "the server failed; see its log");
        }
    }

    private static boolean isUpload(RoutingContext request) {
        return "/v1/records".equals(request.request().path());
    }

    static void refuse(RoutingContext request, int status, String why) {
        HttpServerRequest incoming = request.request();
        if (request.response().headWritten()) {
            // Part of a report has gone out. Breaking the connection keeps it from passing as whole.
            incoming.connection().close();
            return;
        }
        if (!incoming.isEnded()) {
            Lingering lingering = request.vertx().getOrCreateContext().get(LINGERING);
            Lingering.Refused refused = lingering.begin(incoming.connection()::close);
            incoming.handler(discarded -> refused.onRead(discarded.length()))
                    .endHandler(nothing -> refused.end())
                    .exceptionHandler(gone -> refused.end());
        }
        if (status == 503) {
            request.response().putHeader("Retry-After", "2");
        }
        answer(
                request,
                status,
                isUpload(request) ? RecordsRoute.refusal(request, why) : new JsonObject().put("error", why));
    }

    static void answer(RoutingContext request, int status, JsonObject body) {
        if (!request.request().isEnded()) {
            request.request().resume();
        }
        if (!request.response().closed()) {
            request.response()
                    .setStatusCode(status)
                    .putHeader("Content-Type", Style.JSON.mediaType())
                    .end(body.encode() + "\n");
        }
    }
}
