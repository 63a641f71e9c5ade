package io.offhook.input.capture;

import static java.util.Comparator.comparingInt;

import io.offhook.input.frame.Octets;
import io.offhook.input.sip.SipMessage;
import io.offhook.input.tap.PassedOver;
import io.offhook.model.network.Endpoint;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Puts TCP streams of SIP back in order and cuts them into messages, within fixed bounds. */
final class TcpStreams {
    private static final int MOST_STREAMS = 1024;
    private static final int MOST_EARLY_SEGMENTS = 16;
    private static final long PATIENCE_MS = 2000;
    private static final int SYN = 2;

    private record Key(Endpoint sender, Endpoint receiver) {}

    private record Segment(int sequence, byte[] bytes, long timeMs) {}

    private static final class Stream {
        final List<Segment> early = new ArrayList<>();
        byte[] rest = new byte[0];
        int next;
        boolean isSip;

        Stream(int next) {
            this.next = next;
        }
    }

    private final Packet packet;
    private final SipLayer sip;
    private final SipMessage message = new SipMessage();
    private final Map<Key, Stream> streams = new LinkedHashMap<>(16, 0.75f, true);

    TcpStreams(Packet packet, SipLayer sip) {
        this.packet = packet;
        this.sip = sip;
    }

    void read(Endpoint sender, Endpoint receiver, int at) {
        Octets in = packet.in;
        Key key = new Key(sender, receiver);
        boolean opens = (in.u8(at + 13) & SYN) != 0;
        int sequence = in.i32(at + 4) + (opens ? 1 : 0);
        int data = Math.min(in.end(), at + (in.u8(at + 12) >> 4) * 4);
        packet.pass(PassedOver.TCP);
        Stream stream = streams.get(key);
        if (opens
                ? stream == null || sequence != stream.next
                : stream == null && SipMessage.startsAt(in.array(), data, in.end())) {
            stream = open(key, sequence);
        }
        if (stream != null && data < in.end()) {
            stream.early.add(new Segment(sequence, Arrays.copyOfRange(in.array(), data, in.end()), packet.timeMs));
            drain(key, stream, false);
        }
    }

    private Stream open(Key key, int sequence) {
        Key old = streams.containsKey(key) || streams.size() < MOST_STREAMS
                ? key
                : streams.keySet().iterator().next();
        Optional.ofNullable(streams.remove(old)).ifPresent(stream -> drain(old, stream, true));
        Stream stream = new Stream(sequence);
        streams.put(key, stream);
        return stream;
    }

    /** A segment that was never captured is given up once others have waited for it too long. */
    private void drain(Key key, Stream stream, boolean last) {
        while (!stream.early.isEmpty()) {
            Segment first = Collections.min(stream.early, comparingInt(segment -> segment.sequence - stream.next));
            if (first.sequence - stream.next > 0) {
                if (!last
                        && stream.early.size() <= MOST_EARLY_SEGMENTS
                        && packet.timeMs - stream.early.get(0).timeMs < PATIENCE_MS) {
                    return;
                }
                lose(stream);
                stream.next = first.sequence;
            }
            stream.early.remove(first);
            int known = stream.next - first.sequence;
            if (known >= 0 && known < first.bytes.length) {
                stream.next = first.sequence + first.bytes.length;
                long nowMs = packet.timeMs;
                packet.timeMs = first.timeMs;
                cut(
                        key,
                        stream,
                        ByteBuffer.allocate(stream.rest.length + first.bytes.length - known)
                                .put(stream.rest)
                                .put(first.bytes, known, first.bytes.length - known)
                                .array());
                packet.timeMs = nowMs;
            }
        }
        if (last && stream.rest.length > 0) {
            lose(stream);
        }
    }

    private void lose(Stream stream) {
        stream.rest = new byte[0];
        if (stream.isSip) {
            packet.tap.onDropped(packet.port, 1);
        }
    }

    /** Lines that start no message are keep-alives, or the end of one whose start was lost. */
    private void cut(Key key, Stream stream, byte[] bytes) {
        int at = 0;
        while (bytes.length - at >= SipMessage.BYTES_TO_TELL) {
            if (!SipMessage.startsAt(bytes, at, bytes.length)) {
                while (at < bytes.length && bytes[at++] != '\n') {
                    // On to the next line.
                }
            } else if (message.read(bytes, at, bytes.length) && message.length() <= bytes.length - at) {
                stream.isSip = true;
                int end = at + (int) message.length();
                sip.read(sip.link(), key.sender, key.receiver, bytes, at, end);
                at = end;
            } else {
                break;
            }
        }
        while (at < bytes.length && (bytes[at] == '\r' || bytes[at] == '\n')) {
            at++;
        }
        stream.rest = Arrays.copyOfRange(bytes, at, bytes.length);
        if (stream.rest.length > SipLayer.LONGEST_MESSAGE) {
            lose(stream);
        }
        if (!stream.isSip
                && stream.rest.length == 0
                && bytes.length >= SipMessage.BYTES_TO_TELL
                && stream.early.isEmpty()) {
            streams.remove(key);
        }
    }

    void finish() {
        List.copyOf(streams.entrySet()).forEach(each -> drain(each.getKey(), each.getValue(), true));
        streams.clear();
    }
}
