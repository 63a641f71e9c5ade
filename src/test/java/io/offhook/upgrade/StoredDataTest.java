package io.offhook.upgrade;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import io.offhook.config.Configuration;
import io.offhook.config.ConfigurationFiles;
import io.offhook.model.network.EndOffice;
import io.offhook.runtime.disk.Disk;
import io.offhook.testing.Captures;
import io.offhook.testing.Jar;
import io.offhook.testing.LocalServer;
import io.offhook.testing.Outside;
import io.offhook.testing.Samples;
import io.offhook.testing.SipCalls;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Opens a data directory as each format stored it. The snapshot of format 1 holds the worked month, closed, with a write-off; and in
 * April a retail call of 600 s, an estimate, a suspended record and two open calls. A call of 180 s is in the journal
 * alone.
 */
@Execution(ExecutionMode.CONCURRENT)
class StoredDataTest {
    private static final Path RESOURCES = Path.of("src/test/resources").toAbsolutePath();
    private static final Path MONTH = RESOURCES.resolve("worked-month");

    @TempDir
    Path directory;

    @ParameterizedTest(name = "with its snapshot: {0}")
    @ValueSource(booleans = {true, false})
    void shouldOpenFormatOneWhole(boolean withSnapshot) throws Exception {
        unpack("data-1", withSnapshot);
        try (LocalServer server = new LocalServer(directory.resolve("config"), directory.resolve("data"))) {
            assertThat(directory.resolve("data/snapshots/damaged")).doesNotExist();
            assertThat(server.balance("read")).isEqualTo(20);
            assertMarchIsFrozen(server);
            assertAprilGoesOn(server);
        }
    }

    /**
     * Written under a clock set far ahead, so that its calls do not time out. Three are open: one from a capture, one
     * answered at 16:00:10, and one whose IAM of 16:00:30 still waits. It has billed a call of 20 s, and one of 50 s that
     * ran on past a UCIC.
     */
    @ParameterizedTest(name = "with its snapshot: {0}")
    @ValueSource(booleans = {true, false})
    void shouldEndTheCallsThatFormatOneLeftOpen(boolean withSnapshot) throws Exception {
        unpack("data-1-open-calls", withSnapshot);
        try (LocalServer server = new LocalServer(directory.resolve("config"), directory.resolve("data"))) {
            server.send(Captures.oneCall(Captures.Framing.M3UA).pcap());
            server.send(new Captures(Captures.Framing.M3UA)
                    .office(0, 9, Captures.iam("03", "2125550102"))
                    .carrier(100, 9, "2e")
                    .carrier(50_000, 9, "12")
                    .pcap());
            server.send("""
          end_office,trunk_group,circuit,event,time
          PHX,1,1,rel,2026-03-02T16:01:50Z
          PHX,1,2,rlc,2026-03-02T16:00:21Z
          PHX,1,3,rel,2026-03-02T16:01:00Z
          """);
            await().atMost(Duration.ofSeconds(60)).until(() -> server.balance("pending") == 0);
            // Today the UCIC ends its call at 0.1 s. What a snapshot had billed beyond that stands, in a row of its
            // own.
            assertThat(server.json("/v1/explain/calls?period=2026-03").findValuesAsText("seconds"))
                    .containsExactlyInAnyOrder(("61.25 100 30 20 0.1" + (withSnapshot ? " 49.9" : "")).split(" "));
            assertThat(server.json("/v1/suspense").findValuesAsText("reason"))
                    .as("the UCIC is known again")
                    .isEmpty();
        }
    }

    /**
     * Also written under a clock far ahead. Its snapshot holds a closed February with a call of 60 s, and a captured call
     * that is open. A capture with a gap follows in the journal alone.
     */
    @ParameterizedTest(name = "with its snapshot: {0}")
    @ValueSource(booleans = {true, false})
    void shouldOpenFormatTwoWhole(boolean withSnapshot) throws Exception {
        unpack("data-2", withSnapshot);
        try (LocalServer server = new LocalServer(directory.resolve("config"), directory.resolve("data"))) {
            assertThat(directory.resolve("data/snapshots/damaged")).doesNotExist();
            assertThat(server.json("/v1/periods").findValuesAsText("status")).startsWith("closed");
            assertThat(server.get("/v1/notices")).contains("capture-gap");
            server.send(
                    Samples.CALLS.replace("2026-03", "2026-02").lines().limit(2).collect(joining("\n")));
            assertThat(server.json("/v1/explain/calls?period=2026-02").findValuesAsText("seconds"))
                    .containsExactly("60");
            server.send(Captures.oneCall(Captures.Framing.M3UA).pcap());
            await().atMost(Duration.ofSeconds(60))
                    .untilAsserted(() -> assertThat(server.json("/v1/explain/calls?period=2026-03")
                                    .findValuesAsText("seconds"))
                            .containsExactly("61.25"));
        }
    }

    /**
     * Each of these cases was billed by format 1, which misread it. Sent again it adds nothing to what was billed, before
     * or after a reprocess reads the first copy anew. Three of the day-first calls had been suspended, and are new.
     */
    @ParameterizedTest(name = "{0}")
    @CsvSource({
        "asterisk-overlapping-rows, Master.csv, 3, 1",
        "sip-numbers, calls.csv, 4, 4",
        "prefixed-numbers, calls.csv, 3, 3",
        "mst-in-summer, cdr.csv, 1, 1",
        "day-first, dayfirst-mixed.csv, 7, 7",
        "baf-answer-indicator-7, in.baf, 2, 2"
    })
    void shouldNotBillAgainWhatFormatOneReadDifferently(String name, String file, long calls, long callsAsNowRead)
            throws Exception {
        unpack("data-1-files", true);
        Path own = RESOURCES.resolve("files").resolve(name);
        try (LocalServer server =
                new LocalServer(own.resolve("config"), directory.resolve(name).resolve("data"))) {
            server.send(Files.readAllBytes(own.resolve(file)));
            assertThat(calls(server)).isEqualTo(calls);
            server.post("/v1/reprocess?note=upgrade");
            assertThat(calls(server)).isEqualTo(callsAsNowRead);
            server.send(Files.readAllBytes(own.resolve(file)));
            assertThat(calls(server)).isEqualTo(callsAsNowRead);
        }
    }

    /**
     * Also written under a clock far ahead. In its snapshot, a reprocess has moved a closed February's call from carrier
     * 0222 to 0333; a SIP call is answered; and a call of several rows has its first. A withdrawal is in the journal alone.
     */
    @ParameterizedTest(name = "with its snapshot: {0}")
    @ValueSource(booleans = {true, false})
    void shouldOpenTheCorrectionsAndDialogsOfFormatTwo(boolean withSnapshot) throws Exception {
        unpack("data-2-corrections", withSnapshot);
        try (LocalServer server = new LocalServer(directory.resolve("config"), directory.resolve("data"))) {
            assertThat(server.json("/v1/history").findValuesAsText("act"))
                    .containsSequence("close", "reload", "reprocess", "withdraw");
            assertThat(server.json("/v1/notices")
                            .valueStream()
                            .filter(notice -> notice.get("kind").asText().equals("replayed-at-upgrade")))
                    .singleElement()
                    .satisfies(notice -> assertThat(notice.get("message").asText())
                            .contains(withSnapshot ? "rules: withdraw" : "rules: close 2026-02; reprocess"));
            assertThat(List.of(server.balance("withdrawn"), server.balance("pending")))
                    .containsExactly(1L, 3L);
            server.send(SipCalls.of(">BYE/2/b@65").udp());
            server.request(
                    "POST", "/v1/records?format=rows", "Call,Start,Stop\nx,,2026-03-04T09:02:00\n".getBytes(UTF_8));
            await().atMost(Duration.ofSeconds(60)).until(() -> server.balance("pending") == 0);
            assertThat(server.json("/v1/usage")
                            .valueStream()
                            .map(line -> Stream.of("period", "carrier", "seconds", "basis")
                                    .map(column -> line.get(column).asText())
                                    .collect(joining(" "))))
                    .containsExactlyInAnyOrder(
                            "2026-02 0222 600 recorded",
                            "2026-03 0222 -600 reversed",
                            "2026-03 0333 600 corrected",
                            "2026-03 0288 65 recorded",
                            "2026-03 0333 120 recorded");
        }
    }

    /**
     * Also written under a clock far ahead. It has billed the SIP captures and RADIUS accounting in {@code sent}, nearly all of
     * which are now read differently. A SIP call and a Kamailio Start, both answered at 09:00:05, are open.
     */
    @ParameterizedTest(name = "with its snapshot: {0}")
    @ValueSource(booleans = {true, false})
    void shouldTakeWhatFormatTwoBilledOfSipAndRadiusForDuplicates(boolean withSnapshot) throws Exception {
        unpack("data-2-legs", withSnapshot);
        try (LocalServer server = new LocalServer(directory.resolve("config"), directory.resolve("data"))) {
            String before = Files.readString(directory.resolve("usage.csv"));
            if (withSnapshot) {
                assertThat(server.usage()).isEqualTo(before);
                assertThat(server.get("/v1/notices")).contains("read-differently");
            } else {
                // A journal alone is taken under today's rules.
                await().until(() -> server.balance("pending") == 4);
                before = server.usage();
                assertThat(server.get("/v1/notices")).doesNotContain("read-differently");
            }
            long mediated = server.balance("mediated");

            for (Path file : Disk.list(directory.resolve("sent"))) {
                server.send(Files.readAllBytes(file));
            }
            server.send(Files.readAllBytes(directory.resolve("ends/bye.pcap")));
            server.send(Files.readAllBytes(directory.resolve("ends/stop.detail")));
            await().atMost(Duration.ofSeconds(60)).until(() -> server.balance("pending") == 0);

            assertThat(server.balance("suspended"))
                    .as("three records that today's rules refuse; from the journal too, with the rest of their calls")
                    .isEqualTo(withSnapshot ? 3 : 8);
            // The SIP call has four records, and the RADIUS call two. Both are on a trunk group of their own.
            assertThat(server.balance("mediated")).isEqualTo(mediated + 6);
            assertThat(server.usage().lines().filter(line -> !line.contains(",401,")))
                    .containsExactlyElementsOf(before.lines().toList());
            assertThat(server.usage())
                    .contains(
                            ",401,originating,standard,adequate,1,605,",
                            ",401,originating,standard,insufficient,1,605,");
        }
    }

    /**
     * Also written under a clock far ahead, with a snapshot between a withdrawal's cut and its swap. Every call record is a
     * toll call at $0.10 a minute. March is closed with calls of 600 s and, by choice, 120 s. April has a late call of 300 s,
     * its own of 180 s, an open call, and the call of 600 s being withdrawn. A call of 240 s came after the cut. Where the
     * journal goes on, one of 60 s and the swap follow.
     */
    @ParameterizedTest(name = "format {0}, {1}, with its snapshot: {2}")
    @CsvSource({
        "2, broken-off, true, 1020",
        "2, broken-off, false, 1020",
        "2, swapped, true, 480",
        "2, swapped, false, 480",
        "3, broken-off, true, 1020",
        "3, swapped, true, 480",
        "3, swapped, false, 480"
    })
    void shouldOpenWhatWasStoredInTheMiddleOfACorrection(int format, String end, boolean withSnapshot, int aprilSeconds)
            throws Exception {
        unpack("data-" + format + "-mid-correction", true);
        if (!withSnapshot) {
            Disk.deleteTree(directory.resolve(end + "/snapshots"));
        }
        try (LocalServer server = new LocalServer(directory.resolve("config"), directory.resolve(end))) {
            String march = server.get("/v1/toll?period=2026-03") + server.get("/v1/charges?period=2026-03");
            Runnable check = () -> {
                server.send(tollCall("2026-03-03", 120)
                        + tollCall("2026-04-06", 240).replace(Samples.HEADER, ""));
                assertThat(total(server, "/v1/usage?usage_period=2026-03", "seconds"))
                        .isEqualTo(1020);
                assertThat(total(server, "/v1/usage?usage_period=2026-04&end_office=PHX", "seconds"))
                        .isEqualTo(aprilSeconds);
                assertThat(total(server, "/v1/explain/calls?period=2026-04&end_office=PHX", "seconds"))
                        .isEqualTo(300 + aprilSeconds);
                assertThat(total(server, "/v1/toll", "minutes")).isEqualTo((1020 + aprilSeconds) / 60);
                assertThat(Stream.of("written_off", "pending", "suspended").map(server::balance))
                        .containsExactly(1L, 1L, 0L);
                assertThat(server.get("/v1/toll?period=2026-03") + server.get("/v1/charges?period=2026-03"))
                        .isEqualTo(march);
            };
            check.run();
            for (String day : List.of("2026-04-20", "2026-03-20")) {
                String load = server.request(
                                "POST", "/v1/records", tollCall(day, 60).getBytes(UTF_8))
                        .json()
                        .get("load")
                        .asText();
                server.post("/v1/loads/" + load + "/withdraw?note=upgrade");
                check.run();
            }

            // The next call on the circuit spares the release its wait for the reorder window.
            server.send(
                    "end_office,trunk_group,circuit,event,time,direction\nDEN,1,7,rel,2026-04-13T10:02:00Z,\nDEN,1,7,iam,2026-04-13T11:00:00Z,originating\n");
            assertThat(total(server, "/v1/usage?end_office=DEN", "seconds")).isEqualTo(120);
        }
    }

    /** Each has billed {@code first.csv}: two calls of 60 s, each whole in one row. {@code second.csv} adds 30 s to one. */
    @ParameterizedTest(name = "format {0}, with its snapshot: {1}")
    @CsvSource({"3, true", "3, false", "4, true", "4, false"})
    void shouldJoinALaterRowToAStoredCallAndKnowItsRowsAgain(int format, boolean withSnapshot) throws Exception {
        unpack("data-" + format + "-rows", withSnapshot);
        try (LocalServer server = new LocalServer(directory.resolve("config"), directory.resolve("data"))) {
            server.send(Files.readAllBytes(directory.resolve("second.csv")));
            server.send(Files.readAllBytes(directory.resolve("first.csv")));

            assertThat(List.of(calls(server), total(server, "/v1/usage", "seconds")))
                    .containsExactly(2L, 150L);
            assertThat(Stream.of("mediated", "duplicate").map(server::balance)).containsExactly(3L, 2L);
        }
    }

    @ParameterizedTest
    @CsvSource({"2, data-2-months", "3, data-3", "5, data-5"})
    void shouldShowAllAsItWasShownAndCarryOn(int format, String fixture) throws Exception {
        unpack(fixture, true);

        try (LocalServer server = new LocalServer(directory.resolve("config"), directory.resolve("data"))) {
            Fixtures.assertOpensWhole(format, server, directory.resolve("sent"), directory.resolve("shown"));
        }
    }

    /** The old snapshot is the one to fall back on, and entries of today's format follow it. */
    @Test
    void shouldUpgradeAgainIfItsOwnSnapshotsAreLost() throws Exception {
        unpack("data-3", true);
        Path crashed = directory.resolve("crashed");
        try (LocalServer server = new LocalServer(directory.resolve("config"), directory.resolve("data"))) {
            server.send(tollCall("2026-04-01", 45));
            Fixtures.assertShows(server, directory.resolve("shown"), route -> route.contains("period=2026"));
            assertThat(Jar.exec(Outside.tool("cp"), "-r", "--sparse=always", directory.resolve("data"), crashed)
                            .status())
                    .isZero();
        }
        Path own = Disk.list(crashed.resolve("snapshots")).get(1);
        Files.writeString(own.resolve("CHECKSUMS"), "damaged");

        try (LocalServer server = new LocalServer(directory.resolve("config"), crashed)) {
            assertThat(crashed.resolve("snapshots/damaged")).exists();
            assertThat(total(server, "/v1/usage?period=2026-04", "seconds")).isEqualTo(45);
            Fixtures.assertShows(server, directory.resolve("shown"), route -> route.contains("period=2026"));
            Fixtures.assertCallsAddUp(server);
        }
    }

    @Test
    void shouldListTheLoadsThatFormatOneDidNotCount() throws Exception {
        unpack("data-1", true);

        try (LocalServer server = new LocalServer(directory.resolve("config"), directory.resolve("data"))) {
            assertThat(server.json("/v1/loads").findValuesAsText("source"))
                    .allMatch(source -> source.startsWith("http"));
            assertThat(total(server, "/v1/loads", "read")).isEqualTo(20);
            assertThat(server.get("/v1/statement?period=2026-03&carrier=0288")).contains("Bill date", "2026-04-01");
            Fixtures.assertCallsAddUp(server);
        }
    }

    /** Retention has taken the first segment of the journal, with all that the snapshot holds. */
    @Test
    void shouldKeepWhatTheJournalHasLostAndRefuseToCorrectIt() throws Exception {
        unpack("data-1", true);
        Disk.deleteTree(Disk.list(directory.resolve("data/journal")).get(0));

        try (LocalServer server = new LocalServer(directory.resolve("config"), directory.resolve("data"))) {
            assertThat(server.get("/v1/usage?period=2026-03&format=csv"))
                    .isEqualTo(Files.readString(MONTH.resolve("usage.csv")));
            assertThat(total(server, "/v1/loads", "read")).isEqualTo(20);
            assertThat(server.request("POST", "/v1/reprocess?from=2026-03&note=upgrade")
                            .body())
                    .contains("no longer reaches back");
            server.send(Files.readAllBytes(MONTH.resolve("calls.csv")));
            assertThat(server.balance("mediated")).as("a resend adds nothing").isEqualTo(13);
        }
    }

    /** All five messages of its one call, of 61.25 s, were still waiting for the reorder window when the server stopped. */
    @Test
    void shouldBillACallThatWasAboutToEnd() throws Exception {
        unpack("data-3-about-to-end", true);

        try (LocalServer server = new LocalServer(directory.resolve("config"), directory.resolve("data"))) {
            await().atMost(Fixtures.PATIENCE).until(() -> server.balance("pending") == 0);

            assertThat(server.json("/v1/usage").findValuesAsText("seconds")).containsExactly("61.25");
            assertThat(server.json("/v1/explain/calls?period=2026-03").findValuesAsText("seconds"))
                    .containsExactly("61.25");
        }
    }

    /** It has billed 39 hours of a long call that ends after 65, and 70 s of a call to 911, which is not access today. */
    @Test
    void shouldGoOnWithALongCallThatFormatTwoBegan() throws Exception {
        unpack("data-2-long-call", true);

        try (LocalServer server = new LocalServer(directory.resolve("config"), directory.resolve("data"))) {
            for (String file : List.of("last.baf", "first.baf", "911.csv")) {
                server.send(Files.readAllBytes(directory.resolve(file)));
            }

            assertThat(server.json("/v1/usage").findValuesAsText("seconds")).containsExactly("70", "" + 65 * 3600);
            assertThat(List.of(calls(server), server.balance("duplicate"))).containsExactly(2L, 2L);
            Fixtures.assertCallsAddUp(server);
        }
    }

    @Test
    void shouldTakeAnOldColumnNamedHostForTheUsersOwn() {
        Map<String, byte[]> own = Map.of(
                "end-offices.csv",
                "end_office,state,time_zone,tariff,Host\nPHX,AZ,America/Phoenix,zayo-az,DEN\nDEN,CO,America/Denver,zayo-co,\"rack 4, left\"\n"
                        .getBytes(UTF_8),
                "trunk-groups.csv",
                "end_office,trunk_group,routing,signaling,carrier,tandem_owner\nPHX,1,tandem,mf,0288,Example Telephone\n"
                        .getBytes(UTF_8));

        Configuration read = Configuration.of(
                new Upgrade().configuration(ConfigurationFiles.of(own).toBytes()));

        assertThat(read.network().offices()).hasSize(2).noneMatch(EndOffice::isHosted);
    }

    private static String tollCall(String day, int seconds) {
        return Samples.HEADER + Samples.call("PHX", 1, "originating", "6025550101", "4805550102", day, seconds);
    }

    private static long total(LocalServer server, String path, String column) {
        return server.json(path).findValues(column).stream()
                .mapToLong(JsonNode::asLong)
                .sum();
    }

    private static long calls(LocalServer server) {
        return total(server, "/v1/usage", "calls");
    }

    private void unpack(String fixture, boolean withSnapshot) throws IOException {
        Fixtures.unpack(fixture, directory);
        if (!withSnapshot) {
            Disk.deleteTree(directory.resolve("data/snapshots"));
        }
    }

    private static void assertMarchIsFrozen(LocalServer server) throws Exception {
        assertThat(server.json("/v1/periods").findValuesAsText("status")).startsWith("closed", "open");
        assertThat(server.get("/v1/usage?period=2026-03&format=csv"))
                .isEqualTo(Files.readString(MONTH.resolve("usage.csv")));
        assertThat(server.get("/v1/charges?period=2026-03&format=csv"))
                .isEqualTo(Files.readString(MONTH.resolve("charges.csv")));
        assertThat(server.json("/v1/explain/calls?period=2026-03")).hasSize(11);
        assertThat(server.json("/v1/suspense/written-off").findValuesAsText("note"))
                .containsExactly("given up");
        server.send(Files.readAllBytes(MONTH.resolve("calls.csv")));
        assertThat(server.balance("mediated")).as("a resend adds nothing").isEqualTo(13);
    }

    private static void assertAprilGoesOn(LocalServer server) {
        assertThat(server.json("/v1/toll?period=2026-04").findValuesAsText("minutes"))
                .containsExactly("10");
        assertThat(server.get("/v1/suspense?reason=unknown-trunk-group")).contains("PHNXAZMADS1,777,terminating");
        // The open calls are long overdue, so this release meets its call in suspense. It was answered at 10:00:10.
        server.send("end_office,trunk_group,circuit,event,time\nDNVRCOMADS2,201,8,rel,2026-04-02T10:01:00Z\n");
        await().pollInSameThread().atMost(Duration.ofSeconds(90)).untilAsserted(() -> {
            server.post("/v1/suspense/recycle");
            assertThat(List.of(
                            server.json("/v1/usage?period=2026-04&basis=recorded")
                                    .findValuesAsText("seconds"),
                            server.json("/v1/usage?period=2026-04&basis=estimated")
                                    .findValuesAsText("seconds")))
                    .containsExactly(List.of("180", "600", "50"), List.of("600"));
        });
    }

    @ParameterizedTest(name = "with its snapshot: {0}")
    @ValueSource(booleans = {true, false})
    void shouldReprocessWhatFormatOneStored(boolean withSnapshot) throws Exception {
        unpack("data-1", withSnapshot);
        try (LocalServer server = new LocalServer(directory.resolve("config"), directory.resolve("data"))) {
            String usage = server.usage();
            assertThat(server.post("/v1/reprocess?from=2026-03&note=upgrade").get("changes"))
                    .isEmpty();
            assertThat(server.usage()).isEqualTo(usage);
            assertThat(List.of(server.balance("read"), server.balance("written_off")))
                    .containsExactly(20L, 1L);
            assertMarchIsFrozen(server);
            assertAprilGoesOn(server);
        }
    }
}
