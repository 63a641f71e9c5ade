package io.offhook.input;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.entry;
import static org.awaitility.Awaitility.await;

import io.offhook.cli.Commands;
import io.offhook.testing.Captures;
import io.offhook.testing.Core;
import io.offhook.testing.LocalServer;
import io.offhook.testing.Networks;
import io.offhook.testing.Wrapping;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class WrappingsTest {
    private static final Captures CALL = Captures.oneCall(Captures.Framing.M3UA);

    @TempDir
    Path directory;

    private static Core mediate(Captures capture) {
        return new Core(Networks.small()).send(capture.pcap(), "", 11).finish();
    }

    @ParameterizedTest
    @EnumSource
    void shouldMeasureACallInEveryWrapping(Wrapping wrapping) {
        Core core = mediate(wrapping.of(CALL));
        assertThat(core.usage("calls,seconds")).containsExactly("1 61.25");
        assertThat(core.balance()).contains(entry("read", 5L), entry("mediated", 5L));
    }

    @ParameterizedTest
    @EnumSource
    void shouldAgreeWithTsharkOnEveryWrapping(Wrapping wrapping) throws IOException {
        byte[] capture = wrapping.of(CALL).pcap();
        // tshark takes an ERF record's own time, which is blank here.
        UnaryOperator<String> compared = line -> wrapping == Wrapping.ERF ? line.substring(line.indexOf(',')) : line;
        assertThat(IsupTest.decoded(Networks.small().read(), capture).stream().map(compared))
                .hasSize(5)
                .isEqualTo(IsupTest.tshark(Files.write(directory.resolve("call.pcap"), capture), false).stream()
                        .map(compared)
                        .toList());
    }

    @ParameterizedTest
    @CsvSource({"7, 5, 0", "8, 0, 5"})
    void shouldReadSixteenLayersAndSuspendWhatIsDeeper(int tunnels, long mediated, long suspended) {
        Captures capture = CALL;
        for (int i = 0; i < tunnels; i++) {
            capture = Wrapping.VXLAN.of(capture);
        }
        assertThat(mediate(capture).balance()).contains(entry("mediated", mediated), entry("suspended", suspended));
    }

    @ParameterizedTest
    @EnumSource(names = {"SCTP_FRAGMENTS", "I_DATA_FRAGMENTS", "IP_FRAGMENTS_BACKWARDS", "IPV6_FRAGMENTS"})
    void shouldSuspendAFragmentWhoseRestNeverComes(Wrapping wrapping) {
        List<Captures.Packet> packets = wrapping.of(CALL).packets();
        assertThat(mediate(Captures.of(1, packets.subList(0, 9))).suspense("position,message"))
                .containsExactly("9 it is a fragment, and the rest of its message never came");
    }

    @Test
    void shouldSayWhatACaptureWithNoMessageHeld() throws Exception {
        Captures.Packet any = CALL.packets().get(0);
        byte[] capture = Captures.of(
                        1,
                        Stream.of(
                                        Wrapping.udp(53, "00"),
                                        Wrapping.udp(53, "01"),
                                        Wrapping.ip(6, "00"),
                                        Wrapping.ip(50, "00"))
                                .map(any::with)
                                .toList())
                .pcap();
        Path file = Files.write(directory.resolve("other.pcap"), capture);
        Path configuration = Networks.small().writeTo(directory.resolve("config"));
        String said = "other.pcap holds no ISUP or SIP message of a call. Its packets: 1 tcp, 2 udp, 1 encrypted.";
        assertThat(Commands.run("inspect", file).out()).contains(said);
        assertThat(Commands.run("mediate", "--config", configuration, file).err())
                .contains(said);
        try (LocalServer server = new LocalServer(configuration, directory.resolve("data"))) {
            assertThat(server.request("POST", "/v1/records", capture).json().toString())
                    .startsWith("{\"records\":0,\"passed_over\":{\"tcp\":1,\"udp\":2,\"encrypted\":1},");
            await().untilAsserted(() -> assertThat(server.metric("offhook_passed_over_packets_total{kind=\"udp\""))
                    .isEqualTo(2));
        }
    }
}
