package io.offhook.input.capture;

import static java.util.Comparator.comparingInt;

import io.offhook.input.frame.Octets;
import io.offhook.input.tap.PassedOver;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** Puts TCP streams of SIP or HEP back in order, within fixed bounds. */
final class TcpStreams {
    private static final int MOST_STREAMS = 1024;
    private static final int MOST_EARLY_SEGMENTS = 16;
    private static final long PATIENCE_MS = 2000;
    private static final int SYN = 2;

    private record Segment(int sequence, byte[] bytes, long timeMs) {}

    private static final class Stream {
        final List<Segment> early = new ArrayList<>();
        final MessageStream messages;
        int next;

        Stream(MessageStream messages, int next) {
            this.messages = messages;
            this.next = next;
        }
    }

    private final Packet packet;
    private final SipLayer sip;
    private final HepLayer hep;
    private final Map<SipLayer.Path, Stream> streams = new LinkedHashMap<>(16, 0.75f, true);

    /** Those with segments that wait for an earlier one. */
    private final Set<Stream> stalled = new LinkedHashSet<>();

    TcpStreams(Packet packet, SipLayer sip, HepLayer hep) {
        this.packet = packet;
        this.sip = sip;
        this.hep = hep;
    }

    void read(SipLayer.Path path, int at) {
        Octets in = packet.in;
        boolean opens = (in.u8(at + 13) & SYN) != 0;
        int sequence = in.i32(at + 4) + (opens ? 1 : 0);
        int data = Math.min(in.end(), at + (in.u8(at + 12) >> 4) * 4);
        packet.pass(PassedOver.TCP);
        Stream stream = streams.get(path);
        if (stream == null ? opens || data < in.end() : opens && sequence != stream.next) {
            stream = open(path, sequence);
        }
        if (stream != null && data < in.end()) {
            stream.early.add(new Segment(sequence, Arrays.copyOfRange(in.array(), data, in.end()), packet.timeMs));
            drain(stream, false);
            if (!stream.early.isEmpty()) {
                stalled.add(stream);
            }
        }
    }

    /** A stream may fall silent just after a lost segment, and what waits on it must not come too late. */
    void giveUpOld() {
        for (Iterator<Stream> oldest = stalled.isEmpty() ? Collections.emptyIterator() : stalled.iterator();
                oldest.hasNext();
                oldest.remove()) {
            Stream stream = oldest.next();
            drain(stream, false);
            if (!stream.early.isEmpty()) {
                return;
            }
        }
    }

    private Stream open(SipLayer.Path path, int sequence) {
        SipLayer.Path old = streams.containsKey(path) || streams.size() < MOST_STREAMS
                ? path
                : streams.keySet().iterator().next();
        Optional.ofNullable(streams.remove(old)).ifPresent(stream -> drain(stream, true));
        Stream stream = new Stream(new MessageStream(packet, sip, hep, path), sequence);
        streams.put(path, stream);
        return stream;
    }

    /** A segment that was never captured is given up once others have waited for it too long. */
    private void drain(Stream stream, boolean last) {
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
                packet.at(first.timeMs, () -> stream.messages.add(first.bytes, known, first.bytes.length));
            }
        }
        if (last && stream.messages.isWaiting()) {
            lose(stream);
        }
    }

    private void lose(Stream stream) {
        stream.messages.breakOff();
        if (stream.messages.hadMessages()) {
            packet.tap.onDropped(packet.port, 1);
        }
    }

    void finish() {
        streams.values().forEach(stream -> drain(stream, true));
        streams.clear();
    }
}
