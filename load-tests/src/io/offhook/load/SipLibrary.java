package io.offhook.load;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.offhook.cli.generate.TrafficFormat;
import io.offhook.testing.Networks;
import io.pkts.packet.sip.SipMessage;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;

/** Why SIP is not parsed by a library: the time to find each message's transaction and dialog, on one thread. */
final class SipLibrary {
    private static final int RUNS = 9;
    private static final int FILE_HEADER = 24;
    private static final int IP_AND_UDP = 28;

    private SipLibrary() {}

    static void run(Bench bench) throws IOException {
        Path configuration = Networks.sip(20).writeTo(bench.fresh("config"));
        List<byte[]> messages =
                payloads(bench.generate(configuration, TrafficFormat.SIP, Bench.profile(configuration, 50_000, 0, 1))
                        .file());
        List<double[]> times = new ArrayList<>();
        for (int run = 0; run < RUNS; run++) {
            Set<Object> ours = new HashSet<>();
            Set<Object> theirs = new HashSet<>();
            times.add(new double[] {
                Growth.seconds(() -> inPlace(messages, ours)), Growth.seconds(() -> byLibrary(messages, theirs))
            });
            assertThat((double) ours.size())
                    .as("transactions, but for hashes that meet")
                    .isCloseTo(theirs.size(), withinPercentage(1));
        }
        double own = Bench.median(times, pair -> pair[0]);
        double library = Bench.median(times, pair -> pair[1]);
        bench.columns("parser,ns_per_message,ratio");
        bench.row("Offhook", own * 1e9 / messages.size(), 1);
        bench.row("pkts-sip", library * 1e9 / messages.size(), library / own);
    }

    private static void inPlace(List<byte[]> messages, Set<Object> seen) {
        io.offhook.input.sip.SipMessage message = new io.offhook.input.sip.SipMessage();
        for (byte[] bytes : messages) {
            message.read(bytes, 0, bytes.length);
            seen.add(31L * message.transaction() + message.dialog());
        }
    }

    private static void byLibrary(List<byte[]> messages, Set<Object> seen) {
        try {
            for (byte[] bytes : messages) {
                SipMessage message = SipMessage.frame(bytes);
                seen.add(31L
                                * Objects.hash(
                                        message.getViaHeader().getBranch(),
                                        message.getCSeqHeader().getSeqNumber())
                        + Objects.hashCode(message.getFromHeader().getTag())
                        + Objects.hashCode(message.getToHeader().getTag()));
            }
        } catch (IOException unreadable) {
            throw new UncheckedIOException(unreadable);
        }
    }

    private static List<byte[]> payloads(Path capture) throws IOException {
        ByteBuffer in = ByteBuffer.wrap(Files.readAllBytes(capture));
        in.order(in.getInt(0) >>> 24 == 0xA1 ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN);
        List<byte[]> payloads = new ArrayList<>();
        for (int at = FILE_HEADER; at < in.limit(); at += 16 + in.getInt(at + 8)) {
            payloads.add(Arrays.copyOfRange(in.array(), at + 16 + IP_AND_UDP, at + 16 + in.getInt(at + 8)));
        }
        return payloads;
    }
}
