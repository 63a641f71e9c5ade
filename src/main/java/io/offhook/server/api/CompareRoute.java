package io.offhook.server.api;

import io.offhook.input.frame.Source;
import io.offhook.input.frame.TooLarge;
import io.offhook.report.books.Books;
import io.offhook.report.books.Filter;
import io.offhook.runtime.node.CoreHost;
import io.offhook.server.compare.BillComparison;
import io.offhook.text.Mistake;
import io.vertx.core.Vertx;
import io.vertx.core.WorkerExecutor;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.file.FileSystem;
import io.vertx.core.file.OpenOptions;
import io.vertx.core.streams.Pipe;
import io.vertx.ext.web.RoutingContext;
import java.nio.file.Path;
import java.time.YearMonth;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Takes a file to compare with the bills. It may be large, so it waits on disk, and comparisons take turns. */
final class CompareRoute {
    private final CoreHost host;
    private final WorkerExecutor worker;

    CompareRoute(Vertx vertx, CoreHost host) {
        this.host = host;
        this.worker = vertx.createSharedWorkerExecutor("offhook-compare", 1, 1, TimeUnit.DAYS);
    }

    void receive(RoutingContext request) {
        Query query = new Query(request, List.of("period", "carrier", "format", "source"));
        YearMonth period = query.period();
        int carrier = Filter.read(query).carrier();
        long mostBytes = host.configuration().settings().mostBodyBytes();
        requireFit(request.request().getHeader("Content-Length"), mostBytes);
        Source source = new Source(
                query.text("source").isEmpty() ? "the file" : query.text("source"),
                query.text("format"),
                false,
                mostBytes);
        FileSystem files = request.vertx().fileSystem();
        // The pipe comes first, since only it can hear of a connection that closes while the file is being opened.
        Pipe<Buffer> body = request.request().pipe();
        files.createTempFile("offhook-compare", "")
                .compose(file -> files.open(file, new OpenOptions())
                        .compose(body::to)
                        .onSuccess(stored -> Routes.run(
                                        worker,
                                        request,
                                        query,
                                        (same, reply) -> reply.json(BillComparison.of(
                                                Books.open(host.store()), period, carrier, source, Path.of(file))))
                                .onComplete(done -> files.delete(file)))
                        .onFailure(cut -> files.delete(file)))
                .onFailure(request::fail);
    }

    private static void requireFit(@Nullable String length, long mostBytes) {
        if (length == null) {
            throw new Mistake("give the file's Content-Length");
        }
        if (Long.parseLong(length) > mostBytes) {
            throw new TooLarge(mostBytes, "raise max_body_mb, or use 'offhook compare'");
        }
    }
}
