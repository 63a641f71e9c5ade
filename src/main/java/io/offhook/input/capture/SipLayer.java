package io.offhook.input.capture;

import io.offhook.input.chunk.CapturedMessage;
import io.offhook.input.sip.IsupBody;
import io.offhook.input.sip.SipMessage;
import io.offhook.input.tap.PassedOver;
import io.offhook.model.call.Hashing;
import io.offhook.model.network.Endpoint;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** Keeps what billing needs of the SIP messages that bear on a call's time. SIP is told by its content, on any port. */
final class SipLayer {
    static final int LONGEST_MESSAGE = 0xFFFF;

    private static final long LINK = Hashing.high("sip");

    private final Packet packet;
    private final SipMessage message = new SipMessage();
    private final ByteBuffer kept =
            ByteBuffer.allocate(LONGEST_MESSAGE + CapturedMessage.SIP_TEXT_OFFSET + IsupBody.MOST_GROWTH);
    private final @Nullable TappedLink listener;

    /** The two ends of a message, or of one direction of a stream. */
    record Path(Endpoint sender, Endpoint receiver) {}

    /** @param listener the link of all its messages; null if they come from a capture */
    SipLayer(Packet packet, @Nullable TappedLink listener) {
        this.packet = packet;
        this.listener = listener;
    }

    /** All the SIP on a capture's interface is one link. */
    TappedLink link() {
        if (listener != null) {
            return listener;
        }
        TappedLink link = packet.tap.link(Hashing.high(LINK, packet.port), packet.port, 0);
        link.carrySignalling();
        link.hear(packet.timeMs, 0);
        return link;
    }

    /** Takes the messages of a datagram, and says whether it held any. The last may be cut short, or state no length. */
    boolean readDatagram(Path path, byte[] bytes, int from, int to) {
        boolean any = false;
        for (int at = afterBlankLines(bytes, from, to); SipMessage.startsAt(bytes, at, to); any = true) {
            boolean whole = message.read(bytes, at, Math.min(to, at + LONGEST_MESSAGE));
            keep(path, whole);
            at = whole && message.statesLength()
                    ? afterBlankLines(bytes, (int) Math.min(to, at + message.length()), to)
                    : to;
        }
        return any;
    }

    /** Takes the message at the start of a stream's bytes if it is all there, and gives its length, or else 0. */
    int readIfWhole(Path path, byte[] bytes, int from, int to) {
        if (!message.read(bytes, from, Math.min(to, from + LONGEST_MESSAGE)) || message.length() > to - from) {
            return 0;
        }
        keep(path, true);
        return (int) message.length();
    }

    /** Whether the start of a message holds all that billing needs of it. */
    boolean isEnough(byte[] bytes, int from, int to) {
        return message.read(bytes, from, to) && !message.isup().mayBeLost();
    }

    /** Whether the bytes start with all the headers of a message, and no Content-Length is among them. */
    boolean statesNoLength(byte[] bytes, int from, int to) {
        return SipMessage.startsAt(bytes, from, to) && message.read(bytes, from, to) && !message.statesLength();
    }

    static int afterBlankLines(byte[] bytes, int from, int to) {
        int at = from;
        while (at < to && (bytes[at] == '\r' || bytes[at] == '\n')) {
            at++;
        }
        return at;
    }

    private void keep(Path path, boolean hasAllHeaders) {
        TappedLink link = link();
        SipMessage.Kind kind = message.kind();
        if (kind == SipMessage.Kind.IN_CALL || kind == SipMessage.Kind.UPKEEP) {
            packet.pass(kind == SipMessage.Kind.UPKEEP ? PassedOver.SIP_UPKEEP : PassedOver.SIP_IN_CALL);
            return;
        }
        IsupBody isup = kind == SipMessage.Kind.INVITE ? message.isup() : IsupBody.NONE;
        path.receiver.write(
                path.sender.write(kept.clear().putInt(message.transaction()).putInt(message.dialog())));
        message.condense(kept, kind, isup);
        packet.keep(
                CapturedMessage.SIP
                        | (hasAllHeaders ? 0 : CapturedMessage.CUT_SHORT)
                        | (isup.mayBeLost() ? CapturedMessage.ISUP_CUT_SHORT : 0),
                link,
                kept.flip());
    }
}
