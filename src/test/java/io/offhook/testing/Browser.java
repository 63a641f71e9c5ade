package io.offhook.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.WebSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** Headless Chromium, driven over its DevTools socket. It can resolve no name, so it reaches only loopback addresses. */
public final class Browser implements AutoCloseable, WebSocket.Listener {
    static final Duration PATIENCE = Duration.ofSeconds(60);

    private static final ObjectMapper JSON = new ObjectMapper();

    private final Process process;
    private final WebSocket socket;
    private final BlockingQueue<String> answers = new LinkedBlockingQueue<>();
    private final StringBuilder partial = new StringBuilder();
    private final List<String> requested = new ArrayList<>();
    private int id;

    public Browser(Path profile) throws IOException {
        List<String> command = new ArrayList<>(List.of(
                Outside.tool("chromium"),
                "--headless",
                "--disable-gpu",
                "--disable-quic",
                "--no-first-run",
                "--disable-background-networking",
                "--disable-component-update",
                "--disable-sync",
                "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
                "--remote-debugging-port=0",
                "--user-data-dir=" + profile));
        if (System.getProperty("user.name").equals("root")) {
            command.add("--no-sandbox");
        }
        command.add("about:blank");
        process = new ProcessBuilder(command)
                .redirectErrorStream(true)
                .redirectOutput(ProcessBuilder.Redirect.DISCARD)
                .start();
        String page = await().atMost(Duration.ofMinutes(1))
                .ignoreExceptions()
                .until(() -> pageAddress(profile), Objects::nonNull);
        socket = HttpClient.newHttpClient()
                .newWebSocketBuilder()
                .buildAsync(URI.create(page), this)
                .join();
        call("Network.enable", Map.of());
        resize(1400);
    }

    private static String pageAddress(Path profile) throws IOException {
        String port = Files.readAllLines(profile.resolve("DevToolsActivePort")).get(0);
        try (InputStream list =
                URI.create("http://127.0.0.1:" + port + "/json").toURL().openStream()) {
            return JSON.readTree(list)
                    .valueStream()
                    .filter(target -> target.get("type").asText().equals("page"))
                    .findFirst()
                    .orElseThrow()
                    .get("webSocketDebuggerUrl")
                    .asText();
        }
    }

    public void open(String url) {
        call("Page.navigate", Map.of("url", url));
    }

    /** The value of some JavaScript, as text. */
    public String run(String script) {
        return call("Runtime.evaluate", Map.of("expression", script, "awaitPromise", true, "returnByValue", true))
                .at("/result/value")
                .asText();
    }

    public void resize(int width) {
        call(
                "Emulation.setDeviceMetricsOverride",
                Map.of("width", width, "height", 900, "deviceScaleFactor", 1, "mobile", false));
    }

    public void downloadTo(Path folder) {
        call("Browser.setDownloadBehavior", Map.of("behavior", "allow", "downloadPath", folder.toString()));
    }

    /** What an element shows, with one space between its words and cells. */
    public String text(String selector) {
        return run("document.querySelector(`" + selector + "`)?.innerText.replace(/\\s+/g, ' ')");
    }

    public void awaitText(String selector, String text) {
        await().pollInSameThread()
                .pollInterval(Duration.ofMillis(25))
                .atMost(PATIENCE)
                .untilAsserted(() -> assertThat(text(selector))
                        .as(() -> selector + ", on a page that reads: " + text("body"))
                        .contains(text));
    }

    public void screenshot(Path file) throws IOException {
        Files.write(
                file,
                Base64.getDecoder()
                        .decode(call("Page.captureScreenshot", Map.of("captureBeyondViewport", true))
                                .get("data")
                                .asText()));
    }

    /** Every address that pages have asked for. */
    public List<String> requested() {
        return requested;
    }

    public JsonNode call(String method, Map<String, Object> parameters) {
        try {
            socket.sendText(JSON.writeValueAsString(Map.of("id", ++id, "method", method, "params", parameters)), true)
                    .join();
            while (true) {
                JsonNode message = JSON.readTree(answers.poll(60, TimeUnit.SECONDS));
                if (message.path("method").asText().equals("Network.requestWillBeSent")) {
                    requested.add(message.at("/params/request/url").asText());
                } else if (message.path("id").asInt() == id) {
                    return message.path("result");
                }
            }
        } catch (IOException | InterruptedException failed) {
            throw new IllegalStateException(failed);
        }
    }

    @Override
    public CompletionStage<?> onText(WebSocket from, CharSequence text, boolean last) {
        partial.append(text);
        if (last) {
            answers.add(partial.toString());
            partial.setLength(0);
        }
        from.request(1);
        return CompletableFuture.completedFuture(null);
    }

    @Override
    public void close() {
        List<ProcessHandle> all = Stream.concat(Stream.of(process.toHandle()), process.descendants())
                .toList();
        all.forEach(ProcessHandle::destroyForcibly);
        process.onExit().join();
    }
}
