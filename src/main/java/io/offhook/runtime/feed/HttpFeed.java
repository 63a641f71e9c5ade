package io.offhook.runtime.feed;

import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.offhook.input.frame.Source;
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
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Takes one request's body as a stream of records. */
public final class HttpFeed implements ConnectionPump.Connection {
    /** A body that trickles in, as a live capture does, is journaled this often. */
    private static final long FLUSH_MS = 250;

    private final HttpServerRequest request;
    private final Channel channel;
    private final Promise<Void> safe = Promise.promise();

    private final ConnectionPump pump;
    private final Context context;
    private boolean brokeOff;

    public HttpFeed(
            CoreHost host,
            Telemetry telemetry,
            Context context,
            HttpServerRequest request,
            Channel channel,
            Source source) {
        this.channel = channel;
        this.request = request;
        this.context = context;
        this.pump = new ConnectionPump(host, telemetry, context, source, this);
    }

    /**
     * What was taken of a body.
     *
     * @param failure why that was not all, or null
     */
    public record Received(
            long load,
            long records,
            Map<PassedOver, Long> passedOver,
            List<String> remarks,
            @Nullable Throwable failure) {
        /** The count and the load, in words. */
        public String taken() {
            return FeedWriter.describeTaken(records, load);
        }

        public Received remarking(String remark) {
            return new Received(
                    load,
                    records,
                    passedOver,
                    Stream.concat(remarks.stream(), Stream.of(remark)).toList(),
                    failure);
        }
    }

    /** Completes once all that is taken of the body is safe. */
    public Future<Received> receive() {
        long timer = context.owner().setPeriodic(FLUSH_MS, id -> pump.flush());
        request.handler(buffer -> pump.accept(Unpooled.wrappedBuffer(
                        ((BufferInternal) buffer).getByteBuf().nioBuffer())))
                .endHandler(nothing -> pump.end())
                .exceptionHandler(broken -> {
                    brokeOff = true;
                    pump.stop();
                })
                .resume();
        return safe.future().transform(result -> {
            context.owner().cancelTimer(timer);
            return Future.succeededFuture(
                    new Received(pump.load(), pump.records(), pump.passedOver(), pump.remarks(), result.cause()));
        });
    }

    /** Whether the sender is waiting for the server. */
    public boolean isBusy() {
        return pump.isBusy();
    }

    /** Pausing the request would not do: Vert.x would read up to a megabyte more into the heap, for every sender. */
    @Override
    public void setReading(boolean reading) {
        channel.config().setAutoRead(reading);
    }

    @Override
    public void onProgress() {}

    @Override
    public void onDone() {
        if (brokeOff) {
            safe.tryFail(new Mistake("the request broke off before its end"));
        } else {
            safe.tryComplete();
        }
    }

    @Override
    public void onFailed(Throwable cause) {
        safe.tryFail(cause);
    }
}
