package io.offhook.input.chunk;

import io.offhook.model.call.Times;
import io.offhook.store.Packer;
import io.offhook.store.Unpacker;
import io.offhook.text.SavedText;
import java.nio.ByteBuffer;
import java.util.HexFormat;

/** One record's original content and where it came from. It can be decoded again under another configuration. */
public record Origin(String source, long position, Layout layout, long receivedMs, byte[] content, long load) {

    /** A record of several merged captures is given back to its own file. */
    public static Origin of(String source, long position, Layout layout, long receivedMs, byte[] content, long load) {
        return new Origin(
                MergedSources.name(source, position),
                MergedSources.position(position),
                layout,
                receivedMs,
                content,
                load);
    }

    public LoadDay loadDay() {
        return LoadDay.of(load, source, receivedMs);
    }

    public Chunk asChunk() {
        return new Chunk(source, layout, position, receivedMs, content, content.length, load);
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
        if (CapturedMessage.has(message, 0, CapturedMessage.SIP)) {
            return Times.format(CapturedMessage.timeMs(message, 0)) + " " + CapturedMessage.sender(message, 0) + " > "
                    + CapturedMessage.receiver(message, 0) + " "
                    + SavedText.narrow(content, CapturedMessage.SIP_TEXT_OFFSET, content.length)
                            .strip()
                            .replaceAll("\\R", " | ");
        }
        return Times.format(CapturedMessage.timeMs(message, 0)) + " "
                + HexFormat.of().formatHex(content, CapturedMessage.body(message, 0), content.length);
    }

    public void pack(Packer out) {
        out.text(source).number(load).number(position).number(receivedMs).bytes(content);
        layout.pack(out);
    }

    public static Origin unpack(Unpacker in) {
        String source = in.text();
        long load = in.number();
        long position = in.number();
        long receivedMs = in.number();
        byte[] content = in.bytes();
        return new Origin(source, position, Layout.unpack(in), receivedMs, content, load);
    }
}
