package io.offhook.input;

import static org.assertj.core.api.Assertions.assertThat;

import io.offhook.cli.Commands;
import io.offhook.config.Configuration;
import io.offhook.report.notices.FileChecks;
import io.offhook.testing.Core;
import io.offhook.testing.Jar;
import io.offhook.testing.Networks;
import io.offhook.testing.Samples;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A file that was copied while it was being written, and later sent whole. */
class CutFileTest {
    @TempDir
    Path folder;

    @ParameterizedTest
    @ValueSource(strings = {"csv", "called last", "asterisk"})
    void shouldEndWithTheRightUsageOrNameTheLineWhereverItIsCut(String kind) throws IOException {
        String whole = switch (kind) {
            case "csv" -> Samples.CALLS;
            case "asterisk" -> Samples.ASTERISK;
            default -> """
                end_office,trunk_group,direction,seized,answered,released,calling,called
                PHX,1,originating,2026-03-02T09:00:00,2026-03-02T09:00:10,2026-03-02T09:01:00,6025550101,2125550102
                PHX,1,originating,2026-03-02T10:00:00,2026-03-02T10:00:10,2026-03-02T10:01:00,6025550101,2125550103
                """;
        };
        Configuration network = Networks.small()
                .with("mappings/asterisk.yaml", Samples.ASTERISK_MAPPING)
                .read();
        String usage = new Core(network).send(whole).usage();
        for (int cut = whole.indexOf('\n') + 1; cut < whole.length(); cut++) {
            Core core =
                    new Core(network).send(whole.substring(0, cut)).send(whole).finish();
            boolean named = FileChecks.find(core.books()).stream()
                    .anyMatch(notice -> notice.message().contains("line"));
            assertThat(named || core.usage().equals(usage))
                    .as("cut after %s", whole.substring(0, cut))
                    .isTrue();
        }
    }

    @Test
    void shouldBillAWholeFileWithNoLastLineEnd() throws IOException {
        Jar.Result result = Commands.run(
                "mediate",
                "--config",
                Networks.small().writeTo(folder.resolve("config")),
                "--output",
                "csv",
                Files.writeString(folder.resolve("calls.csv"), Samples.CALLS.strip()));
        assertThat(result.status()).as(result.toString()).isZero();
        assertThat(result.out())
                .isEqualTo(new Core(Networks.small()).send(Samples.CALLS).usage());
    }
}
