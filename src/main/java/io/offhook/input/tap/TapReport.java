package io.offhook.input.tap;

import io.offhook.input.chunk.CapturedMessage;
import io.offhook.input.chunk.Chunk;
import io.offhook.input.chunk.Envelope;
import io.offhook.input.chunk.Format;
import io.offhook.store.Packer;
import io.offhook.store.Unpacker;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;

/**
 * What a capture shows of its tap, up to the end of one chunk. It travels in that chunk, so that messages and the word
 * that they were heard arrive together.
 *
 * @param passedOver packets since the last report
 */
public record TapReport(List<HeardStretch> stretches, Map<PassedOver, Long> passedOver) {
    public static List<TapReport> allIn(Chunk chunk) {
        List<TapReport> reports = new ArrayList<>();
        ByteBuffer bytes = ByteBuffer.wrap(chunk.bytes());
        for (int at = 0; chunk.layout().format() == Format.PCAP && at < chunk.length(); at = Envelope.end(bytes, at)) {
            if (CapturedMessage.has(bytes, at, CapturedMessage.TAP_REPORT)) {
                reports.add(fromBytes(
                        Arrays.copyOfRange(chunk.bytes(), CapturedMessage.body(bytes, at), Envelope.end(bytes, at))));
            }
        }
        return reports;
    }

    public byte[] toBytes() {
        return new Packer()
                .list(stretches, HeardStretch::pack)
                .list(
                        passedOver.entrySet(),
                        (count, out) -> out.choice(count.getKey()).number(count.getValue()))
                .toBytes();
    }

    public static TapReport fromBytes(byte[] stored) {
        Unpacker in = new Unpacker(stored);
        List<HeardStretch> stretches = in.list(HeardStretch::unpack);
        Map<PassedOver, Long> passedOver = new EnumMap<>(PassedOver.class);
        for (int left = in.integer(); left > 0; left--) {
            passedOver.put(in.choice(PassedOver.values()), in.number());
        }
        return new TapReport(stretches, passedOver);
    }
}
