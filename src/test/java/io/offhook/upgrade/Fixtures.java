package io.offhook.upgrade;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.offhook.runtime.disk.Disk;
import io.offhook.testing.Captures;
import io.offhook.testing.Client;
import io.offhook.testing.Jar;
import io.offhook.testing.Outside;
import io.offhook.testing.SipCalls;
import java.io.IOException;
import java.math.BigDecimal;
import java.net.URLDecoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.function.Predicate;

/**
 * Unpacks what earlier releases stored, and knows what the books hold that commits 9f7b254 (format 2) and 591685e (format 3) made of one input, as does format 5.
 *
 * <p>Those were written on one node and in a cluster alike, under a clock far ahead so that nothing expires. January and
 * February are closed, with toll, signaling charges and in format 3 an adjustment. February's bill has late usage of January, and takes
 * back a load that was withdrawn from it. March has late usage, two suspended records and one written off, and an ISUP and a
 * SIP call that are open. Beside the data lie the files that were {@code sent}, and the reports that were then shown.
 */
final class Fixtures {
    static final Path STORED = Path.of("src/test/resources/stored").toAbsolutePath();
    static final Duration PATIENCE = Duration.ofSeconds(90);

    private Fixtures() {}

    static void unpack(String fixture, Path directory) throws IOException {
        assertThat(Jar.exec(Outside.tool("tar"), "-xzf", STORED.resolve(fixture + ".tar.gz"), "-C", directory)
                        .status())
                .isZero();
    }

    /** @param shown has a file for each report, named after its route */
    static void assertShows(Client server, Path shown, Predicate<String> wanted) throws IOException {
        assertThat(Disk.list(shown)).isNotEmpty();
        for (Path file : Disk.list(shown)) {
            String route = URLDecoder.decode(Disk.name(file), UTF_8);
            if (wanted.test(route)) {
                String then = Files.readString(file);
                assertThat(withoutNewColumns(server.get("/v1/" + route), then))
                        .as(route)
                        .isEqualTo(then);
            }
        }
    }

    private static String withoutNewColumns(String now, String then) {
        String header = then.lines().findFirst().orElse("");
        String added = now.startsWith(header + ",")
                ? now.lines().findFirst().orElse("").substring(header.length())
                : "";
        return now.replaceAll("(?m)(,[^,\r\n]*){" + (added.split(",").length - 1) + "}$", "");
    }

    static void assertOpensWhole(int format, Client server, Path sent, Path shown) throws IOException {
        assertShows(server, shown, route -> true);
        assertThat(server.get("/v1/notices")).doesNotContain("read-differently", "replayed-at-upgrade");
        assertThat(server.json("/v1/calls?open=true")).hasSize(2);
        assertThat(seconds(server, "/v1/explain/calls?period=2026-01"))
                .containsExactlyInAnyOrder("600", "600", "600", "600", "120");
        assertCallsAddUp(server);

        for (Path file : Disk.list(sent)) {
            server.send(Files.readAllBytes(file));
        }
        server.send(Captures.oneCall(Captures.Framing.M3UA).pcap());
        server.send(SipCalls.of(">BYE/2/b@65").udp());
        await().atMost(PATIENCE)
                .untilAsserted(() -> assertThat(seconds(server, "/v1/usage?period=2026-03"))
                        .containsExactlyInAnyOrder("240", "60", "61.25", "65"));
        assertThat(server.balance("duplicate"))
                .as("8 calls, 5 messages, and 3 of those again")
                .isEqualTo(16);
        assertThat(server.balance("suspended")).isEqualTo(2);

        assertThat(server.post("/v1/reprocess?from=2026-01&note=upgrade")
                        .get("changes")
                        .findValuesAsText("minutes"))
                .as("format 2 did not take back the withdrawn load's 2 minutes of toll")
                .isEqualTo(format == 2 ? List.of("-2") : List.of());
        assertShows(server, shown, route -> route.contains("period=2026"));
        assertCallsAddUp(server);
    }

    static void assertCallsAddUp(Client server) {
        for (String period : server.json("/v1/periods").findValuesAsText("period")) {
            assertThat(sum(seconds(server, "/v1/explain/calls?period=" + period)))
                    .as(period)
                    .isEqualByComparingTo(sum(seconds(server, "/v1/usage?period=" + period))
                            .subtract(sum(seconds(server, "/v1/usage?basis=estimated&period=" + period))));
        }
    }

    private static List<String> seconds(Client server, String path) {
        return server.json(path).findValuesAsText("seconds");
    }

    private static BigDecimal sum(List<String> numbers) {
        return numbers.stream().map(BigDecimal::new).reduce(BigDecimal.ZERO, BigDecimal::add);
    }
}
