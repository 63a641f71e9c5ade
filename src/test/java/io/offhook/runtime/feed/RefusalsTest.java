package io.offhook.runtime.feed;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.offhook.testing.LocalServer;
import io.offhook.testing.Networks;
import io.offhook.testing.Samples;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Many senders read nothing until they have sent everything. A connection that closes before then tells them nothing. */
class RefusalsTest {
    private static final byte[] PIECE = "nonsense\n".repeat(8192).getBytes(UTF_8);
    private static final int PIECES = 100;
    private static final long PAUSE_MS = 25;

    @TempDir
    Path directory;

    private final List<Socket> sockets = new ArrayList<>();

    @AfterEach
    void closeSockets() throws IOException {
        for (Socket socket : sockets) {
            socket.close();
        }
    }

    private LocalServer start(String settings) throws IOException, InterruptedException {
        return new LocalServer(
                Networks.small().with("offhook.yaml", settings).writeTo(directory.resolve("config")),
                directory.resolve("data"));
    }

    private Socket open(int port, String start) throws IOException {
        Socket socket = new Socket(InetAddress.getLoopbackAddress(), port);
        sockets.add(socket);
        socket.setSoTimeout(60_000);
        socket.getOutputStream().write(start.getBytes(UTF_8));
        return socket;
    }

    private Socket post(LocalServer server, String path, long length, String header) throws IOException {
        return open(
                server.httpPort(),
                "POST " + path + " HTTP/1.1\r\nHost: localhost\r\nContent-Length: " + length + "\r\n" + header
                        + "\r\n");
    }

    private static String firstLine(Socket socket) throws IOException {
        return new BufferedReader(new InputStreamReader(socket.getInputStream(), UTF_8)).readLine();
    }

    /** Each sends a long body, as over a slow link, and only then reads. */
    private static List<String> answersAfterSending(Socket... senders) throws IOException, InterruptedException {
        for (int piece = 0; piece < PIECES; piece++) {
            for (Socket sender : senders) {
                sender.getOutputStream().write(PIECE);
            }
            Thread.sleep(PAUSE_MS);
        }
        List<String> answers = new ArrayList<>();
        for (Socket sender : senders) {
            answers.add(firstLine(sender).substring(0, "HTTP/1.1 400".length()));
        }
        return answers;
    }

    @Test
    void shouldReachAnHttpSenderThatIsStillSending() throws Exception {
        long length = (long) PIECES * PIECE.length;
        try (LocalServer server = start("max_body_mb: 4")) {
            assertThat(answersAfterSending(
                            post(server, "/v1/records", length, ""),
                            post(server, "/v1/records", length, "Connection: close\r\n"),
                            post(server, "/v1/compare?period=2026-03", length, ""),
                            post(server, "/v1/records?fromat=csv", length, ""),
                            post(server, "/v1/records", length, "Origin: http://example.com\r\n"),
                            post(server, "/v1/nothing", length, "")))
                    .map(answer -> answer.substring("HTTP/1.1 ".length()))
                    .containsExactly("413", "413", "413", "400", "403", "404");
        }
    }

    @Test
    void shouldReachASenderWhoseStreamCannotBeRead() throws Exception {
        try (LocalServer server = start("")) {
            assertThat(answersAfterSending(
                            post(server, "/v1/records", (long) PIECES * PIECE.length, ""),
                            open(server.tcpPort(), ""),
                            open(server.tcpPort(), "FORMAT unheard-of\n")))
                    .satisfiesExactly(
                            answer -> assertThat(answer).endsWith("400"),
                            answer -> assertThat(answer).startsWith("ERR tcp:"),
                            answer -> assertThat(answer).startsWith("ERR "));
        }
    }

    @Test
    void shouldReachASenderForWhomThereIsNoRoom() throws Exception {
        try (LocalServer server = start("max_connections: 1")) {
            assertThat(firstLine(open(server.tcpPort(), Samples.CALLS))).isEqualTo("ACK 2");
            assertThat(firstLine(post(server, "/v1/records", 0, ""))).contains("200");
            Socket byHttp = post(server, "/v1/records", (long) PIECES * PIECE.length, "");

            assertThat(answersAfterSending(byHttp, open(server.tcpPort(), "")))
                    .containsExactly("HTTP/1.1 503", "ERR too many");
            assertThat(byHttp.getInputStream().readAllBytes()).isEmpty();
        }
    }

    @Test
    @Timeout(120)
    void shouldCutOffASenderThatNeverEnds() throws Exception {
        try (LocalServer server = start("idle_seconds: 1")) {
            List<Socket> senders = List.of(open(server.tcpPort(), ""), post(server, "/v1/records", 1L << 60, ""));

            senders.parallelStream()
                    .forEach(sender ->
                            assertThatThrownBy(() -> sendForEver(sender)).isInstanceOf(IOException.class));
        }
    }

    private static void sendForEver(Socket sender) throws IOException, InterruptedException {
        while (sender.isConnected()) {
            sender.getOutputStream().write(PIECE);
            Thread.sleep(PAUSE_MS);
        }
    }
}
