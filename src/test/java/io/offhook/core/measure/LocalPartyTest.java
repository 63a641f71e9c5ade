package io.offhook.core.measure;

import static org.assertj.core.api.Assertions.assertThat;

import io.offhook.model.call.PhoneNumber;
import io.offhook.report.bills.Reports;
import io.offhook.report.books.Filter;
import io.offhook.report.calls.CallQuery;
import io.offhook.report.calls.CallSearch;
import io.offhook.testing.BafRecords;
import io.offhook.testing.Captures;
import io.offhook.testing.Core;
import io.offhook.testing.Networks;
import io.offhook.testing.SipCalls;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** One party decides a call's end office, its origin, whether it is local and who pays, whatever format names that party. */
class LocalPartyTest {
    private static final String HEADER =
            "end_office,trunk_group,direction,calling,charge_number,redirecting,jip,called,lrn,seized,answered,released\n";
    private static final String LINE = "end_office,carrier,traffic,measured_as";

    private static Networks network() {
        return new Networks()
                .with("end-offices.csv", """
                        end_office,state,time_zone,tariff,exchanges,host,point_code,address,sensor_id
                        PHX,AZ,America/Phoenix,zayo-az,602-555,,5-1-1,192.0.2.1,602001
                        MESA,AZ,America/Phoenix,zayo-az,480-555-0 602-555-0177,PHX,,,
                        GJT,CO,America/Denver,zayo-co,970-555,PHX,,,
                        """)
                .with("trunk-groups.csv", """
                        end_office,trunk_group,routing,signaling,carrier,access,far_point_code,far_address
                        PHX,1,direct,ss7,0288,yes,7-1-1,
                        PHX,2,direct,ss7,0288,mixed,8-1-1,
                        PHX,3,direct,sip,0288,yes,,198.51.100.1
                        """)
                .with("numbering.csv", "exchange,local_area\n602-555,valley\n623-555,valley\n520-555,south\n");
    }

    /** From the trunk group to the LRN, with spaces between and a dot for a blank. */
    private static String call(String cells) {
        return HEADER + "PHX," + cells.replace(" ", ",").replace(".", "")
                + ",2026-03-02T09:00:00,2026-03-02T09:00:00,2026-03-02T09:10:00\n";
    }

    private static String lineOf(Core core) {
        assertThat(core.finish().suspense()).isEmpty();
        return core.usage("calls").isEmpty() ? "local" : String.join("; ", core.calls("2026-03", LINE));
    }

    @ParameterizedTest(name = "{0}")
    @CsvSource(delimiter = '|', textBlock = """
            forwarded within the state         | 1 originating 2125550142 . 6025550101 . 5205550150 .          | PHX 0288 standard intrastate
            forwarded back out of the state    | 1 originating 2125550142 . 6025550101 . 2125550150 .          | PHX 0288 standard interstate
            charged before forwarded           | 1 originating 2125550142 9705550101 6025550101 . 3035550150 . | GJT 0288 standard intrastate
            forwarded by an extension          | 1 originating 9705550101 . 4101 . 3035550150 .                | GJT 0288 standard intrastate
            forwarded by the far party         | 1 terminating 2125550142 . 5205550101 . 6025550150 .          | PHX 0288 standard interstate
            forwarded across town              | 2 originating 2125550142 6025550101 . . 6235550150 .          | local
            forwarded to the caller's town     | 2 originating 5205550142 6025550101 . . 5205550150 .          | PHX 0288 standard intrastate
            ported in, by its JIP              | 1 originating 7195550101 . . 970555 3035550142 .              | GJT 0288 standard intrastate
            the host's own, whatever its JIP   | 1 originating 6025550101 . . 970555 5205550142 .              | PHX 0288 standard intrastate
            a hosted number, the switch's LRN  | 1 terminating 2125550142 . . . 4805550150 6025550100          | MESA 0288 standard interstate
            a hosted number, the switch's JIP  | 2 originating 9705550101 . . 602555 9705550150 .              | local
            a single number before its exchange | 1 terminating 2125550142 . . . 6025550177 .                  | MESA 0288 standard interstate
            forwarded by a toll-free number    | 1 originating 9705550101 . 8005550199 . 3035550150 .          | GJT 0288 standard intrastate
            forwarded, with the caller's JIP   | 2 originating 2125550142 . 6235550101 212555 2125550150 .     | PHX 0288 standard interstate
            seven digits from a bare area code | 1 originating . 602 . . 5550150 .                             | PHX 0288 standard intrastate
            an access code                     | 1 originating 6025550101 . . . 101033315205550150 .           | PHX 0333 standard intrastate
            an access code with punctuation    | 1 originating 6025550101 . . . 101-0333-1-520-555-0150 .      | PHX 0333 standard intrastate
            an access code behind *67          | 1 originating 6025550101 . . . *67101033315205550150 .        | PHX 0333 standard intrastate
            an access code that names nobody   | 1 originating 6025550101 . . . 101000015205550150 .           | PHX 0288 standard intrastate
            an access code that comes in       | 1 terminating 5205550101 . . . 101033316025550150 .           | PHX 0288 standard intrastate
            1 and seven digits                 | 1 originating 6025550101 . . . 15550150 .                     | PHX 0288 standard intrastate
            seven digits from a forwarder      | 1 originating 2125550142 . 9705550101 . 5550150 .             | GJT 0288 standard intrastate
            seven digits in the same exchange  | 2 originating 6025550101 . . . 5550150 .                      | local
            an ANI of three digits             | 1 terminating 212 . . . 6025550150 .                          | PHX 0288 standard interstate
            a charge number of three digits    | 1 terminating . 520 . . 6025550150 .                          | PHX 0288 standard intrastate
            """)
    void shouldBillACallRecordByItsLocalParty(String name, String cells, String line) {
        assertThat(lineOf(new Core(network()).send(call(cells)))).isEqualTo(line);
    }

    @Test
    void shouldReadTheAccessCodeOfEveryRowThatRepeatsIt() {
        String calls = call("1 originating 6025550101 . . . 101033315205550150 .")
                + call("1 originating 6025550102 . . . 101033315205550150 .").replace(HEADER, "");

        assertThat(new Core(network()).send(calls).usage("carrier,calls")).containsExactly("0333 2");
    }

    @Test
    void shouldKeepWhoForwardedAnOpenCallOverARestart() {
        String header = "end_office,trunk_group,circuit,event,time,direction,calling,redirecting,called\n";
        Core core = new Core(network())
                .send(header + "PHX,1,7,IAM,2026-03-02T09:00:00,originating,2125550142,9705550101,3035550150\n")
                .restart()
                .send(header + "PHX,1,7,ANM,2026-03-02T09:00:05,,,,\nPHX,1,7,REL,2026-03-02T09:01:00,,,,\n");

        assertThat(lineOf(core)).isEqualTo("GJT 0288 standard intrastate");
    }

    @ParameterizedTest
    @CsvSource({"5205550150, PHX 0288 standard intrastate", "10103335205550150, PHX 0333 standard intrastate"})
    void shouldBillAnIamByItsRedirectingNumberAndAccessCode(String called, String line) {
        String iam = Captures.iam(
                "03", called, "0a" + Captures.number("03", "2125550142"), "0b" + Captures.number("03", "6025550101"));
        Captures capture = new Captures(Captures.Framing.M3UA)
                .office(0, 7, iam)
                .carrier(1000, 7, Captures.ACM)
                .carrier(5000, 7, Captures.ANM)
                .office(65_000, 7, Captures.REL)
                .carrier(65_100, 7, Captures.RLC);

        assertThat(lineOf(new Core(network()).send(capture.pcap()))).isEqualTo(line);
    }

    /** The call is from 602-555-0101 to 212-555-0102. */
    private static SipCalls sip() {
        return SipCalls.of(">INVITE/1/@0 <180/1/b@1 <200/1/b@5 >BYE/2/b@65");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            Diversion: <sip:+19705550101@a>;reason=unconditional, <sip:+14805550101@a>                         | GJT
            Diversion: <tel:+19705550101>~Diversion: <tel:+14805550101>                                        | GJT
            History-Info: <sip:+14805550101@a>;index=1~Diversion: <tel:+19705550101>                           | GJT
            History-Info: <sip:+14805550101@a>;index=1~History-Info: <sip:+19705550101@a?Reason=SIP%3Bcause%3D302>;index=1.1, <sip:+12125550102@a>;index=1.1.1 | GJT
            History-Info: <sip:+19705550101@a>;index=1, <sip:+14805550101@a>;index=1.1;mp=1, <sip:+12125550102@a>;index=1.2;mp=1 | GJT
            History-Info: <sip:+12125550102@a>;index=1                                                         | PHX
            History-Info: <sip:+19705550101@a>;index=1, <sip:+12125550102@a>;index=1.1;rc=1                    | PHX
            History-Info: <sip:+19705550101@a>;index=1, <sip:desk@a>;index=1.1;rc=1, <sip:+12125550102@a>;index=1.1.1;mp=1.1 | GJT
            History-Info: <tel:+19705550101?Reason=SIP>;index=1, <tel:+12125550102>;index=1.1                  | GJT
            Diversion: <sip:+17195550101;rn=+1970555@a>                                                        | GJT
            Diversion: <tel:+19705550101>~P-Charge-Info: <tel:+14805550101>                                    | MESA
            """)
    void shouldBillAnInviteByWhoLastForwardedIt(String headers, String office) {
        SipCalls calls = sip().replacing("Content-Length", headers.replace("~", "\r\n") + "\r\nContent-Length");

        assertThat(lineOf(new Core(network()).send(calls.udp()))).isEqualTo(office + " 0288 standard interstate");
    }

    @ParameterizedTest
    @CsvSource({
        "To: <sip:, +18005550199, 0288 toll-free",
        "To: <sip:, 101033312125550102, 0333 standard",
        "To: <sip:, 10103335550102, 0333 standard",
        "To: <sip:, 101033318005550199, 0333 toll-free",
        "To: <sip:, +13035550150, 0288 standard",
        "INVITE sip:, 101033312125550102, 0333 standard"
    })
    void shouldTakeWhatWasDialedFromAnInvite(String place, String number, String line) {
        SipCalls calls = sip().replacing(place + "+12125550102", place + number);

        assertThat(new Core(network()).send(calls.udp()).finish().usage("carrier,traffic"))
                .containsExactly(line);
    }

    @Test
    void shouldNotTakeTheTollFreeNumberThatLedToAForwarder() {
        SipCalls calls = sip().replacing("To: <sip:+12125550102", "To: <sip:+18005550199")
                .replacing("Content-Length", "Diversion: <tel:+19705550101>\r\nContent-Length");

        assertThat(lineOf(new Core(network()).send(calls.udp()))).isEqualTo("GJT 0288 standard interstate");
    }

    @ParameterizedTest
    @CsvSource({"6025550143, PHX", "7195550143, GJT"})
    void shouldAskTheLrnOfAnEmiRecordOnlyForANumberThatItsSwitchDoesNotList(String called, String office) {
        String start =
                "110101260303002125550142000" + "10" + called + "2" + "0001" + "0028800000" + "090000" + "0010000";
        String record = start + "0".repeat(171 - start.length()) + "9705550100" + "0".repeat(29);

        assertThat(new Core(network()).send(record + "\n").finish().calls("2026-03", "end_office"))
                .containsExactly(office);
    }

    @ParameterizedTest(name = "{0}")
    @CsvSource(delimiter = '|', textBlock = """
            a caller's LRN      | 110 | 719 | 719C 001C 09705550100C 1000000C                              | GJT 7195550101
            a caller's JIP      | 110 | 719 | 720C 001C 09705550000C FFFFFFFFFF FFFFFFFFFFFFFFFF 3000000C  | GJT 7195550101
            the far party's LRN | 110 | 719 | 719C 002C 09705550100C 1000000C                              | PHX 7195550101
            the called LRN      | 119 | 719 | 719C 002C 09705550100C 1000000C                              | GJT 2125550102
            another caller      | 110 | 970 | 164C 3C 00001C 010C 000002125550142C                         | GJT 9705550101
            """)
    void shouldBillABafRecordByItsModules(String name, String callType, String areaCode, String modules, String call) {
        byte[] record = new BafRecords()
                .with("callType", callType, "callingNpa", areaCode, "calling", "5550101")
                .modules(modules.split(" "))
                .bytes();

        assertThat(new Core(network()).send(record).finish().calls("2026-03", "end_office,local_party"))
                .containsExactly(call);
    }

    @Test
    void shouldBillACiscoGatewaysCallByItsRedirectingNumber() {
        String stop = """
                Mon Mar  2 16:10:00 2026
                \tAcct-Status-Type = Stop
                \tAcct-Session-Id = "1"
                \tEnd-Office = "PHX"
                \tCalling-Station-Id = "2125550142"
                \tCalled-Station-Id = "3035550150"
                \th323-call-origin = "originate"
                \tCisco-AVPair = "out-trunkgroup-label=1"
                \tCisco-AVPair = "gw-rxd-rdn=ton:0,npi:1,pi:0,si:0,#:9705550101"
                \th323-setup-time = "16:00:00.000 UTC Mon Mar 2 2026"
                \th323-connect-time = "16:00:05.000 UTC Mon Mar 2 2026"
                \th323-disconnect-time = "16:10:00.000 UTC Mon Mar 2 2026"

                """;

        assertThat(lineOf(new Core(network()).send(stop))).isEqualTo("GJT 0288 standard intrastate");
    }

    @Test
    void shouldKeepTheOwnPlacesOfATariff() {
        Networks own = network()
                .replacing("end-offices.csv", "zayo-az,602-555", "own,602-555")
                .with("tariffs/own.yaml", "id: own\nstate: AZ\nversions:\n  - places: {origin: [calling, jip]}\n");

        assertThat(lineOf(new Core(own).send(call("1 originating 2125550142 . 6025550101 . 5205550150 ."))))
                .isEqualTo("PHX 0288 standard interstate");
    }

    @ParameterizedTest
    @CsvSource({"6025550101, Forwarder", "6025550103, ", "., Caller"})
    void shouldChargeRetailTollToTheLocalPartyAlone(String redirecting, String account) {
        Core core = new Core(network().with("accounts.csv", """
                        billing_number,account,tariff,plan
                        6025550101,Forwarder,zayo-id-toll,on-net
                        6025550102,Caller,zayo-id-toll,on-net
                        """))
                .send(call("1 originating 6025550102 . " + redirecting + " . 2125550150 ."));

        assertThat(Core.columns(Reports.toll(core.books(), Filter.ALL), "account"))
                .isEqualTo(account == null ? List.of() : List.of(account));
    }

    @Test
    void shouldFindACallByItsForwarderAndSayWhichNumbersDecided() {
        Core core = new Core(network())
                .send(call("1 originating 2125550142 . 7195550101 970555 3035550150 ."))
                .send(call("1 originating 6025550101 . . . 3035550150 ."));
        String columns = "redirecting,local_party,why_party,why_at_office,why_places";
        String grounds = "7195550101 7195550101 redirecting: it forwarded the call and no other number is charged"
                + " hosted by PHX, and jip 970555 is in its exchanges; no office of the switch lists the local party"
                + " origin by redirecting 7195550101; destination by called 3035550150";
        CallQuery query = new CallQuery(Filter.ALL, PhoneNumber.parse("7195550101"), null, null, "", null, null);

        assertThat(core.calls("2026-03", columns)).contains(grounds);
        assertThat(Core.columns(CallSearch.of(core.books(), query, 10, core.books()::store), columns))
                .containsExactly(grounds);
    }
}
