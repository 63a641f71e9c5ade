package io.offhook.server.api;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.offhook.testing.LocalServer;
import io.offhook.testing.Networks;
import io.offhook.testing.Samples;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Clients that ask for long reports, and then read none of them. */
@Timeout(120)
class HeavyReadersTest {
    private static final int READERS = 20;

    /** Enough for a report that no socket's buffers can hold. */
    private static final int RECORDS = 40_000;

    private static final String LONG_REPORT = "/v1/suspense?detailed=true&limit=" + RECORDS;

    @TempDir
    Path folder;

    private LocalServer server;
    private final List<Socket> readers = new ArrayList<>();

    @BeforeEach
    void start() throws Exception {
        server = new LocalServer(
                Networks.small().with("offhook.yaml", "idle_seconds: 600").writeTo(folder.resolve("config")),
                folder.resolve("data"));
    }

    @AfterEach
    void stop() throws IOException {
        hangUp();
        server.close();
    }

    private void hangUp() throws IOException {
        for (Socket reader : readers) {
            reader.close();
        }
    }

    private void sendCalls(int group) {
        server.send("id," + Samples.HEADER
                + IntStream.range(0, RECORDS)
                        .mapToObj(n -> n + ","
                                + Samples.call(
                                        "PHX", group, "originating", "6025550101", "5205550102", "2026-03-02", 60))
                        .collect(joining()));
    }

    private Socket ask(String path) throws IOException {
        Socket reader = new Socket();
        readers.add(reader);
        reader.setReceiveBufferSize(4096);
        reader.setSoTimeout(60_000);
        reader.connect(new InetSocketAddress(InetAddress.getLoopbackAddress(), server.httpPort()));
        reader.getOutputStream().write(("GET " + path + " HTTP/1.1\r\nHost: localhost\r\n\r\n").getBytes(UTF_8));
        return reader;
    }

    private static String status(Socket reader) throws IOException {
        return new String(reader.getInputStream().readNBytes("HTTP/1.1 200".length()), UTF_8).split(" ", -1)[1];
    }

    @Test
    void shouldAnswerShortRequestsBesideStalledDownloads() throws IOException {
        sendCalls(7);
        List<String> statuses = new ArrayList<>();
        while (statuses.size() < READERS) {
            statuses.add(status(ask(LONG_REPORT)));
        }

        assertThat(statuses).startsWith("200").endsWith("503").containsOnly("200", "503");
        assertThat(server.request("GET", "/v1/status").status()).isEqualTo(200);
        assertThat(server.balance("suspended")).isEqualTo(RECORDS);

        hangUp();
        await().atMost(Duration.ofSeconds(60))
                .until(() -> status(ask(LONG_REPORT)).equals("200"));
    }

    @Test
    void shouldSearchBesideStalledExportsAndRefuseTooManyOfThem() throws IOException {
        sendCalls(1);
        String export = "/v1/explain/calls?period=2026-03";
        List<String> statuses = new ArrayList<>();
        while (statuses.size() < READERS) {
            statuses.add(status(ask(export)));
        }

        assertThat(statuses).startsWith("200", "200", "200").endsWith("503").containsOnly("200", "503");
        assertThat(server.json("/v1/calls?number=6025550101&limit=1")).hasSize(1);
        assertThat(server.balance("mediated")).isEqualTo(RECORDS);

        hangUp();
        await().atMost(Duration.ofSeconds(60)).until(() -> status(ask(export)).equals("200"));
    }
}
