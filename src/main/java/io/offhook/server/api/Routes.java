package io.offhook.server.api;

import io.offhook.input.frame.TooLarge;
import io.offhook.report.books.Books;
import io.offhook.report.books.Revision;
import io.offhook.report.table.Report;
import io.offhook.runtime.feed.Role;
import io.offhook.runtime.node.NotReady;
import io.offhook.server.admin.Sealer;
import io.offhook.text.Mistake;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.WorkerExecutor;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpMethod;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;
import java.util.stream.Stream;

/** Registers routes whose work blocks, and runs that work off the event loop. */
final class Routes {
    interface Action {
        void run(Query query, Reply reply) throws IOException;
    }

    interface ReportMaker {
        Report of(Books books, Query query) throws IOException;
    }

    private static final int READERS = 16;

    /** A long reply holds a reader for as long as its client takes, so some are always kept from them. */
    private static final int MOST_LONG_REPLIES = 10;

    /** Searches and exports keep a core busy, so only this many work at a time. */
    private static final int SEARCH_TURNS = 2;

    private final Router router;
    private final RouteGuard guard;
    private final Sealer sealer;
    private final WorkerExecutor readers;
    private final Semaphore longReplies = new Semaphore(MOST_LONG_REPLIES);
    private final WorkerExecutor searchers;
    private final Semaphore searchTurns = new Semaphore(SEARCH_TURNS, true);
    private final WorkerExecutor administrator;
    private final WorkerExecutor worker;

    Routes(Vertx vertx, Router router, RouteGuard guard, Sealer sealer) {
        this.router = router;
        this.guard = guard;
        this.sealer = sealer;
        this.readers = vertx.createSharedWorkerExecutor("offhook-reader", READERS, 1, TimeUnit.DAYS);
        this.searchers =
                vertx.createSharedWorkerExecutor("offhook-search", SEARCH_TURNS + MOST_LONG_REPLIES, 1, TimeUnit.DAYS);
        this.administrator = vertx.createSharedWorkerExecutor("offhook-admin", 1, 1, TimeUnit.DAYS);
        this.worker = vertx.createSharedWorkerExecutor("offhook-work", 1, 1, TimeUnit.DAYS);
    }

    /** Waits for the result of any close that has not stored it yet, so that no other is shown. */
    Books books() {
        return sealer.sealAll();
    }

    /** A report, which also takes {@code format}. */
    void report(String path, List<String> parameters, ReportMaker maker) {
        read(path, with(parameters, "format"), (query, reply) -> reply.report(maker.of(books(), query), query.style()));
    }

    void read(String path, List<String> parameters, Action action) {
        router.get(path)
                .handler(guard.require(Role.READ))
                .handler(request -> run(readers, request, parameters, leavingRoom(action)));
    }

    /** A read that goes through calls one by one. Such reads take turns, and hold up no others. */
    void search(String path, List<String> parameters, Action action) {
        router.get(path)
                .handler(guard.require(Role.READ))
                .handler(request -> run(searchers, request, parameters, inTurns(leavingRoom(action))));
    }

    /** A long reply gives up its turn at each part that it sends, so neither a slow client nor a large export holds one for long. */
    private Action inTurns(Action action) {
        return (query, reply) -> {
            reply.aroundEachPart(searchTurns::release, searchTurns::acquireUninterruptibly);
            searchTurns.acquireUninterruptibly();
            try {
                action.run(query, reply);
            } finally {
                searchTurns.release();
            }
        };
    }

    private Action leavingRoom(Action action) {
        return (query, reply) -> {
            AtomicBoolean isLong = new AtomicBoolean();
            reply.beforeFirstPart(() -> {
                if (!longReplies.tryAcquire()) {
                    throw new NotReady(MOST_LONG_REPLIES + " long reports are being downloaded: try again");
                }
                isLong.set(true);
            });
            try {
                action.run(query, reply);
            } finally {
                if (isLong.get()) {
                    longReplies.release();
                }
            }
        };
    }

    void administer(HttpMethod method, String path, List<String> parameters, Action action) {
        router.route(method, path)
                .handler(guard.require(Role.ADMIN))
                .handler(request ->
                        run(administrator, request, with(parameters, "note", "acts"), unlessOvertaken(action)));
    }

    /** An act that may take long. Such acts wait for each other, and hold up no others. */
    void work(String path, List<String> parameters, Action action) {
        router.post(path)
                .handler(guard.require(Role.ADMIN))
                .handler(request -> run(worker, request, with(parameters, "note", "acts"), unlessOvertaken(action)));
    }

    /** Someone who has been shown what an act would do can ask that it be refused if any other act has come since. */
    private Action unlessOvertaken(Action action) {
        return (query, reply) -> {
            if (!query.text("acts").isEmpty()
                    && !query.text("acts").equals(Revision.of(books()).acts())) {
                throw new Mistake("another act has changed the books since this one was shown: look at it again");
            }
            action.run(query, reply);
        };
    }

    /** A route that changes nothing but needs a body. */
    void readWithBody(String path, List<String> parameters, int mostBytes, Function<Buffer, Action> action) {
        router.post(path).handler(guard.require(Role.READ)).handler(request -> {
            Query query = new Query(request, parameters);
            Buffer body = Buffer.buffer();
            request.request()
                    .handler(more -> {
                        if (body.length() <= mostBytes
                                && body.appendBuffer(more).length() > mostBytes) {
                            request.fail(new TooLarge(
                                    mostBytes,
                                    "that limit is fixed, so leave out the files that the bill does not need"));
                        }
                    })
                    .endHandler(nothing -> {
                        if (body.length() <= mostBytes) {
                            run(readers, request, query, leavingRoom(action.apply(body)));
                        }
                    })
                    .resume();
        });
    }

    static void run(WorkerExecutor workers, RoutingContext request, List<String> parameters, Action action) {
        run(workers, request, new Query(request, parameters), action);
    }

    static Future<Boolean> run(WorkerExecutor workers, RoutingContext request, Query query, Action action) {
        request.request().resume();
        IdleTimeout.suspendUntilReply(request);
        return workers.executeBlocking(
                        () -> {
                            Reply reply = new Reply(request.response());
                            action.run(query, reply);
                            reply.end();
                            return true;
                        },
                        false)
                .onFailure(request::fail);
    }

    static List<String> with(List<String> names, String... more) {
        return Stream.concat(names.stream(), Stream.of(more)).toList();
    }
}
