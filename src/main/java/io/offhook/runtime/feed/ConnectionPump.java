package io.offhook.runtime.feed;

import io.netty.buffer.ByteBuf;
import io.offhook.input.frame.Source;
import io.offhook.input.stream.RecordStream;
import io.offhook.input.tap.PassedOver;
import io.offhook.runtime.node.CoreHost;
import io.offhook.runtime.node.NotReady;
import io.offhook.runtime.node.Telemetry;
import io.vertx.core.Context;
import io.vertx.core.Future;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;

/** Moves a connection's bytes into its record stream on an event loop, and holds the sender back while there is no room. */
final class ConnectionPump {
    /** The connection's side of things. Each call comes on its event loop. */
    interface Connection {
        void setReading(boolean reading);

        /** More records are safe. */
        void onProgress();

        /** The stream has ended and all of it is safe. */
        void onDone();

        void onFailed(Throwable cause);
    }

    private final CoreHost host;
    private final Context context;
    private final Connection connection;
    private final FeedWriter writer;
    private final RecordStream stream;
    private final Deque<ByteBuf> waiting = new ArrayDeque<>();
    private boolean paused;
    private boolean ending;
    private boolean over;

    ConnectionPump(CoreHost host, Telemetry telemetry, Context context, Source source, Connection connection) {
        this.host = host;
        this.context = context;
        this.connection = connection;
        this.writer = new FeedWriter(host, telemetry, () -> context.runOnContext(nothing -> onProgress()));
        this.stream = RecordStream.ofFeed(source, host.configuration().mappings(), writer);
    }

    Map<PassedOver, Long> passedOver() {
        return stream.passedOver();
    }

    List<String> remarks() {
        return writer.remarks();
    }

    long load() {
        return writer.load();
    }

    long records() {
        return writer.records();
    }

    String describeTaken() {
        return writer.describeTaken();
    }

    /** Whether the server is the one to be waited for, so that the sender's silence is not its fault. */
    boolean isBusy() {
        return paused || ending || over;
    }

    /** Takes over the buffer. */
    void accept(ByteBuf bytes) {
        if (over || ending) {
            bytes.release();
            return;
        }
        waiting.add(bytes);
        attempt(this::drain);
    }

    void flush() {
        attempt(() -> {
            stream.flush();
            if (stream.isBehind() && !paused) {
                pause();
            }
        });
    }

    /** The sender has sent everything. */
    void end() {
        if (!ending) {
            ending = true;
            attempt(this::drain);
        }
    }

    /** The connection has failed. What came before that still counts, as far as it is sure. */
    void breakOff() {
        if (!ending) {
            stream.onBroken();
        }
        end();
    }

    /** Stops early. The whole records already passed on still become safe; a part of one is dropped. */
    void stop() {
        flush();
        finishOnceSafe(connection::onDone);
    }

    private void drain() {
        while (!paused && !waiting.isEmpty()) {
            ByteBuf next = waiting.element();
            ByteBuffer view = next.nioBuffer();
            stream.accept(view);
            if (view.hasRemaining()) {
                next.readerIndex(next.writerIndex() - view.remaining());
                pause();
            } else {
                waiting.remove().release();
            }
        }
        if (ending && waiting.isEmpty() && !paused) {
            // An archive is unpacked only now, a step at a time, so that the event loop serves others too.
            if (stream.finishSome()) {
                finishOnceSafe(connection::onDone);
            } else if (writer.isFull()) {
                pause();
            } else if (!stream.turn().isDone()) {
                paused = true;
                CompletableFuture<?> unused = stream.turn().thenRun(this::resumeSoon);
            } else {
                context.runOnContext(nothing -> attempt(this::drain));
            }
        }
    }

    private void pause() {
        stream.flush();
        paused = true;
        connection.setReading(false);
        host.backpressure().whenRoom(this::resumeSoon);
    }

    private void resumeSoon() {
        context.runOnContext(nothing -> {
            paused = false;
            attempt(this::drain);
            if (!paused) {
                flush();
            }
            if (!paused) {
                connection.setReading(true);
            }
        });
    }

    private void onProgress() {
        connection.onProgress();
        if (writer.acknowledged().isCompletedExceptionally()) {
            finishOnceSafe(() -> {});
        }
    }

    private void attempt(Runnable work) {
        try {
            if (!over) {
                work.run();
            }
        } catch (RuntimeException failed) {
            finishOnceSafe(() -> connection.onFailed(NotReady.unwrap(failed)));
        }
    }

    private void finishOnceSafe(Runnable then) {
        if (over) {
            return;
        }
        over = true;
        stream.close();
        waiting.forEach(ByteBuf::release);
        waiting.clear();
        Future.fromCompletionStage(writer.acknowledged(), context)
                .onComplete(records -> then.run(), failure -> connection.onFailed(NotReady.unwrap(failure)));
    }
}
