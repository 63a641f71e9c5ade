package io.offhook.server.api;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.offhook.cli.generate.TrafficFormat;
import io.offhook.testing.Client;
import io.offhook.testing.LocalServer;
import io.offhook.testing.Made;
import io.offhook.testing.Networks;
import io.offhook.testing.Samples;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CompareRouteTest {
    private static final String ROUTE = "/v1/compare?period=2026-03";
    private static final Path OPEN_FILES = Path.of("/proc/self/fd");

    @TempDir
    Path folder;

    private LocalServer server;

    @BeforeEach
    void start() throws Exception {
        server = new LocalServer(
                Networks.small().with("offhook.yaml", "max_body_mb: 1").writeTo(folder.resolve("config")),
                folder.resolve("data"));
    }

    @AfterEach
    void stop() {
        server.close();
    }

    @Test
    void shouldMakeCallsOfEventsAndCompareThem() {
        server.send(
                Samples.HEADER
                        + "PHX,1,originating,6025550101,5205550102,2026-03-02T09:00:00,2026-03-02T09:00:05,2026-03-02T09:01:00\n");
        String events = """
                end_office,trunk_group,circuit,event,time,direction,calling,called
                PHX,1,1,iam,2026-03-02T09:00:00,originating,6025550101,5205550102
                PHX,1,1,anm,2026-03-02T09:00:05,,,
                PHX,1,1,rel,2026-03-02T09:01:00,,,
                PHX,1,1,iam,2026-03-02T10:00:00,originating,6025550101,5205550103
                PHX,1,1,rel,2026-03-02T10:00:20,,,
                """;

        Client.Answer answer = server.request("POST", ROUTE, events.getBytes(UTF_8));

        assertThat(answer.status()).as(answer.body()).isEqualTo(200);
        assertThat(answer.json()
                        .get("summary")
                        .valueStream()
                        .map(row -> row.get("result").asText() + " "
                                + row.get("their_seconds").asInt()))
                .containsExactly(
                        "matched 60",
                        "duration-differs 0",
                        "ours-only 0",
                        "theirs-only 20",
                        "other-period 0",
                        "other-carrier 0");
    }

    @Test
    void shouldMatchACaptureWithTheCallsThatItWasBilledAs() throws IOException {
        byte[] capture =
                Made.of(Networks.small().read(), TrafficFormat.PCAP, 1, 200).bytes();
        server.send(capture);

        Client.Answer answer = server.request("POST", ROUTE, capture);

        assertThat(answer.status()).as(answer.body()).isEqualTo(200);
        assertThat(answer.json().at("/summary/0/calls").asInt()).as("matched").isPositive();
        assertThat(answer.json().at("/summary/1/calls").asInt())
                .as("of another duration")
                .isZero();
        assertThat(answer.json().at("/summary/2/calls").asInt()).as("ours only").isZero();
    }

    @Test
    void shouldRefuseAFileThatUnpacksPastTheLimit() {
        String row = Samples.call("PHX", 1, "originating", "6025550101", "5205550102", "2026-03-02", 60);
        byte[] packed = Samples.gzip((Samples.HEADER + row.repeat(30_000)).getBytes(UTF_8));

        Client.Answer answer = server.request("POST", ROUTE, packed);

        assertThat(answer.status()).isEqualTo(413);
        assertThat(answer.body()).contains("max_body_mb");
    }

    @Test
    void shouldLetGoOfUploadsThatAreCutOff() throws Exception {
        assumeTrue(Files.isDirectory(OPEN_FILES), "it needs Linux's list of open files");
        for (int upload = 0; upload < 200; upload++) {
            try (Socket sender = new Socket(InetAddress.getLoopbackAddress(), server.httpPort())) {
                sender.getOutputStream()
                        .write(("POST " + ROUTE + " HTTP/1.1\r\nHost: localhost\r\nContent-Length: 9999\r\n\r\n"
                                        + Samples.CALLS)
                                .getBytes(UTF_8));
                Thread.sleep(upload % 50 == 0 ? 100 : 0);
            }
        }

        assertThat(server.request("POST", ROUTE, Samples.CALLS.getBytes(UTF_8)).status())
                .isEqualTo(200);
        await().untilAsserted(() -> assertThat(openFiles()).noneMatch(file -> file.contains("offhook-compare")));
    }

    private static List<String> openFiles() throws IOException {
        try (Stream<Path> links = Files.list(OPEN_FILES)) {
            return links.map(CompareRouteTest::target).toList();
        }
    }

    private static String target(Path link) {
        try {
            return Files.readSymbolicLink(link).toString();
        } catch (IOException closedMeanwhile) {
            return "";
        }
    }
}
