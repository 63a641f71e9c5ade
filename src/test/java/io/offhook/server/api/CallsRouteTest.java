package io.offhook.server.api;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.offhook.cli.generate.TrafficFormat;
import io.offhook.testing.LocalServer;
import io.offhook.testing.Made;
import io.offhook.testing.Networks;
import io.offhook.testing.SipCalls;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CallsRouteTest {
    private static final String HEADER =
            "id,end_office,trunk_group,direction,calling,called,seized,answered,released\n";
    private static final String EVENTS = """
            end_office,trunk_group,circuit,event,time,sender,direction,calling,called
            PHX,4,7,iam,2026-03-03T09:00:00,carrier,terminating,2125550142,6025550101
            PHX,4,7,acm,2026-03-03T09:00:01,office,,,
            PHX,4,7,anm,2026-03-03T09:00:05,office,,,
            PHX,4,7,rel,2026-03-03T09:01:05,carrier,,,
            PHX,4,7,rlc,2026-03-03T09:01:06,office,,,
            PHX,4,7,iam,2026-03-03T09:05:00,carrier,terminating,2125550143,6025550101
            PHX,4,7,anm,2026-03-03T09:05:09,office,,,
            """;

    @TempDir
    Path folder;

    private LocalServer server;

    @BeforeEach
    void start() throws Exception {
        server = new LocalServer(
                SipCalls.network()
                        .with("offhook.yaml", "reorder_window_seconds: 0")
                        .writeTo(folder.resolve("config")),
                folder.resolve("data"));
    }

    @AfterEach
    void stop() {
        server.close();
    }

    private static String call(String id, int group, String day, int minutes) {
        return "%s,PHX,%d,terminating,2125550142,6025550101,%3$sT09:00:00,%3$sT09:00:05,%3$sT09:%4$02d:05\n"
                .formatted(id, group, day, minutes);
    }

    private List<String> found(String query, String... columns) {
        List<String> rows = new ArrayList<>();
        server.json("/v1/calls?" + query)
                .forEach(row -> rows.add(Stream.of(columns)
                        .map(column -> row.get(column).asText(""))
                        .collect(joining(" "))
                        .strip()));
        return rows;
    }

    @Test
    void shouldFindEveryRecordOfANumberWhateverItsFate() {
        server.send(HEADER
                + call("A", 1, "2026-02-27", 1)
                + call("B", 9, "2026-03-01", 2)
                + call("C", 1, "2026-03-02", 3).replace("0142", "0199"));
        server.post("/v1/periods/2026-02/close");
        server.send(HEADER
                + call("A", 1, "2026-02-27", 1)
                + call("A", 1, "2026-02-27", 4)
                + call("D", 77, "2026-03-04", 5)
                + call("E", 1, "2026-02-28", 6));
        server.post("/v1/suspense/write-off?reason=conflict&note=again");
        String wrong = server.request("POST", "/v1/records", (HEADER + call("F", 1, "2026-03-05", 7)).getBytes(UTF_8))
                .json()
                .get("load")
                .asText();
        server.post("/v1/loads/" + wrong + "/withdraw?note=test");

        assertThat(found("number=(212)555-0142", "id", "fate", "seconds", "period", "usage_period"))
                .containsExactly(
                        "A mediated 60 2026-02 2026-02",
                        "A duplicate 60",
                        "A written_off 240",
                        "E mediated 360 2026-03 2026-02",
                        "B ignored 120",
                        "F withdrawn 420",
                        "suspended");
        assertThat(found("from=2026-03-02T09:00&to=2026-03-02T09:00&carrier=288", "id", "seized"))
                .as("the last cannot be decoded, so nothing rules it out")
                .containsExactly("C 2026-03-02T09:00:00-07:00", "");
        assertThat(found("id=e", "id")).contains("E");
        assertThat(found("load=" + wrong, "id")).containsExactly("F");
        assertThat(found("trunk_group=9", "note")).containsExactly("not access: other");
    }

    @Test
    void shouldShowACallFromEventsInFullAndListThoseInProgress() {
        server.send(EVENTS);
        server.send(EVENTS);
        await().until(() -> server.balance("mediated") == 5
                && server.metric("offhook_trunk_group_open_calls{end_office=\"PHX\",state=\"AZ\",trunk_group=\"4\"")
                        == 1);

        assertThat(found("number=6025550101", "calling", "fate", "seconds"))
                .containsExactlyInAnyOrder(
                        "2125550142 mediated 60", "2125550142 duplicate", "2125550143 pending", "2125550143 duplicate");
        assertThat(found("open=true", "calling", "answered")).containsExactly("2125550143 2026-03-03T09:05:09-07:00");
        assertThat(found("record=" + found("fate=mediated", "record").get(0), "message", "clock"))
                .containsExactly("iam", "iam", "acm", "acm", "anm starts", "anm", "rel stops", "rel", "rlc", "rlc");
    }

    @Test
    void shouldStopTheClockAtTheSusThatNoResFollows() {
        server.send("""
            end_office,trunk_group,circuit,event,time,direction
            PHX,1,8,iam,2026-03-04T09:00:00,terminating
            PHX,1,8,anm,2026-03-04T09:00:05,
            PHX,1,8,sus,2026-03-04T09:00:20,
            PHX,1,8,res,2026-03-04T09:00:25,
            PHX,1,8,sus,2026-03-04T09:01:05,
            PHX,1,8,rel,2026-03-04T09:01:35,
            PHX,1,8,iam,2026-03-04T09:30:00,terminating
            """);
        await().until(() -> server.balance("mediated") == 6);

        assertThat(found("record=" + found("fate=mediated", "record").get(0), "message", "clock"))
                .containsExactly("iam", "anm starts", "sus", "res", "sus stops", "rel");
    }

    @Test
    void shouldFindASipCallByItsCallId() {
        server.send(
                SipCalls.of(">INVITE/1/@0 <180/1/b@1 <200/1/b@5 >BYE/2/b@65").udp());
        await().until(() -> server.balance("pending") == 0);

        assertThat(found("record=" + found("id=one@example.com", "record").get(0), "message", "clock"))
                .containsExactly(
                        "INVITE sip:+12125550102@example.net SIP/2.0 starts",
                        "SIP/2.0 180 Reason",
                        "SIP/2.0 200 Reason",
                        "BYE sip:+12125550102@example.net SIP/2.0 stops");
    }

    @Test
    void shouldDecodeIsupInSuspenseAndPickSourcesByAPattern() {
        // Its point codes lead to no trunk group here.
        byte[] capture = Made.of(
                        Networks.of(1)
                                .replacing("end-offices.csv", ",5-0-0", ",6-6-6")
                                .read(),
                        TrafficFormat.PCAP,
                        1,
                        1)
                .bytes();
        server.request("POST", "/v1/records?source=tap-0302.pcap", capture);

        assertThat(server.json("/v1/suspense?source=tap-03*")
                        .get(0)
                        .get("record")
                        .asText())
                .containsPattern("\\(IAM \\S+ > \\S+ circuit \\d+ .*called \\d{3}55501");
        assertThat(server.json("/v1/suspense?source=tap-04*")).isEmpty();
    }

    @Test
    void shouldRaiseANoticeWhenAnUploadHoldsOtherThanItShouldAndRefuseAnEstimateOfDaysToCome() {
        server.request("POST", "/v1/records?expect=1", (HEADER + call("A", 1, "2026-03-02", 1)).getBytes(UTF_8));
        assertThat(server.get("/v1/notices")).doesNotContain("count-differs");

        assertThat(server.request(
                                "POST",
                                "/v1/records?expect=3",
                                (HEADER + call("B", 1, "2026-03-02", 1)).getBytes(UTF_8))
                        .body())
                .contains("should hold 3 records, and holds 1");
        assertThat(server.post("/v1/periods/2026-03/close?dry_run=true")
                        .get("checklist")
                        .toString())
                .isEqualTo(server.json("/v1/checklist?period=2026-03").toString())
                .contains("count-differs");
        assertThat(server.request("GET", "/v1/estimates/proposal?end_office=PHX&from=2126-03-03")
                        .body())
                .contains("is not over yet");
    }

    @Test
    void shouldForgetAWrongCountOnceItsLoadIsWithdrawn() {
        String load = server.request(
                        "POST", "/v1/records?expect=3", (HEADER + call("B", 1, "2026-03-02", 1)).getBytes(UTF_8))
                .json()
                .get("load")
                .asText();
        server.post("/v1/loads/" + load + "/withdraw?note=short");
        assertThat(server.get("/v1/notices")).doesNotContain("count-differs");
    }

    @Test
    void shouldGiveAnIgnoredCallItsOwnFateAfterAReloadThatWouldBillIt() throws IOException {
        server.send(HEADER + call("B", 9, "2026-03-01", 2));
        Path groups = folder.resolve("config/trunk-groups.csv");
        Files.writeString(groups, Files.readString(groups).replace(",,no", ",0288,yes"));
        assertThat(server.post("/v1/config/reload").get("changed").asBoolean()).isTrue();
        assertThat(found("id=B", "fate")).containsExactly("ignored");
    }

    private void reload(String file, UnaryOperator<String> change) throws IOException {
        Path path = folder.resolve("config").resolve(file);
        Files.writeString(path, change.apply(Files.exists(path) ? Files.readString(path) : ""));
        server.post("/v1/config/reload");
    }

    @Test
    void shouldFindACallThatWasSuspendedAndThenRecycled() throws IOException {
        server.send(HEADER + call("A", 77, "2026-03-02", 1));
        reload(
                "trunk-groups.csv",
                groups -> groups
                        + groups.lines()
                                .filter(row -> row.startsWith("PHX,1,"))
                                .findFirst()
                                .orElseThrow()
                                .replaceFirst("PHX,1,([^,]*,[^,]*,[^,]*),.*", "PHX,77,$1")
                        + "\n");
        server.post("/v1/suspense/recycle");

        assertThat(found("number=2125550142", "id", "fate", "seconds", "period"))
                .containsExactly("A mediated 60 2026-03");
        assertThat(found("number=2125550142", "history")).containsExactly("suspended");
    }

    @Test
    void shouldNameTheBillThatCarriesACallAfterAReprocessAndTheOneThatDidBefore() throws IOException {
        server.send(HEADER + call("A", 1, "2026-02-27", 1));
        server.post("/v1/periods/2026-02/close");
        reload("trunk-groups.csv", groups -> groups.replace("0288", "0555"));
        server.post("/v1/reprocess?from=2026-02&note=moved");

        assertThat(found("id=A", "carrier", "period", "usage_period")).containsExactly("0555 2026-03 2026-02");
        assertThat(found("id=A&carrier=288", "id")).isEmpty();
        assertThat(found("id=A", "basis", "history"))
                .singleElement()
                .asString()
                .startsWith("corrected billed to 0288 on 2026-02 with 60 s at PHX until the reprocess of 20");
    }

    @Test
    void shouldGiveARetailCallTheFateThatTheBalanceDoes() throws IOException {
        reload(
                "accounts.csv",
                none -> "billing_number,account,tariff,plan\n6025550101,Example Feed Store,zayo-ok-toll,1\n");
        reload("end-offices.csv", offices -> offices.replaceFirst("(?m)^(PHX,[^,]*,[^,]*),[^,\n]*", "$1,none"));
        server.send(HEADER
                + call("A", 1, "2026-03-02", 1)
                        .replace("terminating,2125550142,6025550101", "originating,6025550101,2125550142"));

        assertThat(server.balance("mediated")).isEqualTo(1);
        assertThat(found("id=A", "fate", "period")).containsExactly("mediated 2026-03");
    }

    @Test
    void shouldListACallThatWasInProgressWhenItsLoadWasWithdrawn() {
        server.send(HEADER + call("A", 1, "2026-03-02", 1));
        server.send(EVENTS);
        await().until(() -> server.balance("mediated") == 6);
        String load = found("fate=pending", "load").get(0);
        server.post("/v1/loads/" + load + "/withdraw?note=wrong");

        assertThat(found("", "calling", "fate"))
                .containsExactly("2125550142 mediated", "2125550142 withdrawn", "2125550143 withdrawn");
    }

    @Test
    void shouldNameTheLaterBillForACopyThatStandsInForALateCall() {
        server.send(HEADER + call("A", 1, "2026-02-26", 1).replace("terminating", "originating"));
        server.post("/v1/periods/2026-02/close");
        String first = server.request("POST", "/v1/records", (HEADER + call("B", 1, "2026-02-27", 1)).getBytes(UTF_8))
                .json()
                .get("load")
                .asText();
        server.send(HEADER + call("B", 1, "2026-02-27", 1));
        server.post("/v1/periods/2026-03/close");
        server.post("/v1/loads/" + first + "/withdraw?note=twice");

        assertThat(found("id=B&fate=mediated", "period", "usage_period")).containsExactly("2026-03 2026-02");
    }

    @Test
    void shouldNameInAHistoryOnlyBillsThatCarriedTheCall() throws IOException {
        server.send(HEADER + call("A", 1, "2026-02-27", 1));
        server.post("/v1/periods/2026-02/close");
        for (String change : List.of("0288 0555", "0555 0666", "0666 0777")) {
            reload("trunk-groups.csv", groups -> groups.replace(change.split(" ")[0], change.split(" ")[1]));
            server.post("/v1/reprocess?from=2026-02&note=moved");
            if (change.endsWith("0555")) {
                server.post("/v1/periods/2026-03/close");
            }
        }

        assertThat(found("id=A", "history").get(0))
                .containsSubsequence("0288 on 2026-02 with", "0555 on 2026-03 with", "0666 with");
    }

    @Test
    void shouldFindAWithdrawnRecordThatWasNeverReadByItsNumber() {
        String load = server.request("POST", "/v1/records", (HEADER + call("A", 77, "2026-03-02", 1)).getBytes(UTF_8))
                .json()
                .get("load")
                .asText();
        server.post("/v1/loads/" + load + "/withdraw?note=wrong");

        assertThat(found("number=2125550142", "fate")).containsExactly("withdrawn");
        assertThat(found("number=2125550199", "fate")).isEmpty();
    }
}
