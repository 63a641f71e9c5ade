package io.offhook.input.capture;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.offhook.input.sip.SipMessage;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Cuts one direction of a stream into SIP messages by their Content-Length, or into HEP frames. It may be joined anywhere:
 * what comes before the first start of a message is passed over.
 */
final class MessageStream {
    /** Enough bytes to tell whether a message starts. */
    private static final int BYTES_TO_TELL = 16;

    /** In the middle of a line, only these are taken for a start. */
    private static final List<byte[]> STARTS = Stream.of("SIP/2.0 ", "INVITE ", "BYE ", "CANCEL ", "ACK ", "HEP3")
            .map(start -> start.getBytes(US_ASCII))
            .toList();

    private final Packet packet;
    private final SipLayer sip;
    private final @Nullable HepLayer hep;
    private final SipLayer.Path path;
    private byte[] rest = new byte[0];
    private long restMs;
    private boolean hadMessages;

    /** @param hep null if the stream has itself come in HEP */
    MessageStream(Packet packet, SipLayer sip, @Nullable HepLayer hep, SipLayer.Path path) {
        this.packet = packet;
        this.sip = sip;
        this.hep = hep;
        this.path = path;
    }

    boolean hadMessages() {
        return hadMessages;
    }

    /** Whether it holds what may be the start of a message. */
    boolean isWaiting() {
        return rest.length > 0;
    }

    /** Whether it holds so little that bytes which look like a message's start may only be the rest of its method's name. */
    boolean mayEndInMethod() {
        return rest.length < "CANCEL".length();
    }

    void add(byte[] more, int from, int to) {
        byte[] bytes = Arrays.copyOf(rest, rest.length + to - from);
        System.arraycopy(more, from, bytes, rest.length, to - from);
        int at = 0;
        for (int length = 1; length > 0; at += length) {
            at = nextStart(bytes, at);
            length = read(bytes, at);
            hadMessages |= length > 0;
        }
        rest = Arrays.copyOfRange(bytes, at, bytes.length);
        restMs = packet.timeMs;
        if (rest.length > SipLayer.LONGEST_MESSAGE) {
            breakOff();
        }
    }

    /** Takes the message that is under way at once, if all that it still lacks is of no use, as SDP is. */
    void takeIfEnough() {
        if (isWaiting() && sip.isEnough(rest, 0, rest.length)) {
            breakOff();
        }
    }

    /** The bytes that should come next never will. A message that was under way is taken as far as it goes. */
    void breakOff() {
        packet.at(restMs, () -> sip.readDatagram(path, rest, 0, rest.length));
        rest = new byte[0];
    }

    private int read(byte[] bytes, int at) {
        int frame = HepLayer.length(bytes, at, bytes.length);
        if (hep != null && frame > 0 && frame <= bytes.length - at) {
            hep.read(bytes, at, at + frame);
            return frame;
        }
        return SipMessage.startsAt(bytes, at, bytes.length) ? sip.readIfWhole(path, bytes, at, bytes.length) : 0;
    }

    /** Where a message starts, or may prove to when more bytes have come; the end if nowhere. */
    private int nextStart(byte[] bytes, int from) {
        for (int at = from; at < bytes.length; at++) {
            boolean startsLine = at == from || bytes[at - 1] == '\n';
            if (bytes[at] >= 'A' && (startsLine || bytes[at] <= 'Z') && mayStart(bytes, at, startsLine)) {
                return at;
            }
        }
        return bytes.length;
    }

    private boolean mayStart(byte[] bytes, int at, boolean startsLine) {
        if (!startsLine && !hasKnownStart(bytes, at)) {
            return false;
        }
        return SipMessage.startsAt(bytes, at, bytes.length)
                || (hep != null && HepLayer.length(bytes, at, bytes.length) > 0)
                || (bytes.length - at < BYTES_TO_TELL && hasKnownStart(bytes, at));
    }

    /** As far as the bytes go. */
    private static boolean hasKnownStart(byte[] bytes, int at) {
        for (byte[] start : STARTS) {
            int length = Math.min(start.length, bytes.length - at);
            if (bytes[at] == start[0] && Arrays.equals(bytes, at, at + length, start, 0, length)) {
                return true;
            }
        }
        return false;
    }
}
