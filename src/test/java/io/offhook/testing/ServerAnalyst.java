package io.offhook.testing;

import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/** Works on a real server process, through its routes. */
public final class ServerAnalyst implements Analyst, AutoCloseable {
    private final Path directory;
    private final Object[] options;
    private ServerProcess server;

    public ServerAnalyst(Networks network, Path directory, Object... options) throws IOException {
        this.directory = directory;
        this.options = options;
        network.writeTo(directory.resolve("config"));
        start();
    }

    private void start() throws IOException {
        server = ServerProcess.start(directory.resolve("config"), directory.resolve("data"), options);
    }

    public ServerProcess server() {
        return server;
    }

    @Override
    public String send(byte[] records) {
        return server.request("POST", "/v1/records", records).json().get("load").asText();
    }

    @Override
    public void configure(Networks network) throws IOException {
        network.writeTo(directory.resolve("config"));
        server.post("/v1/config/reload");
    }

    @Override
    public void settle() {
        await().pollInSameThread()
                .atMost(Duration.ofSeconds(90))
                .until(() -> server.metric("offhook_kafka_lag_records") == 0 && server.balance("pending") == 0);
    }

    @Override
    public void close(String period) {
        server.post("/v1/periods/" + period + "/close");
    }

    @Override
    public void withdraw(String load) {
        server.post("/v1/loads/" + load + "/withdraw?note=test");
    }

    @Override
    public void reprocess(String from) {
        server.post("/v1/reprocess?note=test&from=" + from);
    }

    @Override
    public void killDuring(Deed deed, Random random) throws IOException {
        ServerProcess doomed = server;
        CompletableFuture<Void> killing = CompletableFuture.runAsync(
                doomed::kill,
                CompletableFuture.delayedExecutor(
                        random.nextInt(options.length == 0 ? 300 : 3000), TimeUnit.MILLISECONDS));
        try {
            deed.run();
        } catch (UncheckedIOException killed) {
            // That is the point.
        }
        killing.join();
        start();
        // A cluster may still have the swap in its journal, and a command that follows waits for it.
        server.post("/v1/reprocess?dry_run=true");
    }

    @Override
    public String report(String name, String period) {
        return server.get("/v1/" + name + "?format=csv" + (period.isEmpty() ? "" : "&period=" + period));
    }

    @Override
    public void close() {
        server.close();
    }
}
