package io.offhook.core.assembly.supervision;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.entry;
import static org.awaitility.Awaitility.await;

import io.offhook.cli.Commands;
import io.offhook.cli.generate.Totals;
import io.offhook.testing.Captures;
import io.offhook.testing.Client;
import io.offhook.testing.Core;
import io.offhook.testing.Jar;
import io.offhook.testing.LocalServer;
import io.offhook.testing.Made;
import io.offhook.testing.Networks;
import io.offhook.testing.Samples;
import io.offhook.testing.Tapped;
import io.offhook.testing.Wrapping;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What an engineer does about a tap that missed traffic. */
class ImperfectTapTest {
    private static final Tapped TRAFFIC = Tapped.busy(new Random(1));
    private static final Predicate<Captures.Packet> IN_GAP =
            packet -> Math.abs(packet.timeMs() - Captures.START_MS - 300_000) < 20_000;

    @TempDir
    Path directory;

    private LocalServer serve() throws Exception {
        return new LocalServer(
                Networks.small()
                        .with("offhook.yaml", "reorder_window_seconds: 1")
                        .writeTo(directory.resolve("config")),
                directory.resolve("data"));
    }

    private static Totals.Total total(String usage) {
        return Made.totalsOf(usage).values().stream().reduce(new Totals.Total(0, 0), Totals.Total::plus);
    }

    private static void assertMendedByARecycle(Client server) {
        await().atMost(Duration.ofSeconds(30)).until(() -> server.balance("pending") == 0);
        server.post("/v1/suspense/recycle");
        assertThat(total(server.usage())).isEqualTo(TRAFFIC.total());
        assertThat(server.balance("suspended")).isZero();
        await().atMost(Duration.ofSeconds(30))
                .untilAsserted(() -> assertThat(server.get("/v1/notices")).doesNotContain("capture-gap", "one-sided"));
    }

    @Test
    void shouldRaiseANoticeForAGapAndBillExactlyOnceItIsFilled() throws Exception {
        try (LocalServer server = serve()) {
            server.send(Tapped.pcap(TRAFFIC.where(IN_GAP.negate())));
            assertThat(server.get("/v1/notices")).contains("capture-gap", "its sequence numbers jump");
            await().atMost(Duration.ofSeconds(30))
                    .until(() -> server.metric("offhook_notices{kind=\"capture-gap\"") == 2);
            server.send(Tapped.pcap(TRAFFIC.where(IN_GAP)));
            assertMendedByARecycle(server);
        }
    }

    @Test
    void shouldBillCallsAcrossAGapAsMeasuredOnlyWhenToldTo() throws Exception {
        try (LocalServer server = serve()) {
            server.send(Tapped.pcap(TRAFFIC.where(IN_GAP.negate())));
            await().atMost(Duration.ofSeconds(30)).until(() -> server.balance("pending") == 0);
            long calls = total(server.usage()).calls();
            server.post("/v1/suspense/recycle");
            assertThat(total(server.usage()).calls()).isEqualTo(calls);
            assertThat(Commands.run("suspense", "recycle", "--accept-gaps", "--server", server.url())
                            .status())
                    .isZero();
            assertThat(total(server.usage()).calls()).isGreaterThan(calls);
            assertThat(server.json("/v1/suspense?reason=capture-gap")).isEmpty();
        }
    }

    @Test
    void shouldRaiseANoticeForAOneSidedLinkAndBillOnceTheOtherSideComes() throws Exception {
        try (LocalServer server = serve()) {
            server.send(Tapped.pcap(TRAFFIC.where(packet -> !packet.fromOffice())));
            assertThat(server.get("/v1/notices")).contains("one-sided-link", "does not hear the end office");
            server.send(Tapped.pcap(TRAFFIC.where(Captures.Packet::fromOffice)));
            assertMendedByARecycle(server);
        }
    }

    @Test
    void shouldEndRightWhateverTheOrderOfFilesByLinkAndTime() throws IOException {
        Path configuration = Networks.small().writeTo(directory.resolve("config"));
        for (int seed = 0; seed < Integer.getInteger("seeds", 12); seed++) {
            Tapped traffic = Tapped.busy(new Random(seed));
            List<byte[]> files = new ArrayList<>(traffic.packets().stream()
                    .collect(Collectors.groupingBy(
                            packet -> packet.timeMs() / 240_000 + "" + packet.fromOffice(),
                            TreeMap::new,
                            Collectors.toList()))
                    .values()
                    .stream()
                    .map(Tapped::pcap)
                    .toList());
            Collections.shuffle(files, new Random(seed));
            Core core = new Core(Networks.small());
            List<Object> command = new ArrayList<>(List.of("mediate", "--config", configuration, "--output", "csv"));
            for (byte[] file : files) {
                core.send(file).tick(seed % 2 * 10);
                command.add(Files.write(directory.resolve(command.size() + ".pcap"), file));
            }
            assertThat(total(core.finish().recycle().usage()))
                    .as("on a server, seed " + seed)
                    .isEqualTo(traffic.total());
            Jar.Result merged = Commands.run(command.toArray());
            assertThat(merged.status()).as(merged.err()).isZero();
            assertThat(total(merged.out())).isEqualTo(traffic.total());
        }
    }

    @Test
    void shouldTakeACapturesDropCountAsEvidenceOfAGap() {
        List<Captures.Packet> call = Captures.oneCall(Captures.Framing.MTP3).packets();
        String release =
                HexFormat.of().formatHex(Captures.of(141, call.subList(3, 5)).pcapng());
        String upToAnswer =
                HexFormat.of().formatHex(Captures.of(141, call.subList(0, 3)).pcapng());
        String headers = HexFormat.of().formatHex(Captures.of(141, List.of()).pcapng());
        String dropped = Captures.block(5, "0".repeat(24) + "00050008%016x".formatted(9) + "00000000");
        assertThat(new Core(Networks.small())
                        .send(Samples.hex(upToAnswer + dropped + release.substring(headers.length())))
                        .finish()
                        .suspense("reason,message"))
                .hasSize(5)
                .allMatch(line -> line.matches("capture-gap .*packets were dropped.*"));
    }

    @Test
    void shouldTakeABusyLinksSilenceAsEvidenceOfAGap() {
        // As exported PDUs, these have no sequence numbers.
        Tapped traffic = Tapped.of(new Random(2), 200, 8, 5000, any -> true);
        Core core = new Core(Networks.small())
                .send(Wrapping.EXPORTED_PDU
                        .of(Captures.of(1, traffic.where(IN_GAP.negate())))
                        .pcap())
                .finish();
        assertThat(core.suspense("reason,message")).anyMatch(line -> line.matches("capture-gap .*far too busy.*"));
    }

    @Test
    void shouldMeasureATrunkBetweenTwoOwnOfficesAtBoth() {
        Networks both = Networks.small()
                .replacing("end-offices.csv", "5-1-2", "7-1-1")
                .replacing("trunk-groups.csv", "DEN,1,direct,ss7,0288,,7-1-2", "DEN,1,direct,ss7,0288,,5-1-1");
        byte[] call = Captures.oneCall(Captures.Framing.M3UA).pcap();
        Core core = new Core(both).send(call).send(call).finish();
        assertThat(core.usage("end_office,direction,calls,seconds"))
                .containsExactlyInAnyOrder("PHX originating 1 61.25", "DEN terminating 1 57.25");
        assertThat(core.balance()).contains(entry("read", 10L), entry("mediated", 5L), entry("duplicate", 5L));
    }
}
