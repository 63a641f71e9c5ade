package io.offhook.server.api;

import static io.offhook.server.api.PageMonthTest.calls;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.offhook.testing.LocalServer;
import io.offhook.testing.Networks;
import io.offhook.testing.Samples;
import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.net.Socket;
import java.nio.file.Path;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The routes that the page relies on, as a script would use them. */
class PageRoutesTest {
    @TempDir
    Path folder;

    private LocalServer server;

    @BeforeEach
    void start() throws Exception {
        server = new LocalServer(Networks.small().writeTo(folder.resolve("config")), folder.resolve("data"));
    }

    @AfterEach
    void stop() {
        server.close();
    }

    private String status(String field) {
        return server.json("/v1/status").get(field).asText();
    }

    @Test
    void shouldChangeTheRevisionWithRecordsAndTheActsOnlyWithAnAct() {
        String revision = status("revision");
        String acts = status("acts");
        server.send(Samples.CALLS);
        assertThat(status("revision")).isNotEqualTo(revision);
        assertThat(status("acts")).isEqualTo(acts);
        server.post("/v1/periods/2026-03/close?acts=" + acts);
        assertThat(status("acts")).isNotEqualTo(acts);
        assertThat(server.request("POST", "/v1/reprocess?note=late&acts=" + acts)
                        .status())
                .isEqualTo(400);
    }

    @Test
    void shouldRefuseATicketWhoseRecordsHaveChanged() {
        server.send(Samples.HEADER + calls(3, IntStream.of(1, 2)) + calls(7, IntStream.of(3)));
        JsonNode preview = server.json("/v1/suspense/preview");
        assertThat(preview.get("sources")
                        .valueStream()
                        .map(row -> row.get("reason").asText() + " "
                                + row.get("minutes").asInt() + " " + row.get("unmeasured")))
                .containsExactlyInAnyOrder("unknown-carrier 20 0", "unknown-trunk-group 0 1");
        String first =
                server.json("/v1/suspense?detailed=true&limit=1").at("/0/id").asText();
        server.post("/v1/suspense/write-off?note=colleague&id=" + first);
        assertThat(server.request(
                                "POST",
                                "/v1/suspense/write-off?note=mine&ticket="
                                        + preview.get("ticket").asText())
                        .body())
                .contains("have changed since they were shown");
        assertThat(server.balance("suspended")).isEqualTo(2);
    }

    @Test
    void shouldCompareAFileWithoutBillingIt() {
        server.send(Samples.HEADER + calls(1, IntStream.of(1, 2)));
        JsonNode answer = server.request(
                        "POST",
                        "/v1/compare?period=2026-03",
                        (Samples.HEADER + calls(1, IntStream.of(1, 2, 20))).getBytes(UTF_8))
                .json();
        assertThat(answer.get("summary")
                        .valueStream()
                        .map(row -> row.get("result").asText() + " " + row.get("calls")))
                .containsExactly(
                        "matched 2",
                        "duration-differs 0",
                        "ours-only 0",
                        "theirs-only 1",
                        "other-period 0",
                        "other-carrier 0");
        assertThat(server.balance("read")).isEqualTo(2);
        assertThat(server.request("POST", "/v1/compare?period=2026-03", "Dear analyst".getBytes(UTF_8))
                        .status())
                .isEqualTo(400);
    }

    private static String events(String day) {
        return """
 end_office,trunk_group,circuit,event,time,direction
 PHX,7,1,iam,%1$sT09:00:00,originating
 PHX,7,1,rel,%1$sT09:01:00,
 """.formatted(day);
    }

    @Test
    void shouldShowTheOtherEventsThatARecycleTakesWithIt() throws Exception {
        server.request("POST", "/v1/records?source=one", events("2026-03-02").getBytes(UTF_8));
        server.request("POST", "/v1/records?source=two", events("2026-03-03").getBytes(UTF_8));
        Networks.small()
                .replacing("trunk-groups.csv", "PHX,2,direct,mf", "PHX,7,direct,ss7")
                .writeTo(folder.resolve("config"));
        server.post("/v1/config/reload");
        JsonNode preview = server.json("/v1/suspense/preview?source=one&for_recycle=true");
        assertThat(preview.get("sources").findValuesAsText("source")).containsExactly("http:one", "http:two");
        assertThat(server.post("/v1/suspense/recycle?source=one&ticket="
                                + preview.get("ticket").asText())
                        .get("recycled")
                        .asInt())
                .isEqualTo(4);
    }

    @Test
    void shouldWithdrawNoMoreOfAConnectionThanWasShownAndFindItsCallsAsWithdrawn() throws Exception {
        try (Socket feed = server.connect()) {
            BufferedReader acks = new BufferedReader(new InputStreamReader(feed.getInputStream(), UTF_8));
            feed.getOutputStream().write((Samples.HEADER + calls(1, IntStream.of(1, 2))).getBytes(UTF_8));
            assertThat(acks.lines().anyMatch("ACK 2"::equals)).isTrue();
            String withdraw =
                    "/v1/loads/" + server.json("/v1/loads").at("/0/load").asText() + "/withdraw?note=test&records=";
            assertThat(server.request("POST", withdraw + 1).body()).contains("has 2 records by now");
            server.post(withdraw + 2);
            feed.getOutputStream().write(calls(1, IntStream.of(3)).getBytes(UTF_8));
            assertThat(acks.lines().anyMatch("ACK 3"::equals)).isTrue();
            assertThat(server.json("/v1/calls?trunk_group=1").findValuesAsText("fate"))
                    .containsExactly("withdrawn", "withdrawn", "mediated");
        }
    }

    @Test
    void shouldLeaveCorrectionsOfEarlierBillsOutOfAComparison() {
        String wrong = server.request(
                        "POST", "/v1/records", (Samples.HEADER + calls(1, IntStream.of(1))).getBytes(UTF_8))
                .json()
                .get("load")
                .asText();
        server.send(Samples.HEADER + calls(1, IntStream.of(2)));
        server.post("/v1/periods/2026-03/close");
        server.post("/v1/loads/" + wrong + "/withdraw?note=wrong");
        byte[] april = (Samples.HEADER + calls(1, IntStream.of(9)).replace("2026-03", "2026-04")).getBytes(UTF_8);
        server.send(april);
        JsonNode answer =
                server.request("POST", "/v1/compare?period=2026-04", april).json();
        assertThat(answer.get("summary").findValuesAsText("calls")).containsExactly("1", "0", "0", "0", "0", "0");
    }
}
