package io.offhook.input;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.entry;

import io.offhook.cli.generate.Profile;
import io.offhook.cli.generate.Totals;
import io.offhook.cli.generate.TrafficFormat;
import io.offhook.config.Configuration;
import io.offhook.input.frame.Source;
import io.offhook.input.record.RecordSink;
import io.offhook.input.record.Setup;
import io.offhook.input.record.Signal;
import io.offhook.input.record.SupervisionEvent;
import io.offhook.input.stream.RecordStream;
import io.offhook.model.call.PhoneNumber;
import io.offhook.model.network.TrunkGroup;
import io.offhook.testing.Captures;
import io.offhook.testing.Core;
import io.offhook.testing.Jar;
import io.offhook.testing.Made;
import io.offhook.testing.Networks;
import io.offhook.testing.Outside;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class IsupTest {
    private static Core mediate(Captures capture) {
        return new Core(Networks.small()).send(capture.pcap()).finish();
    }

    @ParameterizedTest
    @EnumSource
    void shouldReadACallInEveryFraming(Captures.Framing framing) {
        for (byte[] capture : List.of(
                Captures.oneCall(framing).pcap(), Captures.oneCall(framing).pcapng())) {
            Core core = new Core(Networks.small()).send(capture, "", 7).finish();
            assertThat(core.calls(
                            "2026-03", "carrier,direction,seconds,circuit,calling,charge_number,jip,called,seized"))
                    .containsExactly(
                            "0333 originating 61.25 7 6025550101 6025550100 602555 2125550102 2026-03-02T16:00:00Z");
            assertThat(core.balance()).contains(entry("read", 5L), entry("mediated", 5L));
        }
    }

    @ParameterizedTest
    @EnumSource(
            names = {
                "M3UA",
                "M2PA",
                "M2UA",
                "VLAN",
                "IPV6",
                "BUNDLED",
                "COOKED",
                "COOKED_2",
                "MTP2_PSEUDO_HEADER",
                "MTP2",
                "MTP3",
                "M3UA_DRAFT_6"
            })
    void shouldAgreeWithTsharkOnEveryFraming(Captures.Framing framing, @TempDir Path directory) throws IOException {
        byte[] capture = Captures.oneCall(framing).pcapng();
        assertThat(decoded(Networks.small().read(), capture))
                .hasSize(5)
                .isEqualTo(tshark(
                        Files.write(directory.resolve("call.pcapng"), capture),
                        framing == Captures.Framing.M3UA_DRAFT_6));
    }

    @Test
    void shouldAgreeWithTsharkOnGeneratedTraffic(@TempDir Path directory) throws IOException {
        Configuration network = Networks.of(3).read();
        byte[] capture = Made.of(
                        network,
                        TrafficFormat.PCAP,
                        Profile.days(network.network(), 5, 400, Made.MARCH, 1).flawless())
                .bytes();
        assertThat(decoded(network, capture))
                .hasSizeGreaterThan(1600)
                .isEqualTo(tshark(Files.write(directory.resolve("day.pcap"), capture), false));
    }

    static List<String> tshark(Path file, boolean draft6) {
        List<String> command = new ArrayList<>(List.of(
                Outside.tool("tshark"),
                "-n",
                "-r",
                file.toString(),
                "-o",
                "mtp3.standard:ANSI",
                "-o",
                "sctp.reassembly:TRUE",
                "-d",
                "mpls.label==102,pwethcw",
                "-T",
                "fields",
                "-E",
                "separator=,"));
        command.addAll(draft6 ? List.of("-o", "m3ua.version:draft-6") : List.of());
        Stream.of("frame.time_epoch", "isup.cic", "isup.message_type", "isup.calling", "isup.called")
                .forEach(field -> command.addAll(List.of("-e", field)));
        Jar.Result result = Jar.exec(command, new byte[0]);
        assertThat(result.status()).as(result.err()).isZero();
        return result.out()
                .lines()
                .filter(line -> !line.endsWith(",,,,"))
                .map(line -> line.replaceFirst("\\.(\\d{3})\\d*", "$1"))
                .toList();
    }

    static List<String> decoded(Configuration configuration, byte[] capture) {
        Map<Signal, Integer> codes = Map.of(
                Signal.IAM,
                1,
                Signal.ACM,
                6,
                Signal.ANM,
                9,
                Signal.REL,
                12,
                Signal.SUS,
                13,
                Signal.RLC,
                16,
                Signal.EXM,
                0xED);
        List<String> messages = new ArrayList<>();
        RecordSink sink = new RecordSink() {
            @Override
            public void onEvent(TrunkGroup group, SupervisionEvent event) {
                Setup setup = event.signal.opens() ? event.setup : new Setup();
                // Where a number is ported, the called party parameter holds its LRN.
                long called = setup.lrn == PhoneNumber.BLANK ? setup.called : setup.lrn;
                messages.add(event.timeMs + "," + event.circuit + "," + codes.get(event.signal) + ","
                        + PhoneNumber.format(setup.calling) + "," + PhoneNumber.format(called));
            }
        };
        RecordStream.read(
                Source.file("capture", ""),
                configuration.mappings(),
                chunk -> configuration.newDecoders().decode(chunk, sink),
                capture);
        return messages;
    }

    @ParameterizedTest
    @CsvSource({"11522, 12163, originating 17.069", "12163, 11522, terminating 16.945"})
    void shouldMeasureWiresharksItuCaptureFromEitherEnd(int office, int far, String expected) throws IOException {
        Networks itu = new Networks()
                .with(
                        "end-offices.csv",
                        "end_office,state,time_zone,tariff,point_code\nLAB,CO,America/Denver,zayo-co," + office)
                .with(
                        "trunk-groups.csv",
                        "end_office,trunk_group,routing,signaling,carrier,far_point_code\nLAB,1,direct,ss7,288," + far);
        Core core = new Core(itu)
                .send(Files.readAllBytes(Outside.sample("wireshark-isup.pcap")))
                .finish();
        assertThat(core.usage("direction,seconds")).containsExactly(expected);
        assertThat(core.balance()).contains(entry("read", 6L), entry("suspended", 0L));
    }

    @ParameterizedTest
    @CsvSource({
        "17 01 01 07, 3 180",
        "17 0200 01 07, 3 180",
        "18 01 01 02 07 ff, 3 180",
        "18 00 01 02 07 ff, 3 270",
        "17 01 01 01, 3 210"
    })
    void shouldEndTheCallsThatAGroupResetOrHardwareBlockCovers(String message, String expected) {
        Captures capture = new Captures(Captures.Framing.M3UA);
        List<Integer> circuits = List.of(1999, 2000, 2001);
        circuits.forEach(circuit -> capture.office(
                        0, circuit, Captures.iam("03", "2125550102", "c50322" + Captures.digits("0288")))
                .carrier(0, circuit, Captures.ACM));
        capture.carrier(60_000, 1999, message);
        circuits.forEach(circuit -> capture.office(90_000, circuit, Captures.REL));
        Totals.Total total =
                Made.totalsOf(mediate(capture).usage()).values().iterator().next();
        assertThat(total.calls() + " " + total.ms() / 1000).isEqualTo(expected);
    }

    @Test
    void shouldRememberAGroupResetWhenItsCallIsRecycled() {
        Core core = mediate(new Captures(Captures.Framing.M3UA)
                .carrier(0, 2002, Captures.iam("03", "6025550101"))
                .office(1000, 2002, Captures.ANM)
                .carrier(31_000, 2001, "17 01 01 03"));
        assertThat(core.suspense()).containsExactly("unknown-carrier", "unknown-carrier");
        assertThat(core.configure(Networks.small()
                                .replacing("trunk-groups.csv", "PHX,3,tandem,ss7,", "PHX,3,tandem,ss7,333")
                                .read())
                        .recycle()
                        .usage("carrier,seconds"))
                .containsExactly("0333 30");
    }

    @Test
    void shouldLetSuspendResumeAndProgressLeaveTheTimeAlone() {
        Captures capture = new Captures(Captures.Framing.MTP3)
                .carrier(0, 7, Captures.iam("03", "6025550101", "c50322" + Captures.digits("0333")))
                .carrier(50, 7, "05 01")
                .office(500, 7, "2c 01 00")
                .office(1000, 7, "07 1614 00")
                .office(9000, 7, "0d 01 00")
                .office(12_000, 7, "0e 01 00")
                .carrier(61_000, 7, Captures.REL);
        assertThat(mediate(capture).usage("carrier,direction,seconds"))
                .as("a terminating IAM names no carrier")
                .containsExactly("0288 terminating 60");
    }

    @ParameterizedTest
    @CsvSource({
        "03, 2125550102, 2304222022 00, 0222 standard 2125550102",
        "03, 2125550102, 2303212202, 0222 standard 2125550102",
        "04, 44207946000, '', 0288 standard 01144207946000",
        "72, 2125550102, '', 0288 operator 02125550102",
        "74, '', '', 0288 operator 0",
        "76, 9500288, '', 0288 950 9500288",
        "03, 5205550100, c008c0 0310 1252551020, 0288 standard 2125550102",
        "03, 2125550102, c00800 0310 0850551099, 0288 toll-free 2125550102",
        "03, 2125550102, ea0118, 0288 toll-free 2125550102",
        "03, 2125550102, c503220000, 0288 standard 2125550102"
    })
    void shouldReadTheNumbersAndCarrierOfAnIam(String nature, String called, String optional, String expected) {
        String iam = optional.isEmpty() ? Captures.iam(nature, called) : Captures.iam(nature, called, optional);
        assertThat(mediate(new Captures(Captures.Framing.M2PA)
                                .office(0, 7, iam)
                                .carrier(100, 7, Captures.ACM)
                                .office(1000, 7, Captures.REL))
                        .calls("2026-03", "carrier,traffic,called"))
                .containsExactly(expected);
    }

    @Test
    void shouldSuspendWhatIsCutShortOrUnroutedAndKeepItsBytes() {
        byte[] capture = new Captures(Captures.Framing.MTP3)
                .office(0, 7, "01 00 6010 0a 03 06 0d 038090")
                .office(1, 4001, Captures.REL)
                .office(2, 7, Captures.REL)
                .pcap();
        Core core = new Core(Networks.small())
                .send(Arrays.copyOf(capture, capture.length - 2))
                .finish();
        assertThat(core.suspense("reason,position"))
                .containsExactly("bad-record 1", "bad-record 3", "unknown-trunk-group 2");
        assertThat(core.suspense("record").get(2))
                .isEqualTo(
                        "2026-03-02T16:00:00.001Z 850101070101051fa10f0c0200028090 (REL 5-1-1 > 7-1-1 circuit 4001)");
    }
}
