package io.offhook.record;

import io.offhook.call.Times;
import io.offhook.store.Packer;
import io.offhook.store.Unpacker;
import io.offhook.text.SavedText;
import java.nio.ByteBuffer;
import java.util.HexFormat;

/** One record's original content and where it came from. It can be decoded again under another configuration. */
public record Origin(String source, long position, Layout layout, long receivedMs, byte[] content) {
    /** An ISUP message follows its capture time and a byte that tells its framing. */
    public static final int ISUP_PREFIX_BYTES = 9;

    public Chunk asChunk() {
        return new Chunk(source, layout, position, receivedMs, content, content.length);
    }

    /** The record for people: text as it was, bytes in hex. */
    public String shown() {
        if (!layout.format().isBinary()) {
            int end = content.length;
            while (end > 0 && (content[end - 1] == '\n' || content[end - 1] == '\r')) {
                end--;
            }
            return SavedText.narrow(content, 0, end);
        }
        if (layout.format() != Format.PCAP) {
            return HexFormat.of().formatHex(content, Envelope.HEADER_BYTES, content.length);
        }
        return Times.format(ByteBuffer.wrap(content).getLong(Envelope.HEADER_BYTES)) + " "
                + HexFormat.of().formatHex(content, Envelope.HEADER_BYTES + ISUP_PREFIX_BYTES, content.length);
    }

    public void pack(Packer out) {
        out.text(source).number(position).number(receivedMs).bytes(content);
        layout.pack(out);
    }

    public static Origin unpack(Unpacker in) {
        String source = in.text();
        long position = in.number();
        long receivedMs = in.number();
        byte[] content = in.bytes();
        return new Origin(source, position, Layout.unpack(in), receivedMs, content);
    }
}
