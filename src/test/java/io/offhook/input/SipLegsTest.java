package io.offhook.input;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.toCollection;
import static org.assertj.core.api.Assertions.assertThat;

import io.offhook.core.entry.Entry;
import io.offhook.input.sip.SipMessage;
import io.offhook.testing.Core;
import io.offhook.testing.SipCalls;
import io.offhook.testing.SipFlows;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class SipLegsTest {
    static LongStream seeds() {
        return LongStream.range(0, Long.getLong("sip.seeds", 10));
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void shouldBillEachLegOfRandomFlowsToItsCarrierByEveryFeed(long seed) {
        SipFlows flows = new SipFlows(seed, 150);
        Map<String, byte[]> feeds = Map.of(
                "UDP", flows.sip().udp(),
                "TCP", flows.sip().tcp(seed),
                "HEP", flows.sip().capturedHep(seed),
                "RADIUS", flows.accounting().getBytes(UTF_8));
        feeds.forEach((feed, bytes) -> {
            Core core = new Core(SipFlows.network()).send(bytes).finish();
            assertThat(core.suspense("reason,message,record")).as(feed).isEmpty();
            assertThat(usage(core)).as(feed).isEqualTo(flows.usage());
        });
    }

    @Test
    void shouldKeepSeveralOpenLegsAcrossRestarts() {
        SipFlows flows = new SipFlows(99, 60);
        List<SipCalls.Message> messages = flows.sip().messages();
        Core core = new Core(SipFlows.network().read(), 3);
        for (int from = 0; from < messages.size(); from += 25) {
            core.send(SipCalls.of(messages.subList(from, Math.min(messages.size(), from + 25)))
                            .udp())
                    .restart();
        }

        // Each part is a capture of its own, so the silences between them count as gaps.
        assertThat(usage(core.tick(10).recycle(Entry.Terms.ACROSS_GAPS))).isEqualTo(flows.usage());
        assertThat(core.balance()).containsEntry("pending", 0L).containsEntry("suspended", 0L);
    }

    private static List<String> usage(Core core) {
        SortedMap<String, long[]> sums = new TreeMap<>();
        for (String line : core.usage("carrier,trunk_group,direction,calls,seconds")) {
            String[] cells = line.split(" ");
            long[] sum = sums.computeIfAbsent(String.join(" ", cells[0], cells[1], cells[2]), any -> new long[2]);
            sum[0] += Long.parseLong(cells[3]);
            sum[1] += new BigDecimal(cells[4]).movePointRight(3).longValueExact();
        }
        return sums.entrySet().stream()
                .map(line -> line.getKey() + " " + line.getValue()[0] + " " + line.getValue()[1])
                .toList();
    }

    @ParameterizedTest(name = "{0}")
    @CsvSource(delimiter = '|', textBlock = """
        a late BYE of a leg that has ended | >INVITE/1/@0 <180/1/x@1 <503/1/x@2 >INVITE/2/@20 <200/2/b@21 >BYE/3/x@22 <200-BYE/3/x@22 >BYE/4/b@620 | 2 602
        the answer's own BYE comes after another | >INVITE/1/@0 <200/1/b@5 >BYE/2/x@6 <200-BYE/2/x@6 >BYE/3/b@100 | 1 6, no-setup
        a lost BYE had another To tag | >INVITE/1/@0 <200/1/b@5 <200-BYE/2/x@60 | no-release, no-release, no-release
        the first address rings after the second refuses | >INVITE/1/@0 >INVITE/2/@2 <503/2/x@2.1 <180/1/b@3 <200/1/b@12 >BYE/3/b@60 | 1 60
        """)
    void shouldEndALegOnlyByWhatBelongsToIt(String name, String script, String result) {
        Core core = new Core(SipCalls.network()).send(SipCalls.of(script).udp()).finish();

        assertThat(Stream.concat(core.usage("calls,seconds").stream(), core.suspense("reason").stream()))
                .containsExactly(result.split(", "));
    }

    /** A row is its status, its second, its set-up's second, the caller's tag and the carrier. */
    @ParameterizedTest(name = "{0}")
    @CsvSource(delimiter = '|', textBlock = """
        two carriers answer | Start 6 0 f 0333, Start 7 2 f 0444, Stop 30 0 f 0333, Stop 602 2 f 0444 | 0333 1 30, 0444 1 600
        two callers' tags | Start 5 0 f 0333, Start 8 3 g 0333, Stop 30 0 f 0333, Stop 600 3 g 0333 | 0333 2 627
        a new tag after a refusal | Failed 20 0 f 0333, Start 25 22 g 0333, Stop 82 22 g 0333 | 0333 2 80
        a new attempt just after a hang-up | Start 5 0 f 0333, Stop 60 0 f 0333, Failed 80 60 g 0333 | 0333 2 80
        a redirect within one second | Failed 0 0 f 0288, Failed 20 0 f 0333 | 0288 1 0, 0333 1 20
        a Stop of a set-up ten hours later | Start 0 0 f 0333, Stop 36065 36000 f 0333 | no-release, no-setup
        """)
    void shouldTellKamailiosLegsApartInAnyOrder(String name, String rows, String result) {
        List<String> blocks =
                Stream.of(rows.split(", ")).map(row -> kamailio(row.split(" "))).collect(toCollection(ArrayList::new));
        for (int seed = 0; seed < 12; seed++) {
            Core core =
                    new Core(SipCalls.network()).send(String.join("", blocks)).finish();

            assertThat(Stream.concat(core.usage("carrier,calls,seconds").stream(), core.suspense("reason").stream()))
                    .as("%s", blocks)
                    .containsExactlyInAnyOrder(result.split(", "));
            Collections.shuffle(blocks, new Random(seed));
        }
    }

    private static String kamailio(String[] row) {
        long startSeconds = SipCalls.START_MS / 1000;
        return """
            Acct-Status-Type = %s
            Sip-Method = INVITE
            Event-Timestamp = %d
            SIP-AVP = "%d"
            Sip-From-Tag = "%s"
            Called-Station-Id = "sip:+18005550142;cic=%s@example.net"
            Calling-Station-Id = "6025550101"
            Acct-Session-Id = "one"
            End-Office = "PHX"
            NAS-Port-Id = "1"
            Connect-Info = "originating"

            """.formatted(
                row[0], startSeconds + Long.parseLong(row[1]), startSeconds + Long.parseLong(row[2]), row[3], row[4]);
    }

    @Test
    void shouldNotTakeTheRestOfAHeaderForAMessage() {
        byte[] rest = "CME SIP Gateway\r\n".getBytes(UTF_8);

        assertThat(SipMessage.startsAt(rest, 0, rest.length)).isFalse();
    }

    @Test
    void shouldJoinATcpStreamAnywhere() {
        String tail = "the end of a body with no line end";
        for (int cut = 1; cut < 30; cut++) {
            List<SipCalls.Message> call =
                    SipCalls.of(">INVITE/1/@0 <200/1/b@5 >BYE/2/b@65").messages();
            SipCalls.Message invite = call.remove(0);
            call.add(
                    0,
                    new SipCalls.Message(
                            invite.timeMs(), invite.sender(), invite.receiver(), tail.substring(cut) + invite.text()));

            assertThat(new Core(SipCalls.network())
                            .send(SipCalls.of(call).capturedHep(cut))
                            .finish()
                            .usage("calls,seconds"))
                    .containsExactly("1 65");
            assertThat(new Core(SipCalls.network())
                            .send(SipCalls.of(call).tcp(cut))
                            .finish()
                            .usage("calls,seconds"))
                    .containsExactly("1 65");
        }
    }

    @ParameterizedTest(name = "{0}")
    @CsvSource(delimiter = '|', textBlock = """
        the session time agrees | 09:00:05 | 09:01:05 | 60 | 1 65
        no connect time, but a session time | | 09:01:05 | 60 | bad-times
        the session time is of another call | 09:00:05 | 09:01:05 | 6 | bad-times
        never answered | 09:00:20 | 09:00:20 | 0 | 1 20
        connect and disconnect are equal, with a session time | 09:00:20 | 09:00:20 | 60 | bad-times
        """)
    void shouldHoldACiscoCallToItsSessionTime(
            String name, String connect, String disconnect, int seconds, String result) {
        Core core = new Core(SipCalls.network())
                .send(cisco(connect, disconnect, seconds))
                .finish();

        assertThat(Stream.concat(core.usage("calls,seconds").stream(), core.suspense("reason").stream()))
                .containsExactly(result);
    }

    @Test
    void shouldGiveNoAnswerToACiscoCallThatConnectsAsItEnds() {
        Core core = new Core(SipCalls.network()).send(cisco("09:00:20", "09:00:20", 0));

        assertThat(core.calls("2026-03", "answered")).containsExactly("");
    }

    private static String cisco(String connect, String disconnect, int seconds) {
        return """
                Mon Mar  2 09:00:00 2026
                \tAcct-Status-Type = Stop
                \tAcct-Session-Id = "1"
                \tCalling-Station-Id = "6025550101"
                \tCalled-Station-Id = "2125550102"
                \th323-call-origin = "originate"
                \tCisco-AVPair = "out-trunkgroup-label=1"
                \th323-setup-time = "09:00:00.000 MST Mon Mar 2 2026"
                \th323-connect-time = "%s"
                \th323-disconnect-time = "%s.000 MST Mon Mar 2 2026"
                \tAcct-Session-Time = %d
                \tEnd-Office = "PHX"

                """.formatted(connect == null ? "" : connect + ".000 MST Mon Mar 2 2026", disconnect, seconds);
    }
}
