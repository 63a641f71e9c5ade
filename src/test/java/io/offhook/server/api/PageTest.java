package io.offhook.server.api;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.offhook.cli.generate.TrafficFormat;
import io.offhook.config.Configuration;
import io.offhook.testing.Browser;
import io.offhook.testing.LocalServer;
import io.offhook.testing.Made;
import io.offhook.testing.Networks;
import io.offhook.testing.PageUser;
import io.offhook.testing.Samples;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PageTest {
    private static final String MARKUP = "<img src=x onerror=document.title='broken'>";

    @Test
    void shouldShowTheBooksBehindATokenWithMarkupAsText(@TempDir Path directory) throws Exception {
        Path configuration = Networks.copyOf(Networks.EXAMPLE)
                .replacing("trunk-groups.csv", ",401,", ",<b>401</b>,")
                .writeTo(directory.resolve("config"));
        try (Browser browser = new Browser(directory.resolve("browser"));
                LocalServer server = AccessTest.guarded(configuration, directory.resolve("data"))) {
            Made traffic = Made.of(Configuration.read(configuration), TrafficFormat.CSV, 1, 20_000);
            server.request(
                    "POST",
                    "/v1/records",
                    Samples.join(traffic.bytes(), MARKUP.getBytes(UTF_8)),
                    AccessTest.bearer("send"));
            browser.downloadTo(directory.resolve("downloads"));
            browser.open(server.url() + "/");
            PageUser analyst = new PageUser(browser);
            analyst.submit("#sign-in input", AccessTest.token("read"));
            browser.awaitText("#intake", "%,d".formatted(traffic.lines().size()));
            browser.awaitText("#attention", "query-rate-cap");
            browser.awaitText("#bills", "without what is unrated");
            browser.awaitText("#by-day", "03-29");
            browser.screenshot(Path.of("target/page.png"));
            analyst.press("1 record in suspense");
            browser.awaitText("#suspense tbody", MARKUP);

            analyst.press("Usage");
            analyst.submit("#filters [name=end_office]", "tcsnazmads4");
            browser.awaitText("#usage tbody tr", "<b>401</b>");
            browser.screenshot(Path.of("target/page-usage.png"));
            analyst.press("Explain");
            browser.awaitText("dialog", "rounded up once");
            analyst.pressIn("dialog", "", "Cancel");
            analyst.press("Download CSV");
            String expected = server.request(
                            "GET",
                            "/v1/usage?format=csv&period=2026-03&end_office=TCSNAZMADS4",
                            AccessTest.bearer("read"))
                    .body();
            await().untilAsserted(() -> assertThat(directory.resolve("downloads/usage.csv"))
                    .exists()
                    .hasContent(expected));
            assertThat(browser.run("document.title + document.querySelectorAll('img, td b').length"))
                    .isEqualTo("Offhook0");
            assertThat(browser.requested()).allMatch(url -> url.contains(server.url()) || url.startsWith("data:"));
        }
    }

    @Test
    void shouldLetNoOtherOriginReadOrChangeAnything(@TempDir Path directory) throws Exception {
        Path configuration = Networks.small().writeTo(directory.resolve("config"));
        com.sun.net.httpserver.HttpServer other =
                com.sun.net.httpserver.HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        other.createContext("/", exchange -> {
            exchange.sendResponseHeaders(200, 0);
            try (OutputStream page = exchange.getResponseBody()) {
                page.write("<!doctype html><p>another site".getBytes(UTF_8));
            }
        });
        other.start();
        try (Browser browser = new Browser(directory.resolve("browser"));
                LocalServer server = new LocalServer(configuration, directory.resolve("data"))) {
            browser.open("http://127.0.0.1:" + other.getAddress().getPort() + "/");
            browser.awaitText("p", "another site");
            for (String target : List.of(
                    server.url() + "/v1/records",
                    "http://127.0.0.1:" + server.tcpPort() + "/",
                    server.url() + "/v1/periods/2026-03/close")) {
                browser.run("fetch('" + target + "', {method: 'POST', mode: 'no-cors', body: `" + Samples.CALLS
                        + "`}).catch(() => 0)");
            }
            assertThat(browser.run(
                            "fetch('" + server.url() + "/v1/balance').then(answer => answer.text(), () => 'refused')"))
                    .isEqualTo("refused");
            assertThat(server.metric("offhook_refused_streams_total{feed=\"tcp\""))
                    .isPositive();
            assertThat(server.balance("read")).isZero();
            assertThat(server.json("/v1/periods")).isEmpty();
        } finally {
            other.stop(0);
        }
    }
}
