package io.offhook.cli;

import static io.offhook.cli.Commands.run;
import static org.assertj.core.api.Assertions.assertThat;

import io.offhook.cli.generate.Totals;
import io.offhook.testing.BafRecords;
import io.offhook.testing.Captures;
import io.offhook.testing.Client;
import io.offhook.testing.Jar;
import io.offhook.testing.LocalServer;
import io.offhook.testing.Networks;
import io.offhook.text.Table;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The billing month, command by command, against a running server. */
class CommandsTest {
    @TempDir
    Path directory;

    private static String ok(Client server, String words, Object... more) {
        Jar.Result result = run(Jar.command(Jar.command(List.of(words.split(" ")), more), "--server", server.url())
                .toArray());
        assertThat(result.status()).as(result.toString()).isZero();
        return result.out();
    }

    @Test
    void shouldRunTheWorkedMonthFromSuspenseToStatement() throws Exception {
        Networks network = Networks.copyOf(Networks.WORKED_MONTH.resolve("config"))
                .with("offhook.yaml", "company: <Example> & Co");
        Path configuration = network.writeTo(directory.resolve("config"));
        try (LocalServer server = new LocalServer(configuration, directory.resolve("data"))) {
            server.send(Files.readString(Networks.WORKED_MONTH.resolve("calls.csv")) + "oops\n");
            assertThat(ok(server, "charges --output csv"))
                    .isEqualTo(Files.readString(Networks.WORKED_MONTH.resolve("charges.csv")));
            assertThat(ok(server, "charges")).contains("The total is partial");
            assertThat(ok(server, "suspense count --output csv"))
                    .isEqualTo("reason,records\nbad-record,1\nunknown-carrier,1\n");
            assertThat(ok(
                            server,
                            "explain --period 2026-03 --carrier 288 --end-office PHNXAZMADS1 --direction terminating"))
                    .contains(
                            "9590 s, rounded up once to 160 minutes (section 2.10.1)",
                            "factors.csv, line 4: piu-reported 70%",
                            "(50 - 35) x 46% = 6.9");
            assertThat(ok(
                                    server,
                                    "explain --period 2026-03 --trunk-group 101 --traffic standard --direction originating --calls --output csv")
                            .lines())
                    .hasSize(4);
            assertThat(ok(server, "close --period 2026-03")).contains("warning: 2 suspended records");

            network.replacing("trunk-groups.csv", "tandem,ss7,", "tandem,ss8,0333")
                    .writeTo(configuration);
            assertThat(run("reload", "--server", server.url()).err()).contains("trunk-groups.csv, line 5");
            network.replacing("trunk-groups.csv", "ss8", "ss7")
                    .replacing("factors.csv", "piu-reported,70", "piu-reported,10")
                    .writeTo(configuration);
            assertThat(ok(server, "what-if --period 2026-03 --carrier 0288 --output csv --config", configuration))
                    .contains("PHNXAZMADS1,interstate,70,40,-30");
            assertThat(ok(server, "reload")).contains("changed: true");
            assertThat(ok(server, "suspense recycle")).contains("still suspended: 1");
            assertThat(ok(server, "suspense write-off --reason bad-record --note", "a stray line"))
                    .contains("written off: 1");
            assertThat(ok(server, "suspense written-off")).contains("oops", "a stray line");
            assertThat(ok(server, "usage --period 2026-03 --output csv"))
                    .isEqualTo(Files.readString(Networks.WORKED_MONTH.resolve("usage.csv")));
            assertThat(ok(server, "usage --period 2026-04 --output csv"))
                    .contains(
                            "2026-04,0333,DNVRCOMADS2,201,terminating,standard,adequate,1,290,5,50,default,0,2.5,0,2.5,2026-03,recorded");
            assertThat(ok(server, "periods --output csv")).contains("2026-03,2026-03-01,2026-03-31,2026-04-01,closed");
            assertThat(ok(server, "estimate accept --end-office DNVRCOMADS2 --from 2026-04-07 --output csv"))
                    .contains("0288,201,originating,standard,adequate,1,6000");
            assertThat(ok(server, "usage --basis estimated --output csv").lines())
                    .hasSize(2);
            ok(server, "estimate withdraw --end-office DNVRCOMADS2 --from 2026-04-07");
            assertThat(ok(server, "estimate list")).contains("(none)");
            assertThat(ok(server, "notices")).contains("query-rate-cap");
            assertStatements(server);
        }
    }

    /** 2.97 in Denver, and 0.70, 0.02 and 0.05 in Phoenix. */
    private void assertStatements(Client server) throws IOException {
        ok(server, "statement --period 2026-03 --carrier 288 --out", directory.resolve("bill.html"));
        ok(server, "statement --period 2026-03 --carrier 288 --out", directory.resolve("bill.xlsx"));
        assertThat(directory.resolve("bill.html"))
                .content()
                .contains("$3.74 (partial", "&lt;Example&gt; &amp; Co", "Final", "Tariff No. 4 9.1.1.A");
        assertThat(Table.read(
                        "bill.xlsx",
                        Files.readAllBytes(directory.resolve("bill.xlsx")),
                        List.of("element", "amount"),
                        List.of()))
                .extracting(row -> row.text("element") + " " + row.text("amount"))
                .contains("bundled 2.97", "local-switching 0.7");
    }

    @Test
    void shouldGenerateAndReplayAndFailOnWrongTotals() throws Exception {
        Path configuration = directory.resolve("config");
        assertThat(run("init", configuration).status()).isZero();
        assertThat(run("init", configuration).err()).contains("exists already");
        assertThat(run("check", configuration).out()).contains("is sound: 5 end offices");
        Path calls = directory.resolve("calls.csv");
        run("generate", "--config", configuration, "--calls", 3000, "--out", calls);
        try (LocalServer server = new LocalServer(configuration, directory.resolve("data"));
                LocalServer copy = new LocalServer(configuration, directory.resolve("copy"))) {
            assertThat(ok(
                            server,
                            "replay --rate 10000 --connections 3 --to tcp://127.0.0.1:" + server.tcpPort(),
                            calls))
                    .contains("p99", "The server's totals are right");
            assertThat(ok(copy, "replay --to " + copy.url(), directory.resolve("data")))
                    .contains("counted every record");
            assertThat(copy.usage()).isEqualTo(server.usage());
            assertThat(run("check", "--data", directory.resolve("data")).out()).contains("The journal is sound");
            Files.writeString(directory.resolve("wrong.csv"), Totals.HEADER + "\n2026-03,0288,PHNXAZMADS1,1,1,1\n");
            Jar.Result wrong = run(
                    "replay", "--to", copy.url(), "--totals", directory.resolve("wrong.csv"), "--patience", 1, calls);
            assertThat(wrong.status() + wrong.out()).startsWith("1").contains("WRONG");
        }
    }

    @Test
    void shouldInspectAFileWhoseNetworkIsUnknown() throws IOException {
        Path baf = Files.write(directory.resolve("ama"), BafRecords.dirpFile(1, 1, new BafRecords().bytes()));
        assertThat(run("inspect", baf).out())
                .contains("Format: baf", "calling 6025550101", "sensor 602001")
                .containsPattern("602001 +1 +1");
        Path capture = Files.write(
                directory.resolve("call"),
                Captures.oneCall(Captures.Framing.MTP2).pcap());
        assertThat(run(
                                "inspect",
                                "--config",
                                Networks.small()
                                        .replacing("trunk-groups.csv", "7-1-1", "7-1-9")
                                        .writeTo(directory.resolve("config")),
                                capture)
                        .out())
                .contains("Format: pcap", "1 iam")
                .containsPattern("PHX +5-1-1 +7-1-1 +5");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "mediate examples/calls.csv|Missing required option",
                        "mediate --config nowhere examples/calls.csv|nowhere is not a directory",
                "mediate --config examples/network nothing.csv|nothing.csv: no such file",
                        "mediate --config examples/network README.md|the format is not recognised",
                "mediate --config examples/network --format xml examples/calls.csv|unknown format 'xml'",
                        "serve --config examples/network --data unused --listen 0.0.0.0|needs --tokens",
                "serve --config examples/network --data unused --cluster a|needs --kafka",
                        "suspense|Missing required subcommand"
            })
    void shouldExitWithTwoAndNoReport(String arguments, String message) {
        Jar.Result result = run((Object[]) arguments.split(" "));
        assertThat(result.status() + result.out()).isEqualTo("2");
        assertThat(result.err()).contains(message);
    }
}
