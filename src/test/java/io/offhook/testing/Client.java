package io.offhook.testing;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.offhook.cli.replay.ApiClient;
import io.offhook.cli.replay.Credentials;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.Socket;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;

/** Talks to a server on loopback over its real ports. */
public class Client {
    private static final HttpClient HTTP =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

    public record Answer(int status, String body) {
        public JsonNode json() {
            try {
                return new ObjectMapper().readTree(body);
            } catch (JsonProcessingException malformed) {
                throw new IllegalStateException(body, malformed);
            }
        }
    }

    protected int httpPort;
    protected int tcpPort;

    public int httpPort() {
        return httpPort;
    }

    public int tcpPort() {
        return tcpPort;
    }

    public String url() {
        return "http://127.0.0.1:" + httpPort;
    }

    public ApiClient api() {
        return new ApiClient(URI.create(url()), Credentials.NONE);
    }

    public Answer request(String method, String path, byte[] body, String... headers) {
        HttpRequest.Builder request = HttpRequest.newBuilder(URI.create(url() + path))
                .timeout(Duration.ofMinutes(3))
                .method(method, HttpRequest.BodyPublishers.ofByteArray(body));
        try {
            HttpResponse<String> response = HTTP.send(
                    (headers.length == 0 ? request : request.headers(headers)).build(),
                    HttpResponse.BodyHandlers.ofString());
            return new Answer(response.statusCode(), response.body());
        } catch (IOException failed) {
            throw new UncheckedIOException(failed);
        } catch (InterruptedException stopping) {
            throw new IllegalStateException(stopping);
        }
    }

    public Answer request(String method, String path, String... headers) {
        return request(method, path, new byte[0], headers);
    }

    public String get(String path) {
        return ok(request("GET", path)).body();
    }

    public JsonNode json(String path) {
        return ok(request("GET", path)).json();
    }

    public JsonNode post(String path) {
        return ok(request("POST", path)).json();
    }

    public long send(byte[] records) {
        return ok(request("POST", "/v1/records", records)).json().get("records").asLong();
    }

    public long send(String records) {
        return send(records.getBytes(UTF_8));
    }

    public String usage() {
        return get("/v1/usage?format=csv");
    }

    public long balance(String place) {
        return json("/v1/balance").get(place).asLong();
    }

    public Socket connect() throws IOException {
        Socket socket = new Socket(InetAddress.getLoopbackAddress(), tcpPort);
        socket.setSoTimeout(60_000);
        return socket;
    }

    /** Sends a whole stream on the TCP feed, and returns the server's last line. */
    public String stream(byte[] records) throws IOException {
        try (Socket socket = connect()) {
            socket.getOutputStream().write(records);
            socket.shutdownOutput();
            return new String(socket.getInputStream().readAllBytes(), UTF_8)
                    .lines()
                    .reduce("", (earlier, later) -> later);
        }
    }

    /** The sum of the series that start with some text. */
    public double metric(String start) {
        return get("/metrics")
                .lines()
                .filter(line -> line.startsWith(start))
                .mapToDouble(line -> Double.parseDouble(line.substring(line.lastIndexOf(' '))))
                .sum();
    }

    private static Answer ok(Answer answer) {
        if (answer.status() != 200) {
            throw new IllegalStateException(answer.toString());
        }
        return answer;
    }
}
