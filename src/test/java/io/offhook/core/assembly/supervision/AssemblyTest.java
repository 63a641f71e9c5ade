package io.offhook.core.assembly.supervision;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.entry;

import io.offhook.testing.Core;
import io.offhook.testing.Networks;
import java.math.BigDecimal;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Events are written as {@code name@seconds}, with {@code >} before those the office sends and {@code <} the carrier. */
class AssemblyTest {
    private static final Instant START = Instant.parse("2026-03-02T16:00:00Z");
    private static final String HEADER = "end_office,trunk_group,circuit,event,time,sender,carrier,calling,called\n";

    static String events(int group, int circuit, String script) {
        return HEADER
                + Arrays.stream(script.split(" "))
                        .map(step -> {
                            Matcher parts = Pattern.compile("([<>]?)([a-z]+)(\\d?)@(.+)")
                                    .matcher(step);
                            assertThat(parts.matches()).isTrue();
                            String sender = parts.group(1).isEmpty()
                                    ? ""
                                    : parts.group(1).equals(">") ? "office" : "carrier";
                            Instant time = START.plusMillis(new BigDecimal(parts.group(4))
                                    .movePointRight(3)
                                    .longValue());
                            return "PHX,%d,%d,%s,%s,%s,288,6025550101,212555010%s\n"
                                    .formatted(
                                            group,
                                            circuit,
                                            parts.group(2),
                                            time,
                                            sender,
                                            parts.group(3).isEmpty() ? "0" : parts.group(3));
                        })
                        .collect(joining());
    }

    private static Core send(int group, String script) {
        return new Core(Networks.small()).send(events(group, 7, script));
    }

    @ParameterizedTest(name = "{0}")
    @CsvSource(
            delimiter = '|',
            value = {
                "direct SS7 starts at the IAM|1|>iam@0 <acm@1 <anm@5 >rel@65 <rlc@66|originating 1 65",
                "a tandem call starts at the EXM|3|>iam@0 <exm@0.5 <acm@1 <anm@5 >rel@65|originating 1 64.5",
                "or else at the ACM|3|>iam@0 <acm@1 <anm@5 >rel@65|originating 1 64",
                "or else at the answer|3|>iam@0 <anm@5 >rel@65|originating 1 60",
                "MF starts at the carrier's first wink|2|>seize@0 >wink@0.1 <wink@0.25 <wink@2 <answer@9 >disconnect@60.25|originating 1 60",
                "a terminating call starts at its answer|2|<seize@0 >wink@0.2 >answer@9 <disconnect@69|terminating 1 60",
                "and has no time unanswered|1|<iam@0 >acm@1 <rel@30 >rlc@31|terminating 1 0",
                "the first disconnect ends it|2|<seize@0 >answer@9 <disconnect@69 >disconnect@80|terminating 1 60",
                "so does the first REL|1|<iam@0 >anm@5 <rel@65 >rel@65.2 <rlc@66|terminating 1 60",
                "an RLC ends it with no REL|1|<iam@0 >anm@5 >rlc@65|terminating 1 60",
                "and so does a reset|1|<iam@0 >anm@5 >rsc@65 <rlc@65.1|terminating 1 60",
                "a repeated IAM is one call from the first|1|>iam@0 >iam@4 <acm@5 >rel@65|originating 1 65",
                "a second link's copies change nothing|1|>iam@0 <acm@0.1 >iam@0.2 <acm@0.3 <anm@5 <anm@5.2 >rel@65 >rel@65.2|originating 1 65",
                "glare goes to the call that is answered back|1|>iam@0 <iam2@0.01 >acm@1 >anm@5 <rel@65|terminating 1 60",
                "whichever came first|1|<iam2@0 >iam@0.01 <acm@1 >rel@60.01|originating 1 60",
                "events are put in order within the window|1|<acm@1 <anm@4 >iam@0 <rlc@65.1 >rel@65|originating 1 65",
                "events of one instant go in signalling order|1|>iam@0 >iam2@9 <rlc@9 <acm@9 >rel@9 <acm@1 <anm@2 >rel@20|originating 2 20",
                "a whole call may fall in one instant|1|<rlc@3 >rel@3 >iam@3|originating 1 0"
            })
    void shouldAssemble(String rule, int group, String script, String expected) {
        Core core = send(group, script).finish();
        assertThat(core.usage("direction,calls,seconds")).containsExactly(expected);
        assertThat(core.balance()).contains(entry("suspended", 0L), entry("pending", 0L));
    }

    @ParameterizedTest(name = "{0}")
    @CsvSource(
            delimiter = '|',
            value = {
                "glare with an unknown sender|>iam@0 <iam2@0.01 acm@1 rel@9|glare glare glare glare|",
                "a new call on a circuit still open|>iam@0 <anm@5 >iam2@300 >rel@310|no-release no-release|10",
                "the same numbers much later are a new call|>iam@0 >iam@3600 >rel@3610|no-release|10",
                "a release after 72 hours|>iam@0 <anm@5 >rel@259201|no-release no-release no-setup|",
                "a call open when the run ends|>iam@0 <anm@5|no-release no-release|",
                "no opening|<anm@5 >rel@65 <rlc@66|no-setup no-setup no-setup|",
                "a release long after the last call|>iam@0 >rel@10 <rlc@11 >rel@200|no-setup|10",
                "an event older than the last applied|>iam@0 <anm@20 >rel@60 <acm@1|late-event|60"
            })
    void shouldSuspend(String rule, String script, String reasons, String seconds) {
        Core core = send(1, script).finish();
        assertThat(String.join(" ", core.suspense())).isEqualTo(reasons);
        assertThat(core.usage("seconds")).isEqualTo(seconds == null ? List.of() : List.of(seconds));
    }

    @ParameterizedTest
    @CsvSource({"acm, 64", "answer, 60"})
    void shouldStartWhereATariffFileSays(String start, String seconds) {
        Networks own = Networks.small()
                .replacing("end-offices.csv", "zayo-az", "mine")
                .with("tariffs/mine.yaml", "id: mine\nversions:\n  - timing: {ss7_start: " + start + "}\n");
        assertThat(new Core(own)
                        .send(events(1, 7, ">iam@0 <acm@1 <anm@5 >rel@65"))
                        .finish()
                        .usage("seconds"))
                .containsExactly(seconds);
    }

    @Test
    void shouldCountAResendAsDuplicatesBeforeAnyOtherRule() {
        String call = events(1, 7, ">iam@0 <anm@20 >rel@60 <anm@900");
        assertThat(new Core(Networks.small()).send(call).send(call).finish().balance())
                .contains(entry("mediated", 3L), entry("suspended", 1L), entry("duplicate", 4L));
    }

    @Test
    void shouldNotBillACallTwiceThatCameAsARecordToo() {
        Core core = send(1, ">iam@0 >rel@60")
                .finish()
                .send(
                        "end_office,trunk_group,circuit,direction,calling,called,seized,released\nPHX,1,7,originating,6025550101,2125550100,2026-03-02T09:00:00,2026-03-02T09:01:00");
        assertThat(core.usage("calls,seconds")).containsExactly("1 60");
    }

    @Test
    void shouldApplyAQuietFeedsLastEventsOnTicksEvenAcrossARestart() {
        Core core = send(1, ">iam@0 >rel@60").tick(4).restart();
        assertThat(core.jump(Duration.ofHours(1)).usage("seconds"))
                .as("a stall is not silence")
                .isEmpty();
        assertThat(core.tick(1).usage("seconds")).containsExactly("60");
    }

    @Test
    void shouldTimeOutACallOnceOtherCircuitsAreThreeDaysOn() {
        Core core = send(1, ">iam@0")
                .send(events(1, 8, ">iam@260000 >rel@260010"))
                .send(events(1, 9, ">iam@260000 >rel@260010"))
                .tick(7);
        assertThat(core.suspense()).containsExactly("no-release");
    }

    @Test
    void shouldTimeOutACallAfterThreeSilentDays() {
        Core core = send(1, ">iam@0").tick(7);
        assertThat(core.jump(Duration.ofHours(71)).suspense()).isEmpty();
        assertThat(core.jump(Duration.ofHours(1)).suspense()).containsExactly("no-release");
    }

    @Test
    void shouldNotLetACallDatedMonthsAheadHarmOthers() {
        Core core = send(1, ">iam@0")
                .send(events(1, 8, ">iam@30000000 <anm@30000005"))
                .tick(20);
        core.send(events(1, 7, ">rel@60"))
                .send(events(1, 8, ">iam@100 >rel@130"))
                .tick(7);
        assertThat(core.usage("calls,seconds")).containsExactly("2 90");
        assertThat(core.suspense("reason,period")).containsExactly("no-release 2027-02", "no-release 2027-02");
    }

    @Test
    void shouldBillALateCaptureByRecyclingItApartFromLiveTraffic() {
        Core core = send(1, ">iam@1000 <anm@1010").send(events(1, 7, ">rel@60 <anm@5 >iam@0"));
        assertThat(core.suspense()).containsOnly("late-event");
        core.recycle().recycle().send(events(1, 7, ">rel@1100")).finish();
        assertThat(core.usage("calls,seconds")).containsExactly("2 160");
        assertThat(core.suspense()).isEmpty();
    }

    @Test
    void shouldNotJoinTheHalvesOfTwoCallsWhenRecycling() {
        Core core = send(1, ">iam@0 >iam2@300 >rel@310 <rlc@311 >rel@9000")
                .finish()
                .recycle()
                .recycle();
        assertThat(core.usage("seconds")).containsExactly("10");
        assertThat(core.suspense()).containsExactly("no-release", "no-setup");
    }

    @Test
    void shouldSuspendCallsPastTheLimitOfOpenOnesAndRecycleThemLater() {
        Core core = new Core(Networks.small().with("offhook.yaml", "max_open_calls: 1"));
        core.send(events(1, 7, ">iam@0 <anm@10"))
                .send(events(1, 8, ">iam@0 >rel@30"))
                .send(events(1, 7, ">rel@60"))
                .send(events(1, 8, "<rlc@40"))
                .finish();
        assertThat(core.suspense()).contains("too-many-open-calls");
        assertThat(core.recycle().usage("calls,seconds")).containsExactly("2 90");
    }

    @ParameterizedTest
    @CsvSource({"01:55:00, 01:05:00, 600", "01:55:00, 02:05:00, 600", "00:55:00, 01:05:00, 600"})
    void shouldTakeTheShortestReadingInTheHourThatRepeats(String opened, String released, String seconds) {
        String csv = "end_office,trunk_group,circuit,event,time,direction\nDEN,1,7,iam,2026-11-01T" + opened
                + ",originating\nDEN,1,7,rel,2026-11-01T" + released + ",\n";
        assertThat(new Core(Networks.small()).send(csv).finish().usage("seconds"))
                .containsExactly(seconds);
    }
}
