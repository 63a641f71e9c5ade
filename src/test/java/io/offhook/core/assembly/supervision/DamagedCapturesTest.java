package io.offhook.core.assembly.supervision;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.offhook.config.Configuration;
import io.offhook.testing.Captures;
import io.offhook.testing.Core;
import io.offhook.testing.Networks;
import io.offhook.testing.Tapped;
import java.math.BigDecimal;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** Damages seeded captures as real taps do. */
class DamagedCapturesTest {
    private static final Configuration NETWORK = Networks.small().read();
    private static final int SEEDS = Integer.getInteger("seeds", 25);

    enum Loss {
        NONE,
        SPAN,
        SPAN_OF_ONE_DIRECTION,
        DIRECTION,
        SINGLE_MESSAGES
    }

    @ParameterizedTest
    @EnumSource
    void shouldNeverOverbillAndMendWhatWasSuspended(Loss loss) {
        long unbilled = 0;
        for (int seed = 0; seed < SEEDS; seed++) {
            Random random = new Random(seed);
            Tapped truth = Tapped.busy(random);
            long skewMs = random.nextBoolean() ? 0 : random.nextInt(601) - 300;
            List<Captures.Packet> whole =
                    inOrder(truth.packets().stream().map(packet -> packet.after(packet.fromOffice() ? skewMs : 0)));
            Core core = new Core(NETWORK);
            split(repeat(lose(whole, loss, random), random), random).forEach(part -> core.send(Tapped.pcap(part)));
            Map<String, Long> first = billed(core.tick(10).finish().recycle());
            String where = loss + ", seed " + seed;
            // With its release lost, a call ends at the release complete.
            long slackMs = Math.abs(skewMs) + (loss == Loss.NONE ? 0 : Tapped.CLEARING_MS);
            first.forEach((call, ms) -> assertThat(ms)
                    .as(where + ", call " + call)
                    .isLessThanOrEqualTo(truth.lasted().get(call) + slackMs));

            unbilled += truth.lasted().size() - first.size();

            Map<String, Long> mended =
                    billed(core.send(Tapped.pcap(whole)).tick(10).finish().recycle());

            assertThat(mended.keySet()).as(where).isEqualTo(truth.lasted().keySet());
            mended.forEach((call, ms) -> assertThat(ms)
                    .as(where + ", call " + call)
                    .isCloseTo(first.getOrDefault(call, truth.lasted().get(call)), within(Math.abs(skewMs))));
        }
        assertThat(unbilled > 0).as("the damage cost calls").isEqualTo(loss != Loss.NONE);
    }

    @ParameterizedTest(name = "{0}")
    @CsvSource({
        "busy, 30, 20000, ''",
        "sparse, 2, 9000000, ''",
        "middling, 5, 400000, ''",
        "filtered, 30, 20000, 06|10",
        "sparse and filtered, 3, 4000000, 06|10",
        "without release completes, 8, 60000, 10"
    })
    void shouldSuspendNothingInAnUndamagedCapture(String kind, int circuits, int idleMs, String leftOut) {
        for (int seed = 0; seed < SEEDS; seed++) {
            Tapped truth = Tapped.of(
                    new Random(seed),
                    circuits,
                    20,
                    idleMs,
                    message -> !message.substring(0, 2).matches(leftOut));
            Core core = new Core(NETWORK).send(Tapped.pcap(truth.packets())).finish();
            assertThat(core.suspense("reason,message"))
                    .as(kind + ", seed " + seed)
                    .isEmpty();
            assertThat(billed(core)).isEqualTo(truth.lasted());
        }
    }

    private static List<Captures.Packet> lose(List<Captures.Packet> packets, Loss loss, Random random) {
        long fromMs = Captures.START_MS + 120_000 + random.nextInt(300_000);
        long toMs = fromMs + 10_000 + random.nextInt(200_000);
        boolean deaf = random.nextBoolean();
        return packets.stream()
                .filter(packet -> !switch (loss) {
                    case NONE -> false;
                    case SPAN -> packet.timeMs() >= fromMs && packet.timeMs() < toMs;
                    case SPAN_OF_ONE_DIRECTION ->
                        packet.fromOffice() == deaf && packet.timeMs() >= fromMs && packet.timeMs() < toMs;
                    case DIRECTION -> packet.fromOffice() == deaf;
                    case SINGLE_MESSAGES -> random.nextInt(60) == 0;
                })
                .toList();
    }

    /** As a mirror port copies a packet, or SCTP sends it again. */
    private static List<Captures.Packet> repeat(List<Captures.Packet> packets, Random random) {
        return inOrder(packets.stream()
                .flatMap(packet -> random.nextInt(20) == 0
                        ? Stream.of(packet, packet.after(random.nextInt(3) * 1500L))
                        : Stream.of(packet)));
    }

    private static List<List<Captures.Packet>> split(List<Captures.Packet> packets, Random random) {
        int cut = random.nextBoolean() ? 0 : random.nextInt(packets.size());
        return List.of(packets.subList(0, cut), packets.subList(cut, packets.size()));
    }

    private static List<Captures.Packet> inOrder(Stream<Captures.Packet> packets) {
        return packets.sorted(Comparator.comparingLong(Captures.Packet::timeMs)).toList();
    }

    /** Fails if a call is billed twice. */
    private static Map<String, Long> billed(Core core) {
        return core.calls("2026-03", "calling,seconds").stream()
                .map(call -> call.split(" "))
                .collect(Collectors.toMap(
                        call -> call[0],
                        call -> new BigDecimal(call[1]).movePointRight(3).longValueExact()));
    }
}
