package io.offhook.input.record;

import io.offhook.model.call.Times;
import io.offhook.store.Packer;
import io.offhook.store.Unpacker;
import io.offhook.text.SavedText;
import java.nio.ByteBuffer;
import java.util.HexFormat;

/** One record's original content and where it came from. It can be decoded again under another configuration. */
public record Origin(String source, long position, Layout layout, long receivedMs, byte[] content) {

    /** A record of several merged captures is given back to its own file. */
    public static Origin of(String source, long position, Layout layout, long receivedMs, byte[] content) {
        return new Origin(
                MergedSources.name(source, position), MergedSources.position(position), layout, receivedMs, content);
    }

    public Origin inCurrentEdition() {
        return new Origin(source, position, layout.inCurrentEdition(), receivedMs, content);
    }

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
        ByteBuffer message = ByteBuffer.wrap(content);
        return Times.format(CapturedMessage.timeMs(message, 0)) + " "
                + HexFormat.of().formatHex(content, CapturedMessage.body(message, 0), content.length);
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
