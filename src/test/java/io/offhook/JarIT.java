package io.offhook;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.offhook.cli.generate.TrafficFormat;
import io.offhook.testing.CrashRounds;
import io.offhook.testing.Jar;
import io.offhook.testing.Made;
import io.offhook.testing.Networks;
import io.offhook.testing.Outside;
import io.offhook.testing.ResendingSender;
import io.offhook.testing.Samples;
import io.offhook.testing.ServerProcess;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The built jar, alone and in processes of its own. */
class JarIT {
    private static final Path WORKED = Networks.WORKED_MONTH;

    @TempDir
    Path directory;

    private static String worked(String name) throws IOException {
        return Files.readString(WORKED.resolve(name));
    }

    @Test
    void shouldRunDemoAndMediateFromACopyOfTheJar() throws IOException {
        List<String> copy = List.of(
                Jar.JAVA,
                "-jar",
                Files.copy(Jar.PATH, directory.resolve("copy.jar")).toString());
        Jar.Result demo = Jar.exec(Jar.command(copy, "demo"), new byte[0]);
        assertThat(demo.status() + demo.out())
                .as(demo.err())
                .startsWith("0")
                .contains("0288     PHNXAZMADS1", "agree with the generator's own totals");
        Path summary = directory.resolve("summary.json");
        Jar.Result month = Jar.exec(
                Jar.command(
                        copy,
                        "mediate",
                        "--config",
                        WORKED.resolve("config"),
                        "--output",
                        "csv",
                        "--summary",
                        summary,
                        "-"),
                worked("calls.csv").getBytes(UTF_8));
        assertThat(month.status() + month.out()).isEqualTo(3 + worked("usage.csv"));
        assertThat(summary)
                .hasContent(
                        "{\"read\":14,\"mediated\":11,\"duplicate\":1,\"ignored\":1,\"suspended\":1,\"written_off\":0,\"pending\":0}");
        assertThat(Jar.run("--version").out()).startsWith("Offhook 1.");
    }

    @Test
    void shouldServeTheWorkedMonthBeforeAndAfterAKillAndRefuseASecondProcess() throws IOException {
        try (ServerProcess server = ServerProcess.start(WORKED.resolve("config"), directory)) {
            server.send(worked("calls.csv"));
            assertThat(server.usage()).isEqualTo(worked("usage.csv"));
            Jar.Result second = Jar.run(
                    "serve",
                    "--config",
                    WORKED.resolve("config"),
                    "--data",
                    directory,
                    "--http-port",
                    0,
                    "--tcp-port",
                    0);
            assertThat(second.status() + second.err()).startsWith("2").contains("in use by another Offhook process");
        }
        try (ServerProcess server = ServerProcess.start(WORKED.resolve("config"), directory)) {
            assertThat(server.usage()).isEqualTo(worked("usage.csv"));
            assertThat(server.stream(worked("calls.csv").getBytes(UTF_8))).isEqualTo("ACK 14");
            assertThat(server.usage()).isEqualTo(worked("usage.csv"));
            assertThat(server.terminate()).isZero();
            assertThat(server.log()).doesNotContain("555", "WARN", "ERROR");
        }
    }

    @Test
    void shouldEndAsAnUndisturbedRunDoesAfterFaultsAtRandomMoments() throws IOException {
        CrashRounds rounds = new CrashRounds(directory, 42, CrashRounds.Fault.values());
        assertThat(rounds.run(1)).isEqualTo(rounds.run(0));
    }

    @Test
    void shouldAcknowledgeAllItCountedOnSigtermAndLoseNothingOfASpoolFileOnAKill() throws IOException {
        Networks network = Networks.of(4).with("offhook.yaml", "spool_settle_seconds: 0");
        Path configuration = network.writeTo(directory.resolve("config"));
        Path spool = directory.resolve("spool");
        Made traffic = Made.of(network.read(), TrafficFormat.CSV, 1, 300_000);
        ResendingSender sender = new ResendingSender(traffic.lines());
        try (ServerProcess server = ServerProcess.start(configuration, directory.resolve("data"))) {
            CompletableFuture<Void> sending =
                    CompletableFuture.runAsync(() -> sender.sendUpTo(sender.size(), server, 2000));
            await().until(() -> sender.acknowledged() > 0);
            assertThat(server.terminate()).isZero();
            sending.join();
        }
        Files.write(
                Files.createDirectories(spool).resolve("month.csv"),
                new String(traffic.bytes(), UTF_8)
                        .replaceFirst("\n", "\noops\n")
                        .getBytes(UTF_8));
        try (ServerProcess server = ServerProcess.start(configuration, directory.resolve("data"), "--spool", spool)) {
            assertThat(server.log()).contains("and 0 were replayed");
            await().pollInterval(Duration.ofMillis(5))
                    .atMost(Duration.ofMinutes(1))
                    .until(() -> server.balance("suspended") == 1);
        }
        try (ServerProcess server = ServerProcess.start(configuration, directory.resolve("data"), "--spool", spool)) {
            await().atMost(Duration.ofMinutes(1)).until(() -> Files.exists(spool.resolve("done/month.csv")));
            assertThat(Made.totalsOf(server.usage())).isEqualTo(traffic.totals());
            assertThat(List.of(server.balance("read"), server.balance("suspended")))
                    .containsExactly(sender.acknowledged() + sender.size() + 1L, 1L);
        }
    }

    @Test
    void shouldServeTlsToClientsWithACertificateOnly() throws IOException {
        Path certificate = directory.resolve("cert.pem");
        Path key = directory.resolve("key.pem");
        Jar.exec(
                Outside.tool("openssl"),
                "req",
                "-x509",
                "-newkey",
                "rsa:2048",
                "-nodes",
                "-subj",
                "/CN=test",
                "-addext",
                "subjectAltName=IP:127.0.0.1",
                "-keyout",
                key,
                "-out",
                certificate);
        Path tokens = Files.writeString(
                directory.resolve("tokens"),
                "send secret-to-send-000\nread secret-to-read-000\nadmin secret-to-rule-000\n");
        try (ServerProcess server = ServerProcess.start(
                WORKED.resolve("config"),
                directory.resolve("data"),
                "--tokens",
                tokens,
                "--tls-cert",
                certificate,
                "--tls-key",
                key,
                "--tls-client-ca",
                certificate)) {
            List<String> replay = Jar.command(
                    Jar.QUICK,
                    "replay",
                    WORKED.resolve("calls.csv"),
                    "--to",
                    "tls://127.0.0.1:" + server.tcpPort(),
                    "--server",
                    "https://127.0.0.1:" + server.httpPort(),
                    "--ca",
                    certificate,
                    "--send-token-file",
                    Files.writeString(directory.resolve("send"), "secret-to-send-000"),
                    "--token-file",
                    Files.writeString(directory.resolve("read"), "secret-to-read-000\n"));
            assertThat(Jar.exec(Jar.command(replay, "--no-check"), new byte[0]).status())
                    .isEqualTo(2);
            Jar.Result sent = Jar.exec(Jar.command(replay, "--cert", certificate, "--key", key), new byte[0]);
            assertThat(sent.out()).as(sent.err()).contains("14 read, 11 mediated");
            assertThat(server.log()).doesNotContain("secret");
        }
    }

    @Test
    void shouldSurviveFloodsOfBadInputUnderASmallHeap() throws IOException {
        List<String> small = List.of(Jar.JAVA, "-Xmx128m", "-XX:+ExitOnOutOfMemoryError", "-jar", Jar.PATH.toString());
        try (ServerProcess server = ServerProcess.launch(
                        small, Networks.small().writeTo(directory.resolve("config")), directory.resolve("data"))
                .awaitReady()) {
            assertThat(server.send(Samples.gzip((Samples.HEADER + "1\n".repeat(300_000)).getBytes(UTF_8))))
                    .isEqualTo(300_000);
            assertThat(server.request(
                                    "POST",
                                    "/v1/records",
                                    Samples.gzip((Samples.HEADER + "x".repeat(100_000_000)).getBytes(UTF_8)))
                            .body())
                    .contains("the line never ends");
            assertThat(server.send("{\"a\":" + "[".repeat(60_000))).isEqualTo(1);
            server.send(Samples.CALLS);
            assertThat(List.of(server.balance("mediated"), server.balance("suspended")))
                    .containsExactly(2L, 300_002L);
        }
    }
}
