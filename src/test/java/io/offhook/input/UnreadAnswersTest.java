package io.offhook.input;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.offhook.testing.Core;
import io.offhook.testing.LocalServer;
import io.offhook.testing.Networks;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class UnreadAnswersTest {
    private static final String HEADER = "end_office,trunk_group,direction,seized,Picked Up,released\n";

    private static String row(String direction, int minute, String pickedUp) {
        return "PHX,1,%s,2026-03-02T09:%02d:00,%s,2026-03-02T10:00:00\n".formatted(direction, minute, pickedUp);
    }

    @Test
    void shouldRefuseAtTheFirstTerminatingCallWhoseAnswerIsNotRead() {
        String file = HEADER + row("terminating", 0, "") + row("terminating", 1, "3/2/2026 9:01:07 AM");

        assertThatThrownBy(() -> new Core(Networks.small()).send(file.getBytes(UTF_8), "", 7))
                .hasMessageStartingWith("test, line 3: column 'Picked Up' is not read");
    }

    @Test
    void shouldRefuseJsonLinesLikewise() {
        assertThatThrownBy(() -> new Core(Networks.small()).send("""
                {"end_office":"PHX","trunk_group":1,"direction":"terminating","seized":1772470800,"up":1772470805,"released":1772470900}
                """))
                .hasMessageStartingWith("test, line 1: column 'up' is not read");
    }

    @Test
    void shouldTakeAFileWhoseUnreadTimesCannotChangeItsBill() {
        String file =
                HEADER + row("originating", 0, "2026-03-02T09:00:07") + row("terminating", 1, "2026-03-02T10:00:00");

        assertThat(new Core(Networks.small()).send(file).usage("direction,seconds"))
                .containsExactly("originating 3600", "terminating 0");
    }

    @Test
    void shouldWarnOfTerminatingCallsInAFileWithNoAnswersAtAll(@TempDir Path folder) throws Exception {
        String header = "end_office,trunk_group,direction,seized,released\n";
        String originating = "PHX,1,originating,2026-03-02T09:00:00,2026-03-02T10:00:00\n";
        try (LocalServer server =
                new LocalServer(Networks.small().writeTo(folder.resolve("config")), folder.resolve("data"))) {
            assertThat(server.request("POST", "/v1/records", (header + originating).getBytes(UTF_8))
                            .body())
                    .doesNotContain("warnings");
            assertThat(server.request(
                                    "POST",
                                    "/v1/records",
                                    (header + originating + originating.replace("orig", "TERM")).getBytes(UTF_8))
                            .body())
                    .contains("its terminating calls are billed with no time");
        }
    }
}
