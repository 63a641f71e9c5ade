package io.offhook.cli.replay;

import io.offhook.runtime.node.NotReady;
import io.offhook.text.Mistake;
import java.io.IOException;
import java.io.InputStream;
import java.util.Map;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Semaphore;
import org.jspecify.annotations.Nullable;

/** Posts each parcel as a request, a number of them at a time. */
public final class HttpSender implements Sender {
    private final ApiClient client;
    private final Latencies latencies;
    private final int connections;
    private final Semaphore free;
    private final ExecutorService threads = Executors.newCachedThreadPool();
    private volatile @Nullable Exception failure;

    public HttpSender(ApiClient client, int connections, Latencies latencies) {
        this.client = client;
        this.latencies = latencies;
        this.connections = connections;
        this.free = new Semaphore(connections);
    }

    @Override
    public void send(Parcel parcel, long dueNanos) {
        byte[] body = parcel.whole();
        requireSound();
        free.acquireUninterruptibly();
        threads.execute(() -> {
            try (InputStream answer =
                    client.call("POST", "/v1/records", Map.of("format", parcel.format(), "counts", "false"), body)) {
                answer.readAllBytes();
                latencies.onAcknowledged(parcel.records(), dueNanos);
            } catch (IOException | RuntimeException failed) {
                failure = failed;
            } finally {
                free.release();
            }
        });
    }

    @Override
    public void close() {
        free.acquireUninterruptibly(connections);
        threads.shutdown();
        requireSound();
    }

    private void requireSound() {
        Exception failed = failure;
        if (failed != null) {
            throw new Mistake("the server did not take everything: " + NotReady.describe(failed));
        }
    }
}
