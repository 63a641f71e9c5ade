package io.offhook.input.capture;

import io.offhook.input.chunk.CapturedMessage;
import io.offhook.input.sip.SipMessage;
import io.offhook.input.tap.PassedOver;
import io.offhook.model.call.Hashing;
import io.offhook.model.network.Endpoint;
import java.nio.ByteBuffer;

/** Keeps what billing needs of the SIP messages that bear on a call's time. SIP is told by its content, on any port. */
final class SipLayer {
    static final int LONGEST_MESSAGE = 0xFFFF;
    private static final long LINK = Hashing.high("sip");

    private final Packet packet;
    private final SipMessage message = new SipMessage();
    private final ByteBuffer kept = ByteBuffer.allocate(LONGEST_MESSAGE + CapturedMessage.SIP_TEXT_OFFSET);

    SipLayer(Packet packet) {
        this.packet = packet;
    }

    /** All the SIP on a capture's interface is one link. */
    TappedLink link() {
        TappedLink link = packet.tap.link(Hashing.high(LINK, packet.port), packet.port, 0);
        link.carrySignalling();
        link.hear(packet.timeMs, 0);
        return link;
    }

    /** Takes one whole message, or as much of it as was captured. */
    void read(TappedLink link, Endpoint sender, Endpoint receiver, byte[] bytes, int from, int to) {
        boolean whole = message.read(bytes, from, Math.min(to, from + LONGEST_MESSAGE));
        SipMessage.Kind kind = message.kind();
        if (kind == SipMessage.Kind.IN_CALL || kind == SipMessage.Kind.UPKEEP) {
            packet.pass(kind == SipMessage.Kind.UPKEEP ? PassedOver.SIP_UPKEEP : PassedOver.SIP_IN_CALL);
            return;
        }
        receiver.write(sender.write(kept.clear().putInt(message.transaction()).putInt(message.dialog())));
        message.condense(kept, kind);
        packet.keep(CapturedMessage.SIP | (whole ? 0 : CapturedMessage.CUT_SHORT), link, kept.flip());
    }
}
