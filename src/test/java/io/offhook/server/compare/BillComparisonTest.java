package io.offhook.server.compare;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.offhook.cli.Commands;
import io.offhook.cli.generate.TrafficFormat;
import io.offhook.testing.Client;
import io.offhook.testing.Jar;
import io.offhook.testing.LocalServer;
import io.offhook.testing.Made;
import io.offhook.testing.Networks;
import io.offhook.testing.Samples;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDateTime;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Each case is put to the route and to the command, which must agree. A call costs a cent, and a tenth of a cent a second. */
class BillComparisonTest {
    private final Networks network = Networks.small()
            .replacing("end-offices.csv", "Phoenix,zayo-az", "Phoenix,example-az")
            .with("tariffs/own.yaml", """
                    id: example-az
                    name: Example Telephone Arizona access tariff
                    state: AZ
                    versions:
                      - from: 2025-01-01
                    rates:
                      - {element: local-switching, rate: 0.06}
                      - {element: call-set-up, unit: call, rate: 0.01}
                    """)
            .with("mappings/rows.yaml", """
                    one_call: by-id-and-time
                    fields:
                      id: {column: Call}
                      seized: {column: Start}
                      released: {column: Stop}
                      end_office: {value: PHX}
                      trunk_group: {value: 1}
                      direction: {value: originating}
                      calling: {value: "6025550101"}
                      called: {value: "5205550101"}
                    """);

    @TempDir
    Path folder;

    private LocalServer server;

    private record Found(JsonNode summary, JsonNode calls, String remarks) {
        List<String> totals(String... columns) {
            return cells(summary, columns);
        }

        List<String> differing(String... columns) {
            return cells(calls, columns);
        }

        private static List<String> cells(JsonNode rows, String... columns) {
            return rows.valueStream()
                    .map(row -> Stream.of(columns)
                            .map(column -> row.path(column).asText("-"))
                            .collect(joining(" ")))
                    .toList();
        }
    }

    @BeforeEach
    void start() throws Exception {
        server = new LocalServer(network.writeTo(folder.resolve("config")), folder.resolve("data"));
    }

    @AfterEach
    void stop() {
        server.close();
    }

    /** From Phoenix to Tucson, on carrier 0288's trunk group. */
    private static String call(int line, String seized, int seconds) {
        LocalDateTime start = LocalDateTime.parse("2026-" + seized);
        return "PHX,1,originating,6025550101,52055501%02d,%s,%2$s,%s\n"
                .formatted(line, start, start.plusSeconds(seconds));
    }

    private String bill(String... calls) {
        return server.request("POST", "/v1/records", (Samples.HEADER + String.join("", calls)).getBytes(UTF_8))
                .json()
                .get("load")
                .asText();
    }

    private Found compare(String period, String... theirCalls) throws IOException {
        return compareFile(period, Samples.HEADER + String.join("", theirCalls));
    }

    private Found compareFile(String period, String theirs) throws IOException {
        Client.Answer answer =
                server.request("POST", "/v1/compare?carrier=0288&period=" + period, theirs.getBytes(UTF_8));
        assertThat(answer.status()).as(answer.body()).isEqualTo(200);
        Path file = Files.writeString(folder.resolve("theirs.csv"), theirs);
        assertThat(byCommand(period, "split", file)).isEqualTo(answer.json().get("summary"));
        assertThat(byCommand(period, "calls", file).valueStream().limit(200))
                .containsExactlyElementsOf(answer.json().get("calls"));
        return new Found(
                answer.json().get("summary"),
                answer.json().get("calls"),
                answer.json().get("remarks").toString());
    }

    private JsonNode byCommand(String period, String report, Path file) throws IOException {
        Jar.Result result = Commands.run(
                "compare",
                "--config=" + folder.resolve("config"),
                "--server=" + server.url(),
                "--period=" + period,
                "--carrier=0288",
                "--output=json",
                "--report=" + report,
                file);
        assertThat(result.status()).as(result.err()).isZero();
        return new ObjectMapper().readTree(result.out());
    }

    @Test
    void shouldMatchALateCallOnTheBillThatCarriesIt() throws IOException {
        bill(call(1, "03-02T09:00:01", 60));
        server.post("/v1/periods/2026-03/close");
        bill(call(2, "03-03T09:00:01", 60), call(3, "03-04T09:00:01", 120), call(4, "04-20T09:00:01", 60));

        Found found = compare("2026-03", call(1, "03-02T09:00:01", 60), call(2, "03-03T09:00:01", 60));

        assertThat(found.totals("result", "calls")).contains("matched 2", "ours-only 1", "theirs-only 0");
        assertThat(found.differing("called", "usage_period", "bill", "our_amount"))
                .containsExactly("5205550103 2026-03 2026-04 0.13");
        assertThat(found.remarks).contains("2 of our calls", "later bills");
    }

    @Test
    void shouldSayWhereCallsPastThePeriodsEdgesAreThoughTheClocksDiffer() throws IOException {
        bill(
                call(1, "02-28T23:30:01", 60),
                call(2, "03-10T09:00:01", 60),
                call(3, "03-11T09:00:01", 60),
                call(4, "03-31T23:30:01", 60),
                call(5, "04-01T00:00:01", 60),
                call(6, "04-01T09:00:01", 60));

        Found found = compare(
                "2026-03",
                call(1, "03-01T00:30:01", 60),
                call(2, "03-10T10:00:01", 60),
                call(3, "03-11T10:00:01", 60),
                call(4, "04-01T00:30:01", 60),
                call(5, "04-01T00:59:59", 60),
                call(7, "04-01T02:00:01", 60));

        assertThat(found.differing("result", "called", "bill"))
                .containsExactly(
                        "other-period 5205550101 2026-02",
                        "other-period 5205550105 2026-04",
                        "theirs-only 5205550107 -");
        assertThat(found.totals("result", "calls")).contains("matched 3", "ours-only 0", "other-period 2");
    }

    @Test
    void shouldFindTheCallsOfACarrierWhoseMonthsStartOnAnotherDay() throws IOException {
        bill(call(1, "03-20T09:00:01", 60), call(2, "04-14T09:00:01", 60));

        Found found = compare("2026-03", call(1, "03-20T09:00:01", 60), call(2, "04-14T09:00:01", 60));

        assertThat(found.differing("result", "bill")).containsExactly("other-period 2026-04");
    }

    @Test
    void shouldSayWhereACorrectionHasMovedACall() throws IOException {
        String moved = call(1, "03-02T09:00:01", 60);
        String neverTheirs = call(3, "03-04T09:00:01", 60).replace("PHX,1", "PHX,2");
        bill(moved, call(2, "03-03T09:00:01", 60), neverTheirs);
        server.post("/v1/periods/2026-03/close");
        network.replacing("trunk-groups.csv", "PHX,1,direct,ss7,0288", "PHX,1,direct,ss7,0333")
                .writeTo(folder.resolve("config"));
        server.post("/v1/config/reload");
        server.post("/v1/reprocess?from=2026-03&note=wrong+carrier");

        Found found = compare("2026-03", moved, neverTheirs);

        assertThat(found.differing("result", "called", "carrier", "usage_period", "bill", "our_amount"))
                .containsExactly("other-carrier 5205550101 0333 2026-03 2026-04 0.07");
    }

    @Test
    void shouldNotCountAWithdrawnCallAsBilled() throws IOException {
        String wrong = bill(call(1, "03-02T09:00:01", 60), call(2, "03-03T09:00:01", 60));
        bill(call(3, "03-04T09:00:01", 60), call(4, "03-05T09:00:01", 180));
        server.post("/v1/periods/2026-03/close");
        server.post("/v1/loads/" + wrong + "/withdraw?note=wrong");

        Found found = compare("2026-03", call(1, "03-02T09:00:01", 60), call(3, "03-04T09:00:01", 60));

        assertThat(found.differing("result", "called", "our_amount"))
                .containsExactly("theirs-only 5205550101 -", "ours-only 5205550104 0.19");
    }

    @Test
    void shouldAddUpTheRowsOfOneCall() throws IOException {
        server.send("Call,Start,Stop\na,2026-03-02T09:00:01,2026-03-02T09:01:01\n");
        server.send("Call,Start,Stop\na,2026-03-02T09:01:01,2026-03-02T09:03:01\n");

        Found found = compare("2026-03", call(1, "03-02T09:00:01", 120));

        assertThat(found.differing("result", "our_seconds", "our_amount", "excess_amount"))
                .containsExactly("duration-differs 180 0.19 0.06");
    }

    @Test
    void shouldKeepApartCallsThatDifferOnlyInTheirIds() throws IOException {
        String twins =
                "id," + Samples.HEADER + "a," + call(1, "03-02T09:00:01", 60) + "b," + call(1, "03-02T09:00:01", 60);
        server.send(twins);

        assertThat(compareFile("2026-03", twins).totals("result", "calls", "our_seconds"))
                .startsWith("matched 2 120");
    }

    @Test
    void shouldShareOutAllOfAMonthsCharges() throws IOException {
        server.send(Made.of(network.read(), TrafficFormat.CSV, 1, 3000).bytes());
        JsonNode charges = server.json("/v1/charges?period=2026-03&carrier=0288");
        double charged = charges.valueStream()
                .mapToDouble(charge -> charge.get("amount").asDouble())
                .sum();

        Found found = compareFile("2026-03", Samples.CALLS);

        assertThat(found.summary.at("/2/our_amount").asDouble())
                .isGreaterThan(10)
                .isCloseTo(charged, within(0.005 * charges.size()));
    }

    @Test
    void shouldPriceTheCallsThatDifferAndLeaveUnratedOnesBlank() throws IOException {
        String unrated = call(4, "03-05T09:00:01", 60).replace("originating", "terminating");
        bill(call(1, "03-02T09:00:01", 60), call(2, "03-03T09:00:01", 100), call(3, "03-04T09:00:01", 20), unrated);

        Found found = compare(
                "2026-03", call(1, "03-02T09:00:01", 60), call(2, "03-03T09:00:01", 70), call(5, "03-06T09:00:01", 60));

        assertThat(found.differing("result", "our_amount", "excess_amount", "rated"))
                .containsExactly(
                        "duration-differs 0.11 0.03 fully",
                        "ours-only 0.03 0.03 fully",
                        "ours-only - - no",
                        "theirs-only - - -");
        assertThat(found.totals("result", "our_amount", "excess_amount", "calls_not_fully_rated"))
                .startsWith(
                        "matched 0.07 0.0 0",
                        "duration-differs 0.11 0.03 0",
                        "ours-only 0.03 0.03 1",
                        "theirs-only - - 1");
    }
}
