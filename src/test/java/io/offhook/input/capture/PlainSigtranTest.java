package io.offhook.input.capture;

import static org.assertj.core.api.Assertions.assertThat;

import io.offhook.cli.generate.Pcap;
import io.offhook.input.chunk.CapturedMessage;
import io.offhook.input.chunk.Envelope;
import io.offhook.input.chunk.Format;
import io.offhook.testing.Captures;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class PlainSigtranTest {
    private static final int IP = 16;

    /** An IP option changes nothing in a packet's meaning, but keeps it from the short way. */
    @Test
    void shouldKeepTheSameMessagesAsTheLayersDoFromSoundAndDamagedPackets() {
        Random random = new Random(24);
        ByteArrayOutputStream plain = new ByteArrayOutputStream();
        ByteArrayOutputStream withOptions = new ByteArrayOutputStream();
        plain.writeBytes(Pcap.header());
        withOptions.writeBytes(Pcap.header());
        Pcap pcap = new Pcap();
        for (int i = 0; i < 20_000; i++) {
            byte[] message = new byte[10 + random.nextInt(30)];
            random.nextBytes(message);
            message[8] = 5;
            byte[] packet = pcap.packet(Captures.START_MS + i, random.nextInt(5), true, message, 0, message.length);
            packet = random.nextBoolean() ? withParameter(packet, 0x0006_0008) : packet;
            packet = random.nextBoolean() ? withParameter(packet, 0x0200_0008) : packet;
            if (random.nextInt(4) == 0) {
                packet[IP + 20 + random.nextInt(packet.length - IP - 20)] ^= (byte) (1 << random.nextInt(8));
            }
            for (int copies = random.nextInt(20) == 0 ? 2 : 1; copies > 0; copies--) {
                plain.writeBytes(packet);
                withOptions.writeBytes(withIpOption(packet));
            }
        }

        assertThat(kept(plain)).hasSizeGreaterThan(15_000).isEqualTo(kept(withOptions));
    }

    private static byte[] withParameter(byte[] packet, int tagAndLength) {
        byte[] bytes = inserted(packet, IP + 56, 8);
        ByteBuffer longer = ByteBuffer.wrap(bytes).putInt(IP + 56, tagAndLength);
        longer.putShort(IP + 34, (short) (longer.getShort(IP + 34) + 8));
        return longer.putInt(IP + 52, longer.getInt(IP + 52) + 8).array();
    }

    private static byte[] withIpOption(byte[] packet) {
        return ByteBuffer.wrap(inserted(packet, IP + 20, 4))
                .put(IP, (byte) 0x46)
                .array();
    }

    private static byte[] inserted(byte[] packet, int at, int count) {
        int length = packet.length - IP + count;
        return ByteBuffer.allocate(packet.length + count)
                .put(0, packet, 0, at)
                .put(at + count, packet, at, packet.length - at)
                .putInt(8, length)
                .putInt(12, length)
                .putShort(IP + 2, (short) length)
                .array();
    }

    private static List<String> kept(ByteArrayOutputStream capture) {
        List<String> messages = new ArrayList<>();
        CaptureFramer framer = new CaptureFramer("test", chunk -> {
            ByteBuffer bytes = ByteBuffer.wrap(chunk.bytes());
            for (int at = 0; at < chunk.length(); at = Envelope.end(bytes, at)) {
                if (chunk.layout().format() != Format.PCAP) {
                    messages.add("damaged " + Envelope.position(bytes, at));
                } else if (!CapturedMessage.has(bytes, at, CapturedMessage.TAP_REPORT)) {
                    messages.add(HexFormat.of().formatHex(chunk.bytes(), at, Envelope.end(bytes, at)));
                }
            }
        });
        for (ByteBuffer input = ByteBuffer.wrap(capture.toByteArray()); input.hasRemaining(); ) {
            framer.accept(input);
        }
        framer.finish();
        messages.add(framer.passedOver().toString());
        return messages;
    }
}
