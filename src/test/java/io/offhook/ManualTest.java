package io.offhook;

import static org.assertj.core.api.Assertions.assertThat;

import io.offhook.runtime.disk.Disk;
import io.offhook.testing.Core;
import io.offhook.testing.Networks;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Holds the manual to the product: its examples work, and it names everything a script can use. */
class ManualTest {
    private static final Path DOCS = Path.of("docs");
    private static final Path SOURCE = Path.of("src/main/java/io/offhook");

    private static List<String> find(String pattern, List<Path> files) throws IOException {
        List<String> found = new ArrayList<>();
        for (Path file : files.stream().filter(Files::isRegularFile).toList()) {
            Pattern.compile(pattern)
                    .matcher(Files.readString(file))
                    .results()
                    .forEach(match -> found.add(match.group(1)));
        }
        assertThat(found).as(pattern).isNotEmpty();
        return found;
    }

    private static List<String> examples(String page, String language) throws IOException {
        return find("(?s)```" + language + "\n(.*?)```", List.of(DOCS.resolve(page)));
    }

    @Test
    void shouldNameEveryCommandOptionRouteAndSetting() throws IOException {
        List<Path> commands;
        try (Stream<Path> all = Files.walk(SOURCE.resolve("cli"))) {
            commands = all.toList();
        }
        assertThat(DOCS.resolve("reference.md"))
                .content()
                .contains(find("names = \"(--[a-z-]+)\"", commands))
                .contains(find("all\\.put\\(\\s*\"([a-z-]+)\"", commands))
                .contains(find("\"(/v1/[a-z/-]+)", Disk.list(SOURCE.resolve("server/api"))));
        assertThat(DOCS.resolve("configuration.md"))
                .content()
                .contains(find("file\\.\\w+\\(\"([a-z_]+)\"", List.of(SOURCE.resolve("config/Settings.java"))));
    }

    @Test
    void shouldAcceptItsTariffsAndAccounts() throws IOException {
        List<String> tariffs = examples("charges.md", "yaml");
        Networks network = Networks.small()
                .with("tariffs/own.yaml", tariffs.get(0))
                .with("tariffs/federal.yaml", tariffs.get(2))
                .with("tariffs/contract.yaml", tariffs.get(3))
                .with("accounts.csv", examples("charges.md", "csv").get(0));

        assertThat(network.read().tariffs().find("example-nm").rates()).hasSize(2);
        assertThat(network.read().tariffs().federalRates()).hasSize(4);
        assertThat(network.read().tariffs().contracts()).containsOnlyKeys("zayo-az");
        assertThat(network.read().accounts().isEmpty()).isFalse();
    }

    @Test
    void shouldReadFilesByItsMappings() throws IOException {
        List<String> mappings = examples("input.md", "yaml");
        Core core = new Core(Networks.small()
                        .with("mappings/pbx.yaml", mappings.get(0).replace("PHNXAZMADS1", "DEN"))
                        .with("mappings/other.yaml", mappings.get(1)))
                .send("""
                        "","2125550102","3035550101","from-carrier","","SIP/1-0a","","Dial","","2026-03-02 09:00:00","2026-03-02 09:00:05","2026-03-02 09:00:48",48,42,"ANSWERED","DOCUMENTATION"
                        """)
                .send("""
                        Type;Switch;Route;From;To;Date;Time;Ring;Talk
                        CALL;PHX;IN-1;2125550102;6025550101;02.03.2026;09:00:00;7;0:02:05
                        TEST;PHX;IN-1;2125550102;6025550101;02.03.2026;09:30:00;7;0:02:05
                        """);

        assertThat(core.usage())
                .contains(",DEN,1,terminating,standard,adequate,1,42,", ",PHX,1,terminating,standard,adequate,1,125,");
    }
}
