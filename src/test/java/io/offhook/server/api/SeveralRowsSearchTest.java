package io.offhook.server.api;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import io.offhook.testing.LocalServer;
import io.offhook.testing.Networks;
import io.offhook.testing.Samples;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A call of several rows is one call to a search and to a comparison, as it is to its bill, in whatever order they came. */
class SeveralRowsSearchTest {
    private static final String MAPPING = """
            one_call: by-id-and-time
            fields:
              id: {column: Call}
              end_office: {column: Office}
              trunk_group: {column: Trunk}
              direction: {column: Way}
              calling: {column: From}
              called: {column: To}
              seized: {column: Start}
              answered: {column: Answer}
              released: {column: Stop}
            """;

    @TempDir
    Path folder;

    private LocalServer server;

    @BeforeEach
    void start() throws Exception {
        server = new LocalServer(
                Networks.small().with("mappings/rows.yaml", MAPPING).writeTo(folder.resolve("config")),
                folder.resolve("data"));
    }

    @AfterEach
    void stop() {
        server.close();
    }

    private void send(String called, String start, String answer, String stop) {
        server.send("Call,Office,Trunk,Way,From,To,Start,Answer,Stop\n"
                + String.join(",", "A,PHX,1,terminating,2125550102", called, start, answer, stop) + "\n");
    }

    private List<String> found(String query) {
        return server.json("/v1/calls?" + query)
                .valueStream()
                .map(row -> Stream.of("fate", "seconds", "period")
                        .map(column -> row.get(column).asText("-"))
                        .collect(joining(" ")))
                .toList();
    }

    @Test
    void shouldShowNoTimeOnTheBillThatAnEarlierRowHasTakenItsCallOff() {
        send("6025550101", "2026-04-01T00:00:10", "2026-04-01T00:00:10", "2026-04-01T00:01:10");
        send("6025550101", "2026-03-31T23:50:10", "2026-03-31T23:50:10", "2026-04-01T00:00:10");

        assertThat(found("")).containsExactly("mediated 660 2026-03", "mediated - -");
        assertThat(found("load=" + server.json("/v1/loads").get(0).get("load").asText()))
                .containsExactly("mediated - -");
    }

    @ParameterizedTest
    @CsvSource({"2026-03-02T10:10:00", "''"})
    void shouldMatchTheirOneRecordWithOurRowsThatCameOutOfOrder(String answer) {
        send("6025550101", "2026-03-02T10:10:00", answer, "2026-03-02T10:11:00");
        send("6025550101", "2026-03-02T10:00:00", "2026-03-02T10:00:00", "2026-03-02T10:10:00");
        String theirs = Samples.HEADER
                + "PHX,1,terminating,2125550102,6025550101,2026-03-02T10:00:00,2026-03-02T10:00:00,2026-03-02T10:11:00\n";

        assertThat(server.request("POST", "/v1/compare?period=2026-03", theirs.getBytes(UTF_8))
                        .json()
                        .get("summary")
                        .valueStream()
                        .filter(row -> row.get("calls").asLong() > 0)
                        .map(row -> row.get("result").asText() + " " + row.get("our_seconds")))
                .containsExactly("matched 660");
    }

    @Test
    void shouldFindALaterRowByANumberOfItsOwn() {
        send("6025550101", "2026-03-02T10:00:00", "2026-03-02T10:00:00", "2026-03-02T10:10:00");
        send("6025550113", "2026-03-02T10:10:00", "2026-03-02T10:10:00", "2026-03-02T10:11:00");

        assertThat(found("number=6025550113")).containsExactly("mediated - -");
        assertThat(found("number=2125550102")).containsExactlyInAnyOrder("mediated - -", "mediated 660 2026-03");
    }
}
