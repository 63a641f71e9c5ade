package io.offhook.server.api;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import io.offhook.runtime.feed.ListenerAccess;
import io.offhook.runtime.feed.Tokens;
import io.offhook.server.Server;
import io.offhook.testing.Client;
import io.offhook.testing.LocalServer;
import io.offhook.testing.Networks;
import io.offhook.testing.Samples;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class AccessTest {
    static final String TOKENS = Stream.of("send", "read", "admin")
            .map(role -> role + " " + token(role))
            .collect(joining("\n"));

    @TempDir
    Path directory;

    static String token(String role) {
        return role + "-0123456789abcdef";
    }

    static String[] bearer(String role) {
        return new String[] {"Authorization", "Bearer " + token(role)};
    }

    static LocalServer guarded(Path configuration, Path data) throws IOException, InterruptedException {
        return new LocalServer(new Server.Options(
                configuration,
                data,
                new ListenerAccess("127.0.0.1", Tokens.read("tokens", TOKENS), null, null),
                0,
                0,
                2,
                null,
                null,
                Set.of()));
    }

    private LocalServer start(String settings) throws IOException, InterruptedException {
        return new LocalServer(
                Networks.small().with("offhook.yaml", settings).writeTo(directory.resolve("config")),
                directory.resolve("data"));
    }

    private static String raw(Client server, String request) throws IOException {
        try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), server.httpPort())) {
            socket.getOutputStream().write(request.getBytes(UTF_8));
            return firstLine(socket);
        }
    }

    private static String firstLine(Socket socket) throws IOException {
        socket.setSoTimeout(30_000);
        return new BufferedReader(new InputStreamReader(socket.getInputStream(), UTF_8)).readLine();
    }

    @Test
    void shouldKeepTheThreeTokensApartOnBothPorts() throws Exception {
        try (LocalServer server =
                guarded(Networks.small().writeTo(directory.resolve("config")), directory.resolve("data"))) {
            Map<String, List<Integer>> statuses = Map.of(
                    "POST /v1/records", List.of(401, 200, 403, 403),
                    "GET /v1/suspense", List.of(401, 403, 200, 200),
                    "GET /metrics", List.of(401, 403, 200, 200),
                    "POST /v1/config/reload", List.of(401, 403, 403, 200),
                    "GET /health/ready", List.of(200, 200, 200, 200));
            statuses.forEach((route, expected) -> assertThat(Stream.of("wrong", "send", "read", "admin")
                            .map(role -> server.request(route.split(" ")[0], route.split(" ")[1], bearer(role))
                                    .status()))
                    .as(route)
                    .isEqualTo(expected));
            assertThat(server.stream(Samples.CALLS.getBytes(UTF_8))).startsWith("ERR the first line must be TOKEN");
            assertThat(server.stream(("TOKEN " + token("read") + "\n" + Samples.CALLS).getBytes(UTF_8)))
                    .startsWith("ERR");
            assertThat(server.stream(("TOKEN " + token("send") + "\r\n" + Samples.CALLS).getBytes(UTF_8)))
                    .isEqualTo("ACK 2");
            assertThat(server.request("GET", "/v1/balance", bearer("read"))
                            .json()
                            .get("read")
                            .asInt())
                    .isEqualTo(2);
        }
    }

    @Test
    void shouldRefuseARebindingNameAndAForeignOrigin() throws Exception {
        try (LocalServer server = start("")) {
            assertThat(raw(server, "GET /v1/usage HTTP/1.1\r\nHost: rebound.example\r\n\r\n"))
                    .contains("403");
            assertThat(raw(server, "GET /v1/usage HTTP/1.1\r\nHost: localhost:1\r\n\r\n"))
                    .contains("200");
            assertThat(server.request("POST", "/v1/backup", "Origin", "null").status())
                    .isEqualTo(403);
            assertThat(server.request("GET", "/v1/usage", "Origin", server.url())
                            .status())
                    .isEqualTo(200);
        }
    }

    @Test
    void shouldRefuseABodyThatIsTooLargeDeclaredOrInflated() throws Exception {
        try (LocalServer server = start("max_body_mb: 1")) {
            assertThat(raw(
                            server,
                            "POST /v1/records HTTP/1.1\r\nHost: localhost\r\nContent-Length: 999999999999\r\n\r\n"))
                    .contains("413");
            Client.Answer bomb = server.request(
                    "POST", "/v1/records", Samples.gzip((Samples.HEADER + "\n".repeat(50_000_000)).getBytes(UTF_8)));
            assertThat(bomb.status() + bomb.body()).startsWith("413").contains("max_body_mb");
            assertThat(server.send(Samples.CALLS)).isEqualTo(2);
        }
    }

    @Test
    void shouldLetNoSilentOrSlowSenderHoldUpAnother() throws Exception {
        try (LocalServer server = start("max_connections: 2");
                Socket silent = server.connect();
                Socket slow = server.connect()) {
            slow.getOutputStream().write((Samples.CALLS + "PHX,1,").getBytes(UTF_8));
            assertThat(firstLine(slow)).isEqualTo("ACK 2");
            try (Socket second = server.connect()) {
                second.getOutputStream().write(Samples.CALLS.getBytes(UTF_8));
                assertThat(firstLine(second)).isEqualTo("ACK 2");
                assertThat(firstLine(silent)).startsWith("ERR silent");
                assertThat(server.stream(Samples.CALLS.getBytes(UTF_8)))
                        .isEqualTo("ERR too many connections: the limit is 2 (max_connections)");
            }
        }
    }

    @Test
    void shouldAnswerBadRequestsClearly() throws Exception {
        try (LocalServer server = start("")) {
            Map.of(
                            "/v1/usage?carier=288",
                            "400 unknown parameter 'carier'",
                            "/v1/usage?period=March",
                            "400 period is 'March'",
                            "/v1/nothing",
                            "404 no such route",
                            "/v1/records",
                            "405 that route")
                    .forEach((path, expected) -> {
                        Client.Answer answer = server.request("GET", path);
                        assertThat(answer.status() + " "
                                        + answer.json().get("error").asText())
                                .startsWith(expected);
                    });
            assertThat(server.request("POST", "/v1/records", "hello".getBytes(UTF_8))
                            .body())
                    .contains("line 1: the format is not recognised");
            assertThat(server.request("POST", "/v1/suspense/write-off?note=all").status())
                    .isEqualTo(400);
        }
    }
}
