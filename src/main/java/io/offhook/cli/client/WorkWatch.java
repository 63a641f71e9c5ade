package io.offhook.cli.client;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.offhook.cli.replay.ApiClient;
import io.offhook.cli.terminal.Terminal;
import io.offhook.text.Labels;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Map;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ScheduledFuture;
import java.util.concurrent.TimeUnit;

/** Shows on a terminal how far a server has got with the long work that a command waits for. */
final class WorkWatch implements AutoCloseable {
    private final ScheduledExecutorService timer = Executors.newSingleThreadScheduledExecutor();
    private final Terminal terminal;
    private boolean drawn;

    WorkWatch(Terminal terminal, ApiClient client, boolean wanted) {
        this.terminal = terminal;
        if (wanted && Terminal.isTerminal(2)) {
            ScheduledFuture<?> unused = timer.scheduleWithFixedDelay(() -> ask(client), 1, 1, TimeUnit.SECONDS);
        }
    }

    private void ask(ApiClient client) {
        try {
            new ObjectMapper().readTree(client.get("/v1/work", Map.of())).forEach(this::draw);
        } catch (IOException failed) {
            throw new UncheckedIOException(failed);
        }
    }

    private synchronized void draw(JsonNode job) {
        if (!timer.isShutdown()) {
            drawn = true;
            terminal.err()
                    .append("\r%s: %,d of at most %,d records"
                            .formatted(
                                    Labels.printable(job.path("work").asText()),
                                    job.path("records").asLong(),
                                    job.path("of_at_most").asLong()))
                    .flush();
        }
    }

    @Override
    public synchronized void close() {
        timer.shutdownNow();
        if (drawn) {
            terminal.err().append("\r\u001B[K").flush();
        }
    }
}
