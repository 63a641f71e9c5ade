package io.offhook.runtime.feed;

import io.netty.buffer.ByteBuf;
import io.offhook.input.frame.Source;
import io.offhook.input.tap.PassedOver;
import io.offhook.runtime.node.CoreHost;
import io.offhook.runtime.node.NotReady;
import io.offhook.runtime.node.Telemetry;
import io.vertx.core.Context;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Hands a connection's bytes from its event loop to an {@link UploadReader}, and holds the sender back while there is no room. */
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

    private final Context context;
    private final Connection connection;
    private final FeedWriter writer;
    private final Inlet inlet = new Inlet();
    private final UploadReader reader;
    private boolean paused;
    private boolean ending;

    ConnectionPump(CoreHost host, Telemetry telemetry, Context context, Source source, Connection connection) {
        this.context = context;
        this.connection = connection;
        this.writer = new FeedWriter(host, telemetry, () -> context.runOnContext(nothing -> onProgress()));
        this.reader = new UploadReader(host, source, inlet, writer);
        CompletableFuture<?> unused = reader.start().whenComplete((nothing, failure) -> answerOnceSafe(failure));
    }

    /** Like the remarks, these are known once the connection has been told that it is done or has failed. */
    Map<PassedOver, Long> passedOver() {
        return reader.passedOver();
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
        return !inlet.isAwaited();
    }

    /** Takes over the buffer. */
    void accept(ByteBuf bytes) {
        inlet.add(bytes);
        if (!paused && inlet.isFull()) {
            paused = true;
            connection.setReading(false);
            inlet.wake();
            CompletableFuture<?> unused = inlet.room().thenRun(() -> context.runOnContext(nothing -> resume()));
        }
    }

    private void resume() {
        paused = false;
        connection.setReading(true);
    }

    /** Has the records that are whole so far passed on. */
    void flush() {
        inlet.wake();
    }

    /** The sender has sent everything. */
    void end() {
        ending = true;
        inlet.end();
    }

    /** The connection has failed. What came before that still counts, as far as it is sure. */
    void breakOff() {
        if (!ending) {
            reader.onBroken();
        }
        end();
    }

    /** Stops early. The whole records that have come still become safe; a part of one is dropped. */
    void stop() {
        reader.stop();
    }

    private void onProgress() {
        connection.onProgress();
        if (writer.acknowledged().isCompletedExceptionally()) {
            stop();
        }
    }

    private void answerOnceSafe(@Nullable Throwable unread) {
        CompletableFuture<?> unused = writer.acknowledged()
                .whenComplete((records, unsafe) -> context.runOnContext(nothing -> {
                    Throwable failure = unsafe == null ? unread : unsafe;
                    if (failure == null) {
                        connection.onDone();
                    } else {
                        connection.onFailed(NotReady.unwrap(failure));
                    }
                }));
    }
}
