package io.offhook.runtime.feed;

import io.netty.buffer.Unpooled;
import io.offhook.input.Source;
import io.offhook.input.tap.PassedOver;
import io.offhook.runtime.node.CoreHost;
import io.offhook.runtime.node.Telemetry;
import io.offhook.text.Mistake;
import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.internal.buffer.BufferInternal;
import java.util.List;
import java.util.Map;

/** Takes one request's body as a stream of records. */
public final class HttpFeed implements ConnectionPump.Connection {
    /** A body that trickles in, as a live capture does, is journaled this often. */
    private static final long FLUSH_MS = 250;

    private final HttpServerRequest request;
    private final Promise<Void> safe = Promise.promise();

    private HttpFeed(HttpServerRequest request) {
        this.request = request;
    }

    /** What a body held. */
    public record Received(long load, long records, Map<PassedOver, Long> passedOver, List<String> remarks) {}

    /** Completes once all of the body is safe. */
    public static Future<Received> receive(
            CoreHost host, Telemetry telemetry, Context context, HttpServerRequest request, Source source) {
        HttpFeed feed = new HttpFeed(request);
        ConnectionPump pump = new ConnectionPump(host, telemetry, context, source, feed);
        long timer = context.owner().setPeriodic(FLUSH_MS, id -> pump.flush());
        request.handler(buffer -> pump.accept(Unpooled.wrappedBuffer(
                        ((BufferInternal) buffer).getByteBuf().nioBuffer())))
                .endHandler(nothing -> pump.end())
                .exceptionHandler(broken -> {
                    feed.safe.tryFail(new Mistake("the request broke off before its end"));
                    pump.stop();
                })
                .resume();
        return feed.safe
                .future()
                .onComplete(result -> context.owner().cancelTimer(timer))
                .map(nothing -> new Received(pump.load(), pump.records(), pump.passedOver(), pump.remarks()));
    }

    @Override
    public void setReading(boolean reading) {
        if (request.isEnded()) {
            return;
        }
        if (reading) {
            request.resume();
        } else {
            request.pause();
        }
    }

    @Override
    public void onProgress() {}

    @Override
    public void onDone() {
        safe.tryComplete();
    }

    @Override
    public void onFailed(Throwable cause) {
        safe.tryFail(cause);
    }
}
