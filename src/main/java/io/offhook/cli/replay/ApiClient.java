package io.offhook.cli.replay;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.offhook.cli.generate.Totals;
import io.offhook.text.Mistake;
import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.net.ConnectException;
import java.net.URI;
import java.net.URLEncoder;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.SortedMap;

/** Calls a server's routes. A refusal throws a {@link Mistake} with the server's own words. */
public final class ApiClient {
    private final URI server;
    private final Credentials credentials;
    private final HttpClient http;

    public ApiClient(URI server, Credentials credentials) {
        this.server = server;
        this.credentials = credentials;
        HttpClient.Builder builder =
                HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).connectTimeout(Duration.ofSeconds(10));
        this.http = (credentials.tls() == null ? builder : builder.sslContext(credentials.tls())).build();
    }

    public byte[] get(String path, Map<String, String> query) throws IOException {
        try (InputStream body = call("GET", path, query, new byte[0])) {
            return body.readAllBytes();
        }
    }

    /** Parameters that are empty are left out. */
    public InputStream call(String method, String path, Map<String, String> query, byte[] body) throws IOException {
        String parameters = query.entrySet().stream()
                .filter(each -> !each.getValue().isEmpty())
                .map(each -> each.getKey() + "=" + URLEncoder.encode(each.getValue(), UTF_8))
                .collect(joining("&"));
        HttpRequest.Builder request = HttpRequest.newBuilder(
                        server.resolve(path + (parameters.isEmpty() ? "" : "?" + parameters)))
                .method(method, HttpRequest.BodyPublishers.ofByteArray(body));
        if (!credentials.token().isEmpty()) {
            request.header("Authorization", "Bearer " + credentials.token());
        }
        try {
            HttpResponse<InputStream> response = http.send(request.build(), HttpResponse.BodyHandlers.ofInputStream());
            if (response.statusCode() != 200) {
                throw refusal(response);
            }
            return response.body();
        } catch (ConnectException absent) {
            throw new Mistake("no server answers at " + server + ": start 'offhook serve', or name it with --server");
        } catch (IOException failed) {
            throw new IOException(TlsAdvice.on(server.toString(), failed), failed);
        } catch (InterruptedException stopping) {
            throw new InterruptedIOException();
        }
    }

    private static Mistake refusal(HttpResponse<InputStream> response) throws IOException {
        try (InputStream body = response.body()) {
            return new Mistake(new ObjectMapper()
                    .readTree(body)
                    .path("error")
                    .asText("the server answered " + response.statusCode()));
        } catch (JsonProcessingException notOffhook) {
            return new Mistake("the server answered " + response.statusCode());
        }
    }

    public Map<String, Long> balance() throws IOException {
        Map<String, Long> figures = new LinkedHashMap<>();
        new ObjectMapper()
                .readTree(get("/v1/balance", Map.of()))
                .properties()
                .forEach(
                        figure -> figures.put(figure.getKey(), figure.getValue().asLong()));
        return figures;
    }

    public SortedMap<Totals.Key, Totals.Total> totals() throws IOException {
        return Totals.read("the server's usage", get("/v1/usage", Map.of("format", "csv")));
    }
}
