package io.offhook.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.offhook.config.Resources;
import io.offhook.testing.Core;
import io.offhook.testing.Documents;
import io.offhook.testing.Jar;
import io.offhook.testing.Networks;
import io.offhook.testing.Samples;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** From a file and a configuration that are not yet right, to a first bill. */
class FirstBillTest {
    @TempDir
    Path folder;

    @Test
    void shouldDraftAMappingThatBillsAnUnknownFile() throws IOException {
        Path config = Networks.small().writeTo(folder.resolve("config"));
        Path file = Files.writeString(folder.resolve("cdr.txt"), """
            Switch;Trunk;Direction;Caller;Callee;Start Time;Answer Time;End Time
            PHX;1;terminating;2125550102;6025550101;2026-03-02 09:00:00;2026-03-02 09:00:10;2026-03-02 09:02:10
            """);
        Jar.Result draft = Commands.run("inspect", "--config", config, file);
        assertThat(draft.out()).contains("fields:", "GUESS");
        Files.writeString(Files.createDirectories(config.resolve("mappings")).resolve("own.yaml"), draft.out());
        assertThat(Commands.run("mediate", "--config", config, "--output", "csv", file)
                        .out())
                .contains(",terminating,", ",1,120,");
    }

    static List<String> documents() {
        String record = """
        <switch>PHX</switch><trunk>1</trunk><direction>terminating</direction><from>2125550102</from><to>6025550101</to>
        <times><start>Mon Mar  2 09:00:00 2026</start><answer>16:00:10.000  UTC Mon Mar 02 2026</answer><end>1772467330</end></times>
        """;
        String object = """
        {"switch": "PHX", "trunk": 1, "direction": "terminating", "from": "2125550102", "to": "6025550101",
         "times": {"start": "2026-03-02 09:00:00", "answer": "2026-03-02 09:00:10", "end": "2026-03-02 09:02:10"}}""";
        return List.of(
                "<?xml version='1.0'?>\n<cdr>" + record + "</cdr>",
                "<file><head><made>today</made></head><calls><call>" + record + "</call><call>" + record
                        + "</call></calls></file>",
                "{\n\"count\": 2, \"calls\": [" + object + "," + object + "]}",
                "[" + object.replace("direction", "way") + "]",
                """
        Mon Mar  2 09:02:10 2026
        \tAcct-Status-Type = Stop
        \tNAS-Identifier = "PHX"
        \tTrunk = 1
        \tDirection = terminating
        \tCalling-Station-Id = "2125550102"
        \tCalled-Station-Id = "6025550101"
        \tAcct-Session-Time = 120
        \tEvent-Timestamp = "Mar  2 2026 09:02:10 MST"

        """);
    }

    @ParameterizedTest
    @MethodSource("documents")
    void shouldDraftAMappingThatBillsAnUnknownDocument(String document) throws IOException {
        Path config = Networks.small().writeTo(folder.resolve("config"));
        Path file = Files.write(folder.resolve("cdr.xz"), Documents.compressed("xz", document.getBytes(UTF_8)));

        String draft = Commands.run("inspect", "--config", config, file).out();
        Files.writeString(Files.createDirectories(config.resolve("mappings")).resolve("own.yaml"), draft);

        assertThat(Commands.run("mediate", "--config", config, "--output", "csv", file)
                        .out())
                .as(draft)
                .contains(",terminating,", ",1,120,");
    }

    @Test
    void shouldDraftFromLinesOfJsonAndPreferTheTalkTime() throws IOException {
        Path file = Files.writeString(folder.resolve("cdr.json"), """
        {"calls":[{"direction":"in","start":1772467200,"end":1772467330,"duration":130,"billsec":120}]}
        """);

        assertThat(Commands.run("inspect", file).out())
                .contains("records: 'calls'", "answered: {column: 'billsec', before: released");
    }

    @Test
    void shouldNameTheFormatKeyWhenATimeIsNotRead() {
        assertThat(new Core(Networks.small())
                        .send(Samples.CALLS.replaceFirst("2026-03-02T09:00:00", "061/2026 090000"))
                        .suspense("message"))
                .singleElement()
                .asString()
                .contains("'format'");
    }

    @Test
    void shouldPrintTheRowsThatTheConfigurationLacks() throws IOException {
        Path file = Files.writeString(folder.resolve("calls.csv"), Samples.CALLS.replace("PHX,1,", "TUC,77,"));
        assertThat(Commands.run(
                                "inspect",
                                "--rows",
                                "--config",
                                Networks.small().writeTo(folder.resolve("config")),
                                file)
                        .out())
                .contains("end-offices.csv", "\nTUC,", "trunk-groups.csv", "\nTUC,77,");
    }

    @Test
    void shouldWarnOfWhatIsLegalButImplausible() throws IOException {
        Path config = Networks.small()
                .replacing("end-offices.csv", "America/Phoenix", "Etc/GMT-7")
                .with("factors.csv", "factor,percent,received\npvu-company,10,2062-01-10\n")
                .with(
                        "tariffs/own.yaml",
                        new String(Resources.read("built-in/tariffs/zayo-co.yaml"), UTF_8)
                                .replaceFirst("(?m)^id: .*", "id: own")
                                .replaceFirst("(rate: \"?'?)0\\.0\\d+", "$11.85"))
                .writeTo(folder);
        Jar.Result result = Commands.run("check", "--config", config);
        assertThat(result.out() + result.err()).contains("Etc/GMT-7", "2062", "1.85");
    }

    @Test
    void shouldNameAFolderThatIsNotRead() throws IOException {
        Jar.Result result = Commands.run(
                "check",
                "--config",
                Networks.small().with("tariff/own.yaml", "id: own\n").writeTo(folder));
        assertThat(result.err()).contains("tariff", "tariffs");
    }
}
