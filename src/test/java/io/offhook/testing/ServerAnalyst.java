package io.offhook.testing;

import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/** Works on a real server process, through its routes. */
public final class ServerAnalyst implements Analyst, AutoCloseable {
    private final Path directory;
    private final Object[] options;
    private ServerProcess server;

    /** An upload that was answered without its counts may not have been applied yet. */
    private boolean mayLag;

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
    public String send(String source, byte[] records) {
        JsonNode answer =
                server.request("POST", "/v1/records?source=" + source, records).json();
        mayLag |= !answer.has("read");
        return answer.get("load").asText();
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
                .until(() ->
                        (!mayLag || server.metric("offhook_kafka_lag_records") == 0) && server.balance("pending") == 0);
        mayLag = false;
    }

    @Override
    public void close(String period) {
        server.post("/v1/periods/" + period + "/close");
    }

    @Override
    public String withdraw(String load, boolean dryRun) {
        return csv("/v1/loads/" + load + "/withdraw?dry_run=" + dryRun);
    }

    @Override
    public String reprocess(String from, boolean dryRun) {
        return csv("/v1/reprocess?from=" + from + "&dry_run=" + dryRun);
    }

    @Override
    public String prefer(String id, boolean dryRun) {
        return csv("/v1/suspense/prefer?id=" + id + "&dry_run=" + dryRun);
    }

    @Override
    public String reopen(String period, boolean dryRun) {
        return csv("/v1/periods/" + period + "/reopen?dry_run=" + dryRun);
    }

    @Override
    public void recycle(List<String> ids) {
        // One at a time, since a cluster's partitions would each take their own at once.
        (ids.isEmpty() ? List.of("") : ids)
                .forEach(id -> server.post("/v1/suspense/recycle" + (id.isEmpty() ? "" : "?id=" + id)));
    }

    @Override
    public void pause() {
        await().pollInSameThread()
                .pollDelay(Duration.ofSeconds(3))
                .atMost(Duration.ofSeconds(90))
                .until(() -> !mayLag || server.metric("offhook_kafka_lag_records") == 0);
    }

    @Override
    public void writeOff(String id) {
        server.post("/v1/suspense/write-off?note=test&id=" + id);
    }

    @Override
    public String estimate(String endOffice, String day) {
        return csv("/v1/estimates?end_office=" + endOffice + "&from=" + day);
    }

    private String csv(String path) {
        var answer = server.request("POST", path + "&note=test&format=csv");
        if (answer.status() != 200) {
            throw new Refused(answer.body());
        }
        return answer.body();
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
        return server.get("/v1/" + name + "?format=csv" + (name.equals("suspense") ? "&detailed=true" : "")
                + (period.isEmpty() ? "" : "&period=" + period));
    }

    @Override
    public void close() {
        server.close();
    }
}
