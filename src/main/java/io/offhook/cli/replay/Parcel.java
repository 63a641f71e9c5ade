package io.offhook.cli.replay;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.offhook.cli.generate.Pcap;
import io.offhook.input.chunk.CapturedMessage;
import io.offhook.input.chunk.Chunk;
import io.offhook.input.chunk.Envelope;
import io.offhook.input.chunk.Format;
import io.offhook.input.chunk.Layout;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.Arrays;

/**
 * Some records, ready to send as the body of a stream.
 *
 * @param format the name to tell the server, where it could not tell by itself
 * @param header what the stream must start with
 */
public record Parcel(String format, byte[] header, byte[] bytes, int from, int to, int records) {
    /** Takes the records between two offsets of a chunk. */
    static Parcel of(Chunk chunk, int from, int to, int records, Pcap pcap) {
        Layout layout = chunk.layout();
        if (!layout.format().isBinary()) {
            byte[] header = (layout.header().isEmpty() ? "" : layout.header() + "\n").getBytes(UTF_8);
            String format = layout.format() == Format.MAPPED
                    ? layout.mapping()
                    : header.length == 0 ? layout.format().toString() : "";
            return new Parcel(format, header, chunk.bytes(), from, to, records);
        }
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        ByteBuffer in = ByteBuffer.wrap(chunk.bytes());
        for (int at = from; at < to; at = Envelope.end(in, at)) {
            int content = at + Envelope.HEADER_BYTES;
            if (layout.format() == Format.PCAP && CapturedMessage.has(in, at, CapturedMessage.SIP)) {
                out.writeBytes(Pcap.datagram(
                        CapturedMessage.timeMs(in, at),
                        CapturedMessage.sender(in, at),
                        CapturedMessage.receiver(in, at),
                        chunk.bytes(),
                        at + CapturedMessage.SIP_TEXT_OFFSET,
                        Envelope.end(in, at)));
            } else if (layout.format() == Format.PCAP) {
                out.writeBytes(pcap.packet(
                        CapturedMessage.timeMs(in, at),
                        CapturedMessage.link(in, at),
                        CapturedMessage.has(in, at, CapturedMessage.M3UA),
                        chunk.bytes(),
                        CapturedMessage.body(in, at),
                        Envelope.end(in, at)));
            } else {
                out.write(chunk.bytes(), content, Envelope.end(in, at) - content);
            }
        }
        return new Parcel(
                "",
                layout.format() == Format.PCAP ? Pcap.header() : new byte[0],
                out.toByteArray(),
                0,
                out.size(),
                records);
    }

    /** As a stream of its own. */
    public byte[] whole() {
        return ByteBuffer.allocate(header.length + to - from)
                .put(header)
                .put(bytes, from, to - from)
                .array();
    }

    boolean continues(Parcel earlier) {
        return format.equals(earlier.format) && Arrays.equals(header, earlier.header);
    }
}
