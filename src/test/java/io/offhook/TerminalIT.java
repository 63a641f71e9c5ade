package io.offhook;

import static org.assertj.core.api.Assertions.assertThat;

import io.offhook.cli.Commands;
import io.offhook.testing.Documents;
import io.offhook.testing.Jar;
import io.offhook.testing.Networks;
import io.offhook.testing.Outside;
import io.offhook.testing.Samples;
import io.offhook.testing.ServerProcess;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.YearMonth;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** How the jar behaves in a terminal. */
class TerminalIT {
    @TempDir
    Path folder;

    @Test
    void shouldTakeAClosedPipeForNoError() {
        String generate = "\"$0\" -jar \"$1\" generate --config \"$2\" --calls 1000000 | head -1";
        assertThat(Jar.exec("bash", "-o", "pipefail", "-c", generate, Jar.JAVA, Jar.PATH, Networks.EXAMPLE))
                .extracting(Jar.Result::status, Jar.Result::err)
                .containsExactly(0, "");
    }

    @Test
    void shouldAskOnATerminalBeforeClosingAPeriodThatHasNotEnded() throws IOException {
        YearMonth coming = YearMonth.now(ZoneOffset.UTC).plusMonths(1);
        try (ServerProcess server =
                ServerProcess.start(Networks.small().writeTo(folder.resolve("config")), folder.resolve("data"))) {
            server.send(Samples.CALLS.replace("2026-03", coming.toString()));
            String close =
                    "'%s' -jar '%s' close --period %s --server %s".formatted(Jar.JAVA, Jar.PATH, coming, server.url());
            for (String answer : List.of("n", "y")) {
                // The script command gives it a terminal.
                assertThat(Jar.exec(
                                        "sh",
                                        "-c",
                                        "echo $0 | \"$1\" -qc \"$2\" /dev/null",
                                        answer,
                                        Outside.tool("script"),
                                        close)
                                .out())
                        .contains("[y/N]");
                assertThat(server.json("/v1/periods").findValuesAsText("status").contains("closed"))
                        .isEqualTo(answer.equals("y"));
            }
        }
    }

    @Test
    void shouldListEveryCommandUnderATask() {
        String help = Commands.run("--help").out();
        Matcher names = Pattern.compile("local commands=\"([^\"]+)\"")
                .matcher(Commands.run("completion").out());
        assertThat(names.find()).isTrue();
        assertThat(names.group(1).split(" "))
                .hasSizeGreaterThan(25)
                .allSatisfy(name -> assertThat(help).contains("\n  " + name + " "));
        assertThat(help).contains("\nThe billing month:\n");
    }

    @Test
    void shouldRefuseToCallHtmlAPdf() {
        assertThat(Commands.run(
                                "statement",
                                "--period",
                                "2026-03",
                                "--carrier",
                                288,
                                "--out",
                                folder.resolve("bill.pdf"),
                                "--server",
                                "http://127.0.0.1:" + Outside.freePort())
                        .err())
                .contains("print that to PDF");
    }

    @Test
    void shouldServeOnJava25WithNoWarnings() throws IOException {
        Path machines = Path.of(System.getProperty("java.home")).getParent();
        Optional<Path> java;
        try (Stream<Path> homes = Files.list(machines)) {
            java = homes.filter(home -> home.getFileName().toString().contains("25"))
                    .map(home -> home.resolve("bin/java"))
                    .filter(Files::isExecutable)
                    .findFirst();
        }
        Outside.require(java.isPresent(), "no Java 25 is installed beside this one");
        try (ServerProcess server = ServerProcess.launch(
                        List.of(java.orElseThrow().toString(), "-jar", Jar.PATH.toString()),
                        Documents.mapped(Networks.small()).writeTo(folder.resolve("config")),
                        folder.resolve("data"))
                .awaitReady()) {
            assertThat(server.send(Samples.CALLS)).isEqualTo(2);
            assertThat(server.send(
                            Documents.XML.replace("</cdrs>", "<note>&lt;&quot;</note>".repeat(100_000) + "</cdrs>")))
                    .isEqualTo(2);
            assertThat(server.terminate()).isZero();
            assertThat(server.log()).doesNotContain("WARN");
        }
    }

    @Test
    void shouldExitSoThatASupervisorTriesAgainWhenAPortIsBusy() throws IOException {
        try (ServerSocket other = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            Jar.Result result = Jar.run(
                    "serve",
                    "--config",
                    Networks.small().writeTo(folder.resolve("config")),
                    "--data",
                    folder.resolve("data"),
                    "--http-port",
                    0,
                    "--tcp-port",
                    other.getLocalPort());

            assertThat(result.status()).isEqualTo(1);
            assertThat(result.err()).contains("choose another --tcp-port");
        }
    }

    @Test
    void shouldAdviseOnTlsMistakes() throws IOException {
        for (String name : List.of("own", "other")) {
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
                    folder.resolve(name + ".key"),
                    "-out",
                    folder.resolve(name + ".pem"));
        }
        Function<String, String> serveWith = key -> Commands.run(
                        "serve",
                        "--config",
                        Networks.EXAMPLE,
                        "--data",
                        folder.resolve("data"),
                        "--http-port",
                        0,
                        "--tcp-port",
                        0,
                        "--tls-cert",
                        folder.resolve("own.pem"),
                        "--tls-key",
                        folder.resolve(key))
                .err();
        assertThat(serveWith.apply("other.key")).contains("is not the key of");
        assertThat(serveWith.apply("own.pem")).contains("holds no unencrypted private key");
        try (ServerProcess server = ServerProcess.start(
                Networks.EXAMPLE,
                folder.resolve("data"),
                "--tls-cert",
                folder.resolve("own.pem"),
                "--tls-key",
                folder.resolve("own.key"))) {
            assertThat(Commands.run("balance", "--server", "http://127.0.0.1:" + server.httpPort())
                            .err())
                    .contains("write https://");
            assertThat(Commands.run("balance", "--server", "https://127.0.0.1:" + server.httpPort())
                            .err())
                    .contains("--ca");
            assertThat(Commands.run(
                                    "balance",
                                    "--server",
                                    "https://localhost:" + server.httpPort(),
                                    "--ca",
                                    folder.resolve("own.pem"))
                            .err())
                    .contains("for another name");
        }
    }
}
