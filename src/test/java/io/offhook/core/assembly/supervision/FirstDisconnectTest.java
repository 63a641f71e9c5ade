package io.offhook.core.assembly.supervision;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import io.offhook.testing.Captures;
import io.offhook.testing.Core;
import io.offhook.testing.Networks;
import io.offhook.testing.SipCalls;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FirstDisconnectTest {
    private static final String IAM = Captures.iam("03", "6025550101");
    private static final String CRM = "ea 00";
    private static final String CRA = "e9";

    private static Core send(String script) {
        return new Core(Networks.small()).send(AssemblyTest.events(1, 7, script));
    }

    private static Core send(Captures capture) {
        return new Core(Networks.small()).send(capture.pcap());
    }

    private static Stream<String> result(Core core) {
        return Stream.concat(core.finish().usage("calls,seconds").stream(), core.suspense().stream());
    }

    @ParameterizedTest(name = "{0}")
    @CsvSource(delimiter = '|', textBlock = """
        no RES follows | <iam@0 >anm@5 >sus@65 <rel@95 >rlc@96 | 60
        the called party picks up again | <iam@0 >anm@5 >sus@35 >res@40 <rel@95 | 90
        and hangs up for good | <iam@0 >anm@5 >sus@35 >res@40 >sus@65 >sus@65.2 >sus@70 <rel@95 | 60
        both in one instant | <iam@0 >anm@5 >sus@35 >sus@65 >res@65 <rel@95 | 60
        a RES comes with the release | <iam@0 >anm@5 >sus@35 <rel@95 >res@95 | 90
        a reset follows | >iam@0 <anm@5 <sus@65 >rsc@95 | 65
        nobody has answered | >iam@0 <acm@1 <sus@5 >rel@30 | 30
        the SUS crosses the release | <iam@0 >anm@5 <rel@65 >sus@65.1 >rlc@65.2 | 60
        """)
    void shouldEndACallWhereTheCalledPartyLastHungUp(String when, String script, String seconds) {
        assertThat(result(send(script))).containsExactly("1 " + seconds);
    }

    @Test
    void shouldFollowACalledPartyWhoHangsUpHundredsOfTimes() {
        String flashes = IntStream.range(5, 305)
                .mapToObj(i -> ">sus@" + 2 * i + " >res@" + (2 * i + 1))
                .collect(joining(" "));

        assertThat(result(send("<iam@0 >anm@5 " + flashes + " >sus@705 <rel@735")))
                .containsExactly("1 700");
    }

    @Test
    void shouldPutALateSusInItsPlaceOnRecycling() {
        Core core = send("<iam@0 >anm@5 >res@40 >sus@65 >sus@35 <rel@95").finish();

        assertThat(core.suspense()).containsOnly("late-event");
        assertThat(result(core.recycle())).containsExactly("1 60");
    }

    @ParameterizedTest
    @CsvSource({"0d 01 00, 60", "0d 00 00, 90"})
    void shouldTakeOnlyTheNetworksSusForADisconnect(String sus, String seconds) {
        Captures call = new Captures(Captures.Framing.M3UA)
                .carrier(0, 7, IAM)
                .office(200, 7, Captures.ACM)
                .office(5000, 7, Captures.ANM)
                .office(65_000, 7, sus)
                .carrier(95_000, 7, Captures.REL)
                .office(95_100, 7, Captures.RLC);

        assertThat(result(send(call))).containsExactly("1 " + seconds);
    }

    @Test
    void shouldIgnoreAReservationThatIsReleased() {
        Core core = send(reserved(new Captures(Captures.Framing.M3UA)));

        assertThat(core.finish().balance()).containsEntry("read", 4L).containsEntry("ignored", 4L);
    }

    @Test
    void shouldNotEndACallAtTheReleaseOfALaterReservation() {
        Captures open = new Captures(Captures.Framing.M3UA).carrier(0, 7, IAM).office(5000, 7, Captures.ANM);

        assertThat(result(send(reserved(open)))).containsExactly("no-release", "no-release");
    }

    private static Captures reserved(Captures capture) {
        return capture.carrier(100_000, 7, CRM)
                .office(100_100, 7, CRA)
                .carrier(103_000, 7, Captures.REL)
                .office(103_100, 7, Captures.RLC);
    }

    @ParameterizedTest(name = "{0}")
    @CsvSource(delimiter = '|', textBlock = """
        after the answer | <INVITE/1/@0 >200/1/b@5 <INVITE/2/@20 >482/2/b@20.1 >482/2/b@40 <BYE/3/b@65
        before any ringing | <INVITE/1/@0 <INVITE/2/@1 >482/2/x@1.1 >200/1/b@12 <BYE/3/b@72
        after the release | <INVITE/1/@0 >200/1/b@5 <BYE/3/b@65 <INVITE/2/@66 >482/2/x@66.1
        from the office | >INVITE/1/@0 <200/1/b@5 >INVITE/2/@20 >INVITE/2/@20.5 <482/2/x@20.6 >BYE/3/b@60
        """)
    void shouldIgnoreAnInviteThatCameByASecondPath(String when, String script) {
        assertThat(result(new Core(SipCalls.network()).send(SipCalls.of(script).udp())))
                .containsExactly("1 60");
    }
}
