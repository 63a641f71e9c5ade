package io.offhook.core.measure;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.offhook.cli.generate.TrafficFormat;
import io.offhook.config.Configuration;
import io.offhook.config.ConfigurationFiles;
import io.offhook.core.entry.EntryCodec;
import io.offhook.core.ledger.DailyTally;
import io.offhook.model.call.PhoneNumber;
import io.offhook.report.bills.Explanation;
import io.offhook.report.bills.NonAccessReport;
import io.offhook.report.books.Filter;
import io.offhook.report.effects.ReloadEffects;
import io.offhook.report.notices.Notices;
import io.offhook.report.notices.PayerChecks;
import io.offhook.testing.Core;
import io.offhook.testing.LocalServer;
import io.offhook.testing.Made;
import io.offhook.testing.Networks;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.YearMonth;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** Which end office a call belongs to, and whether it is access. Each call's length tells it from the others. */
class PayersTest {
    private static final String HEADER =
            "end_office,trunk_group,direction,carrier,calling,charge_number,jip,called,lrn,oli,seized,answered,released\n";

    static Networks network() {
        return new Networks()
                .with("end-offices.csv", """
                        end_office,state,time_zone,tariff,exchanges,host,point_code,address,v,h
                        BOI,ID,America/Boise,zayo-id,208-555,PHX,,,,
                        PHX,AZ,America/Phoenix,zayo-az,602555 208-555-9,,5-1-1,192.0.2.1,9000,6000
                        TUC,AZ,America/Phoenix,zayo-az,520555,PHX,,,9030,6010
                        """)
                .with("trunk-groups.csv", """
                        end_office,trunk_group,routing,signaling,carrier,access,far_point_code,far_address,v,h
                        PHX,1,direct,ss7,0288,yes,7-1-1,,9000,6010
                        PHX,2,tandem,ss7,0222,mixed,8-1-1,,,
                        PHX,3,direct,sip,0333,mixed,,198.51.100.1,,
                        PHX,9,direct,ss7,,no,9-1-1,,,
                        """)
                .with("numbering.csv", """
                        exchange,local_area,wireless,ocn
                        602-555,valley,no,111
                        480-555,east valley,no,222B
                        480-555-7,east valley,yes,333C
                        623-555,east,no,222B
                        928-555,,yes,333C
                        """);
    }

    /** From the trunk group to the line information, with spaces between and a dash for a blank. It rings for 10 s. */
    private static String call(String cells, int talkSeconds) {
        Instant answer = Instant.parse("2026-03-02T16:00:10Z");
        return "PHX," + cells.replace(" ", ",").replace("-", "") + "," + answer.minusSeconds(10) + "," + answer + ","
                + answer.plusSeconds(talkSeconds) + "\n";
    }

    private static List<String> nonAccess(Core core) {
        return Core.columns(NonAccessReport.of(core.books(), Filter.ALL), "end_office,kind,ocn,calls,seconds");
    }

    @ParameterizedTest(name = "{0}")
    @CsvSource(delimiter = '|', textBlock = """
            a group that is not for access   | 9 originating 0288 6025550101 - - 911 - -                     | PHX other  1 60
            911, even with a carrier         | 1 originating 0288 6025550101 - - 911 - -                     | PHX n11  1 60
            1 and 411                        | 1 originating - 6025550101 - - 1411 - -                       | PHX n11  1 60
            a block behind its own JIP       | 2 terminating - 4805557101 - 480555 6025550102 - -            | PHX wireless 333C 1 60
            a hosted office's 211            | 1 originating - 2085550101 - - 211 - -                        | BOI n11  1 60
            one exchange                     | 2 originating - 6025550101 - - 6025550102 - -                 | PHX local 0111 1 60
            one exchange that is not listed  | 2 originating - 5205550101 - - 5205550102 - -                 | TUC local  1 60
            an area in common                | 2 terminating - 4805550101 - - 6025550102 - -                 | PHX local 222B 1 60
            no area in common                | 2 terminating - 6235550101 - - 6025550102 - -                 | access
            a local call with a carrier      | 2 originating 0288 6025550101 - - 6025550102 - -              | access
            a local call on an access group  | 1 originating - 6025550101 - - 6025550102 - -                 | access
            a wireless block before local    | 2 originating - 6025550101 - - 4805557101 - -                 | PHX wireless 333C 1 60
            ported to wireless               | 2 originating - 6025550101 - - 6025550102 9285550100 -        | PHX wireless 333C 1 60
            ported from wireless             | 2 terminating - 9285550101 - 623555 6025550102 - -            | access
            wireless by its JIP              | 2 terminating - 2125550101 - 928555 6025550102 - -            | PHX wireless 333C 1 60
            wireless by its line information | 2 terminating - 2125550101 - - 6025550102 - 63                | PHX wireless  1 60
            an originating line of that kind | 2 originating - 6025550101 - - 2125550102 - 61                | access
            no numbers at all                | 2 terminating - - - - - - -                                   | access
            """)
    void shouldTellWhichCallsAreAccess(String name, String cells, String result) {
        Core core = new Core(network()).send(HEADER + call(cells, 60)).restart().send(HEADER + call(cells, 60));

        assertThat(nonAccess(core)).isEqualTo(result.equals("access") ? List.of() : List.of(result));
        assertThat(core.usage("calls")).isEqualTo(result.equals("access") ? List.of("1") : List.of());
        assertThat(core.balance())
                .containsEntry("ignored", result.equals("access") ? 0L : result.contains("other") ? 2L : 1L);
    }

    @ParameterizedTest(name = "{0}")
    @CsvSource(delimiter = '|', textBlock = """
            the calling number        | 1 originating - 2085550101 - - 9865550102 - -          | BOI 0
            the charge number first   | 1 originating - 2085550101 6025550101 - 9865550102 - - | PHX 100
            the called number         | 1 terminating - 2125550101 - - 2085550102 - -          | BOI 100
            the LRN if it is ported   | 1 terminating - 9865550101 - - 2084440102 2085550100 - | BOI 0
            a block of the host's own | 1 originating - 2085559101 - - 2125550102 - -          | PHX 100
            only the far party        | 1 originating - 6025550101 - - 2085550102 - -          | PHX 100
            """)
    void shouldPlaceACallByItsLocalParty(String name, String cells, String result) {
        assertThat(new Core(network()).send(HEADER + call(cells, 60)).usage("end_office,piu"))
                .containsExactly(result);
    }

    @Test
    void shouldUseTheHostedOfficesOwnZoneRoundingAndMiles() {
        // Boise keeps daylight time and Phoenix does not, so this is in April only there.
        Core core = new Core(network()).send(HEADER + """
                PHX,1,originating,,2085550101,,,9865550102,,,2026-03-31T23:30:00,,2026-03-31T23:30:20
                PHX,1,originating,,6025550101,,,4805550102,,,2026-03-31T23:30:00,,2026-03-31T23:30:20
                PHX,1,originating,,5205550101,,,4805550102,,,2026-03-31T23:30:00,,2026-03-31T23:30:20
                """);

        assertThat(core.usage("period,end_office,minutes"))
                .containsExactly("2026-03 PHX 1", "2026-03 TUC 1", "2026-04 BOI 1");
        // 10 units apart are 4 miles, and 30 are 10.
        assertThat(core.charges("end_office,element,quantity"))
                .contains("PHX transport-mileage 4", "TUC transport-mileage 10");
        assertThat(core.calls("2026-04", "end_office,why_at_office"))
                .containsExactly("BOI hosted by PHX, and calling 2085550101 is in its exchanges");
        assertThat(Explanation.asText(core.books(), YearMonth.of(2026, 4), Filter.ALL))
                .contains("PHX recorded these calls", "208555");
    }

    @ParameterizedTest
    @EnumSource(TrafficFormat.class)
    void shouldAgreeWithTheGeneratorInEveryFormat(TrafficFormat form) {
        Made traffic = Made.of(network().read(), form, 7, 1500);
        Core core = new Core(network()).send(traffic.bytes()).finish();

        assertThat(Made.totalsOf(core.usage())).isEqualTo(traffic.totals());
        assertThat(core.usage("end_office")).contains("BOI", "TUC", "PHX");
        assertThat(String.join("\n", nonAccess(core))).contains(" local ", " wireless ");
        assertThat(PayerChecks.ofParties(
                        core.books(),
                        YearMonth.of(2026, 3),
                        DailyTally.read(core.books().store(), YearMonth.of(2026, 3))))
                .isEmpty();
    }

    @Test
    void shouldKnowACallAgainAfterItsOfficeOrKindHasChanged() {
        String calls = HEADER
                + call("1 originating - 2085550101 - - 9865550102 - -", 60)
                + call("2 originating - 6025550101 - - 6025550102 - -", 120);
        Networks before = network()
                .replacing("end-offices.csv", "208-555,PHX", "208-444,PHX")
                .replacing("trunk-groups.csv", "0222,mixed", "0222,yes");
        Core core = new Core(before)
                .send(calls)
                .configure(network().read())
                .send(calls)
                .send(calls.replace("PHX,1", "BOI,1"));

        assertThat(core.balance()).containsEntry("mediated", 2L).containsEntry("duplicate", 4L);
        assertThat(nonAccess(core)).isEmpty();
    }

    @Test
    void shouldBillACopyOfAnIgnoredCallOnceItsGroupIsForAccess() {
        String call = HEADER + call("9 terminating 0288 2125550101 - - 6025550102 - -", 60);

        assertThat(new Core(network())
                        .send(call)
                        .configure(network()
                                .replacing("trunk-groups.csv", ",no,", ",yes,")
                                .read())
                        .send(call)
                        .usage("seconds"))
                .containsExactly("60");
    }

    @Test
    void shouldMakeNoPeriodOfCallsThatAreNotAccess() {
        assertThat(new Core(network())
                        .send(HEADER + call("9 terminating - - - - - - -", 60))
                        .books()
                        .periods(Filter.ALL))
                .isEmpty();
    }

    @Test
    void shouldWarnWhenASwitchThatOnlyResoldComesToHostAnOffice() {
        Networks reseller = network().replacing("end-offices.csv", "zayo-az,602555", "none,602555");
        Core core = new Core(network()
                        .replacing("end-offices.csv", "zayo-az,602555", "none,602555")
                        .replacing("end-offices.csv", "208-555,PHX", "208-444,PHX"))
                .send(HEADER + call("1 originating - 2085550101 - - 9865550102 - -", 60));

        assertThat(new ReloadEffects(core.books(), reseller.read()).warnings())
                .singleElement()
                .asString()
                .contains("may now be access");
        assertThat(core.configure(reseller.read())
                        .send(HEADER + call("1 originating - 2085550101 - - 9865550102 - -", 60))
                        .usage("end_office"))
                .containsExactly("BOI");
    }

    @Test
    void shouldSuspendNothingOnAGroupThatIsNotForAccess() {
        Core core = new Core(network())
                .send(HEADER + call("9 sideways - - - - - - -", 60) + call("9 terminating - - - - - - -", -60));

        assertThat(core.balance()).containsEntry("ignored", 2L);
        assertThat(nonAccess(core)).isEmpty();
    }

    @Test
    void shouldStoreATableOfTheWholeCountry() {
        String table = IntStream.range(0, 200_000)
                .mapToObj(row -> "%d-%d,area-%d area-%d area-%d,no,%04d"
                        .formatted(200_000 + row / 2, row % 2, row / 20, row / 20 + 1, row / 20 + 2, row % 5000))
                .collect(joining("\n", "exchange,local_area,wireless,ocn\n", "\n"));
        Configuration configuration = network().with("numbering.csv", table).read();
        byte[] stored = configuration.files().toBytes();

        assertThat(stored.length).isLessThan(EntryCodec.LARGEST_COMMAND);
        assertThat(ConfigurationFiles.fromBytes(stored).fingerprint()).isEqualTo(configuration.fingerprint());
        // Row 25,111 is 212555-1.
        assertThat(configuration
                        .numbering()
                        .ocn(configuration
                                .numbering()
                                .of(PhoneNumber.parse("2125551101"))
                                .ocn()))
                .isEqualTo("0111");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            end-offices.csv  | 208-555,PHX | 208-555,XXX | no such end office
            end-offices.csv  | 208-555,PHX | 208-555,TUC | a host must have a switch of its own
            end-offices.csv  | 208-555,PHX | ,PHX        | list them
            end-offices.csv  | 520555      | 208555      | listed twice
            trunk-groups.csv | PHX,9       | BOI,9       | list this one under 'PHX'
            trunk-groups.csv | ,no,        | ,some,      | yes, no or mixed
            numbering.csv    | 623-555     | 602555      | listed twice
            numbering.csv    | 623-555     | 623         | as in 602-555
            """)
    void shouldRefuseAMistakeWithItsCure(String file, String right, String wrong, String message) {
        assertThatThrownBy(network().replacing(file, right, wrong)::read)
                .hasMessageStartingWith(file + ", line")
                .hasMessageContaining(message);
    }

    @Test
    void shouldGiveNoticeToThoseWhoHaveSetNoneOfThisUp() {
        StringBuilder calls = new StringBuilder(HEADER);
        for (int last = 10; last < 20; last++) {
            calls.append(call("1 originating - 20855501" + last + " - - 8005550102 - -", 60))
                    .append(call("1 terminating - 60255501" + last + " - - 6025550102 - -", 60));
        }
        Networks plain = Networks.small()
                .with("carriers.csv", "carrier\n0828\n")
                .with("factors.csv", "factor,percent,received,carrier\npvu-customer,10,2025-01-10,0999\n")
                .with(
                        "tariffs/federal.yaml",
                        "id: fcc\nkind: federal\nrates:\n  - {element: local-switching, rate: 0.002}\n");

        assertThat(kinds(new Core(plain).send(calls.toString())))
                .contains(
                        "numbers-out-of-state",
                        "local-calls-billed",
                        "unlisted-carrier 0288",
                        "unlisted-carrier 0999",
                        "toll-free-end-office-rate");
        assertThat(kinds(new Core(
                                plain.replacing(
                                        "tariffs/federal.yaml",
                                        "0.002}",
                                        "0.002}\n  - {element: local-switching, rate: 0, traffic: toll-free, direction: originating}"))
                        .send(calls.toString())))
                .doesNotContain("toll-free-end-office-rate");
    }

    private static List<String> kinds(Core core) {
        return Core.columns(Notices.report(core.books(), Filter.ALL, LocalDate.of(2026, 3, 3)), "kind,carrier");
    }

    @Test
    void shouldWarnAtAReloadAndMoveStoredCallsAtAReprocess(@TempDir Path folder) throws Exception {
        Networks before = network()
                .replacing("end-offices.csv", "BOI,ID,America/Boise,zayo-id,208-555,PHX,,,,\n", "")
                .replacing("trunk-groups.csv", "mixed", "yes");
        byte[] events = Made.of(network().read(), TrafficFormat.PCAP, 3, 400).bytes();
        byte[] records = Made.of(network().read(), TrafficFormat.CSV, 4, 400).bytes();
        Core expected = new Core(network()).send(events).send(records).run(Duration.ofMinutes(2));
        try (LocalServer server = new LocalServer(
                before.with("offhook.yaml", "reorder_window_seconds: 2").writeTo(folder.resolve("config")),
                folder.resolve("data"))) {
            server.send(events);
            server.send(records);
            network().writeTo(folder.resolve("config"));

            assertThat(server.post("/v1/config/reload").toString())
                    .contains("reprocess --from 2026-03", "end office 'PHX'", "trunk group '2'");
            long pending = expected.balance().get("pending");
            await().atMost(Duration.ofMinutes(1)).until(() -> server.balance("pending") == pending);
            server.post("/v1/reprocess?note=hosted&end_office=BOI");
            server.post("/v1/periods/2026-03/close");

            assertThat(server.usage()).isEqualTo(expected.usage());
            assertThat(server.get("/v1/non-access?format=csv"))
                    .isEqualTo(Core.csv(NonAccessReport.of(expected.books(), Filter.ALL)));
            network()
                    .replacing(
                            "end-offices.csv", "208-555,PHX,,,,", "208-555,NEW,,,,\nNEW,ID,America/Boise,zayo-id,,,,,,")
                    .writeTo(folder.resolve("config"));
            assertThat(server.request("POST", "/v1/config/reload").body()).contains("cannot move to another switch");
        }
    }

    @Test
    void shouldExportTheTimeOfOtherCallsByKindAndOcn(@TempDir Path folder) throws Exception {
        try (LocalServer server =
                new LocalServer(network().writeTo(folder.resolve("config")), folder.resolve("data"))) {
            server.send(HEADER + call("2 originating - 6025550101 - - 9285550102 - -", 75));

            await().untilAsserted(() -> assertThat(server.metric(
                            "offhook_non_access_seconds{direction=\"originating\",kind=\"wireless\",ocn=\"333C\""))
                    .isEqualTo(75));
        }
    }
}
