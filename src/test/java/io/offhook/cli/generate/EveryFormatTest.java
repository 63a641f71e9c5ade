package io.offhook.cli.generate;

import static org.assertj.core.api.Assertions.assertThat;

import io.offhook.config.Configuration;
import io.offhook.model.call.Times;
import io.offhook.testing.BafRecords;
import io.offhook.testing.Core;
import io.offhook.testing.Made;
import io.offhook.testing.Networks;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.time.Instant;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The switch in Arizona hosts an office in Colorado, so a call that goes by the wrong number lands on the wrong line. */
class EveryFormatTest {
    private static final Configuration SS7 = network("ss7", "far_point_code", "7-1-");
    private static final Configuration SIP = network("sip", "far_address", "198.51.100.");
    private static final DateTimeFormatter DATE =
            DateTimeFormatter.ofPattern("yyMMdd").withZone(ZoneId.of("America/Phoenix"));
    private static final DateTimeFormatter TIME =
            DateTimeFormatter.ofPattern("HHmmssS").withZone(ZoneId.of("America/Phoenix"));

    private static Configuration network(String signaling, String farEnd, String prefix) {
        return Networks.small()
                .with("end-offices.csv", """
                    end_office,state,time_zone,tariff,point_code,address,sensor_id,exchanges,host
                    PHX,AZ,America/Phoenix,zayo-az,5-1-1,192.0.2.1,602001,602555,
                    GDJT,CO,America/Denver,zayo-co,,,,970555,PHX
                    """)
                .with("trunk-groups.csv", """
                    end_office,trunk_group,routing,signaling,carrier,miles,%2$s
                    PHX,1,direct,%1$s,0288,12,%3$s1
                    PHX,2,direct,%1$s,0222,12,%3$s2
                    """.formatted(signaling, farEnd, prefix))
                .read();
    }

    @ParameterizedTest
    @ValueSource(longs = {1, 2})
    void shouldGiveTheSameLinesForTheSameCallsAsCsvIsupSipAndBaf(long seed) throws IOException {
        Profile profile = Profile.days(SS7.network(), seed, 3000, Made.MARCH, 1).flawless();
        List<MadeUpCall> calls = new ArrayList<>();
        new CallMaker(profile, SS7.network().trunkGroups(), SS7, true)
                .forEachRemaining(call -> calls.add(inTenths(call, SS7)));
        assertThat(calls)
                .anyMatch(MadeUpCall::suspended)
                .anyMatch(call -> isHosted(call) && call.redirecting() != 0)
                .anyMatch(call -> isHosted(call) && call.jip() != 0)
                .anyMatch(call -> isHosted(call) && call.calledLrn() != 0);
        ByteArrayOutputStream csv = new ByteArrayOutputStream();
        Totals totals = Generator.write(SS7, calls.iterator(), profile, TrafficFormat.CSV, csv);

        String lines = usage(SS7, csv.toByteArray());

        assertThat(Made.totalsOf(lines)).isEqualTo(totals.byKey());
        assertThat(usage(SS7, calls, profile, TrafficFormat.EVENTS))
                .as("events")
                .isEqualTo(lines);
        assertThat(usage(SS7, calls, profile, TrafficFormat.PCAP)).as("ISUP").isEqualTo(lines);
        assertThat(usage(SIP, calls, profile, TrafficFormat.SIP)).as("SIP").isEqualTo(lines);
        ByteArrayOutputStream baf = new ByteArrayOutputStream();
        calls.forEach(call -> baf.writeBytes(baf(call)));
        assertThat(usage(SS7, baf.toByteArray())).as("BAF").isEqualTo(lines);
    }

    private static boolean isHosted(MadeUpCall call) {
        return call.billedOn().office().name().equals("GDJT");
    }

    private static String usage(Configuration network, List<MadeUpCall> calls, Profile profile, TrafficFormat form)
            throws IOException {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        Generator.write(
                network, calls.stream().map(call -> inTenths(call, network)).iterator(), profile, form, out);
        return usage(network, out.toByteArray());
    }

    private static String usage(Configuration network, byte[] records) {
        Core core = new Core(network).send(records).finish();
        assertThat(core.suspense("reason,message")).isEmpty();
        return core.usage();
    }

    /** The call on a network's own trunk group, and timed no finer than BAF can tell. */
    private static MadeUpCall inTenths(MadeUpCall call, Configuration on) {
        return new MadeUpCall(
                call.id(),
                on.network().trunkGroup("PHX", call.group().name()),
                call.billedOn(),
                call.circuit(),
                call.originating(),
                call.carrier(),
                call.calling(),
                call.called(),
                call.redirecting(),
                call.lrn(),
                tenths(call.seizedMs()),
                tenths(call.exitMs()),
                tenths(call.backwardMs()),
                tenths(call.answeredMs()),
                tenths(call.releasedMs()),
                call.releasedByOffice(),
                call.suspended(),
                call.loss());
    }

    private static long tenths(long timeMs) {
        return timeMs == Times.NONE ? timeMs : timeMs - timeMs % 100;
    }

    /** The structure has the line that is billed, and a module has the caller whom that line forwarded. */
    private static byte[] baf(MadeUpCall call) {
        boolean answered = call.answeredMs() != Times.NONE;
        Instant seized = Instant.ofEpochMilli(call.seizedMs());
        Instant connected = answered ? Instant.ofEpochMilli(call.answeredMs()) : seized;
        String billed = "%010d".formatted(call.redirecting() == 0 ? call.calling() : call.redirecting());
        String called = Long.toString(call.called());
        return new BafRecords()
                .with("callType", call.originating() ? "110" : "119", "answer", answered ? "0" : "1")
                .with("callingNpa", billed.substring(0, 3), "calling", billed.substring(3))
                .with("calledNpa", "00" + called.substring(0, 3), "called", called.substring(3))
                .with("date", DATE.format(connected).substring(1), "connect", TIME.format(connected))
                .with("elapsed", elapsed(answered ? call.releasedMs() - call.answeredMs() : 0))
                .with("carrierDate", DATE.format(seized).substring(1), "carrierConnect", TIME.format(seized))
                .with("carrierElapsed", elapsed(call.releasedMs() - call.seizedMs()))
                .with(
                        "carrier",
                        "%04d1".formatted(call.carrier()),
                        "trunkGroup",
                        "3000" + call.group().name())
                .modules(
                        call.redirecting() == 0 ? "" : "164C3C00001C010C%015dC".formatted(call.calling()),
                        call.lrn() == 0
                                ? ""
                                : "719C%03dC%011dC1000000C".formatted(call.originating() ? 1 : 2, call.lrn()))
                .bytes();
    }

    private static String elapsed(long ms) {
        return "%06d%03d".formatted(ms / 60_000, ms % 60_000 / 100);
    }
}
