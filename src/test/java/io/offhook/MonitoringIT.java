package io.offhook;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.offhook.cli.generate.TrafficFormat;
import io.offhook.cli.replay.ApiClient;
import io.offhook.cli.replay.Credentials;
import io.offhook.config.Configuration;
import io.offhook.runtime.disk.Disk;
import io.offhook.testing.Jar;
import io.offhook.testing.LocalServer;
import io.offhook.testing.Made;
import io.offhook.testing.Networks;
import io.offhook.testing.Outside;
import io.offhook.testing.Samples;
import io.offhook.testing.ServerProcess;
import io.offhook.text.YamlMap;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The files under {@code grafana/}, against the real Prometheus. */
class MonitoringIT {
    private static final Path GRAFANA = Path.of("grafana").toAbsolutePath();

    @TempDir
    Path directory;

    @Test
    void shouldFireAndRestEveryAlert() throws IOException {
        Jar.Result tested = Jar.exec(Outside.tool("promtool"), "test", "rules", GRAFANA.resolve("alerts-test.yml"));
        assertThat(tested.status()).as(tested.toString()).isZero();
        assertThat(Jar.exec("promtool", "check", "config", "--syntax-only", GRAFANA.resolve("prometheus.yml"))
                        .status())
                .isZero();
        List<YamlMap> cases = yaml("alerts-test.yml").maps("tests").stream()
                .flatMap(test -> test.maps("alert_rule_test").stream())
                .toList();
        for (YamlMap rule : yaml("alerts.yml").maps("groups").get(0).maps("rules")) {
            assertThat(rule.map("annotations").text("action")).isNotBlank();
            assertThat(cases.stream()
                            .filter(each -> each.text("alertname").equals(rule.text("alert")))
                            .map(each -> each.maps("exp_alerts").isEmpty()))
                    .as(rule.text("alert"))
                    .contains(true, false);
        }
    }

    /** The server is scraped as two instances, as a cluster's nodes would be, so a panel that adds up their books shows double. */
    @Test
    void shouldGiveEveryPanelDataAndTheMinutesOfTheUsageReport() throws Exception {
        int port = Outside.freePort();
        String prometheus = Outside.tool("prometheus");
        try (LocalServer server = new LocalServer(Networks.EXAMPLE, directory.resolve("data"))) {
            Set<String> atStart = names(server.get("/metrics"));
            Path configuration = Files.writeString(directory.resolve("prometheus.yml"), """
                    global: {scrape_interval: 1s, evaluation_interval: 1s}
                    rule_files: ['%s']
                    scrape_configs:
                      - job_name: offhook
                        static_configs: [{targets: ['127.0.0.1:%2$d'], labels: {instance: a}}, {targets: ['127.0.0.1:%2$d'], labels: {instance: b}}]
                    """.formatted(
                            GRAFANA.resolve("alerts.yml"), server.httpPort()));
            server.send(Samples.join(
                    Made.of(Configuration.read(Networks.EXAMPLE), TrafficFormat.CSV, 1, 5000)
                            .bytes(),
                    "oops\n".getBytes(UTF_8)));
            String metrics = server.get("/metrics");
            assertThat(names(metrics)).isEqualTo(atStart);
            Jar.Result linted =
                    Jar.exec(List.of(Outside.tool("promtool"), "check", "metrics"), metrics.getBytes(UTF_8));
            assertThat(linted.status()).as(linted.toString()).isZero();
            try (ServerProcess running = new ServerProcess(List.of(
                    prometheus,
                    "--config.file=" + configuration,
                    "--storage.tsdb.path=" + directory.resolve("tsdb"),
                    "--web.listen-address=127.0.0.1:" + port))) {
                ApiClient api = new ApiClient(URI.create("http://127.0.0.1:" + port), Credentials.NONE);
                await().atMost(Duration.ofMinutes(1))
                        .ignoreExceptions()
                        .until(() -> query(api, "count(count_over_time(offhook_ready[1m]) > 3) == 2")
                                        .size()
                                == 1);
                Map<String, String> panels = panelQueries();
                panels.forEach((title, expression) -> await().ignoreExceptions()
                        .untilAsserted(() -> assertThat(query(api, expression))
                                .as(title + running.log())
                                .isNotEmpty()));
                assertThat(panels).hasSizeGreaterThan(35);
                JsonNode usage = server.json("/v1/usage");
                Map.of(
                                "Access minutes",
                                "minutes",
                                "Interstate",
                                "interstate",
                                "Intrastate VoIP",
                                "intrastate_voip",
                                "Intrastate",
                                "intrastate")
                        .forEach((title, column) -> assertThat(query(api, panels.get("usage: " + title + " A"))
                                        .at("/0/value/1")
                                        .asDouble())
                                .isCloseTo(
                                        usage.findValues(column).stream()
                                                .mapToDouble(JsonNode::asDouble)
                                                .sum(),
                                        org.assertj.core.data.Offset.offset(1e-6)));
            }
        }
    }

    @Test
    void shouldFoldSmallOfficesPastTheLimitOfSeriesAndKeepTheTotal() throws Exception {
        Networks network = Networks.of(60).with("offhook.yaml", "max_metric_series: 1000");
        try (LocalServer server =
                new LocalServer(network.writeTo(directory.resolve("config")), directory.resolve("data"))) {
            server.send(Made.of(network.read(), TrafficFormat.CSV, 1, 5000).bytes());
            String metrics = server.get("/metrics");
            assertThat(metrics.lines().filter(line -> line.contains("period=\"")))
                    .hasSizeBetween(500, 1000)
                    .anyMatch(line -> line.contains("end_office=\"other\""));
            assertThat(server.metric("offhook_folded_end_offices")).isEqualTo(48);
            assertThat(Math.round(server.metric("offhook_usage_mou{")))
                    .isEqualTo(server.json("/v1/usage").findValues("minutes").stream()
                            .mapToLong(JsonNode::asLong)
                            .sum());
        }
    }

    private static Set<String> names(String metrics) {
        return metrics.lines()
                .filter(line -> line.startsWith("offhook_"))
                .map(line -> line.split("[{ ]")[0])
                .collect(Collectors.toSet());
    }

    private static Map<String, String> panelQueries() throws IOException {
        Map<String, String> queries = new TreeMap<>();
        for (Path file : Disk.list(GRAFANA.resolve("dashboards"))) {
            for (JsonNode panel : new ObjectMapper().readTree(file.toFile()).get("panels")) {
                assertThat(panel.at("/datasource/uid").asText()).isEqualTo("${datasource}");
                panel.get("targets")
                        .forEach(target -> queries.put(
                                Disk.name(file).replace(".json", ": ")
                                        + panel.get("title").asText() + " "
                                        + target.get("refId").asText(),
                                target.get("expr")
                                        .asText()
                                        .replace("$job", "offhook")
                                        .replace("$__rate_interval", "1m")
                                        .replaceAll("\\$(period|carrier|state|end_office)", ".*")));
            }
        }
        return queries;
    }

    private static JsonNode query(ApiClient prometheus, String expression) {
        try {
            return new ObjectMapper()
                    .readTree(prometheus.get("/api/v1/query", Map.of("query", expression)))
                    .at("/data/result");
        } catch (IOException failed) {
            throw new UncheckedIOException(failed);
        }
    }

    private static YamlMap yaml(String name) throws IOException {
        return YamlMap.read(name, Files.readAllBytes(GRAFANA.resolve(name)));
    }
}
