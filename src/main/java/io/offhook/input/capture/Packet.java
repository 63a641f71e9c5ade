package io.offhook.input.capture;

import io.offhook.input.chunk.CapturedMessage;
import io.offhook.input.frame.BinaryFramer;
import io.offhook.input.frame.Octets;
import io.offhook.input.tap.PassedOver;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** The packet being peeled, and what becomes of it: it gives messages, goes to suspense, or is counted as passed over. */
final class Packet {
    private static final int LONGEST_MESSAGE = 0xFFFF;

    final Octets in = new Octets();
    final TapWatch tap = new TapWatch();
    long number;
    long timeMs;

    /** The capture's interface. */
    int port;

    /** Tells apart links that have no addresses: the direction and channel, where the capture gives them. */
    int channel;

    private final BinaryFramer framer;
    private boolean used;
    private PassedOver kind = PassedOver.NOT_IP;
    private @Nullable String problem;

    Packet(BinaryFramer framer) {
        this.framer = framer;
    }

    void start(byte[] bytes, int to) {
        in.wrap(bytes, to);
        used = false;
        problem = null;
    }

    /** Each layer that finds nothing says why. It counts only if the whole packet gave nothing. */
    void pass(PassedOver why) {
        kind = why;
    }

    void refuse(String why) {
        problem = why;
    }

    /** It is a fragment, kept until the rest comes. */
    void hold() {
        used = true;
    }

    /** It has completed a datagram, whose fate it now shares. */
    void resume() {
        used = false;
    }

    void keep(int flags, TappedLink link, long sentMs, int from, int to) {
        if (to - from > LONGEST_MESSAGE) {
            refuse("it is too long to be an ISUP message");
            return;
        }
        used = true;
        CapturedMessage.open(framer.open(number, CapturedMessage.PREFIX_BYTES + to - from), sentMs, flags, link.id)
                .put(in.array(), from, to - from);
    }

    void keep(int flags, TappedLink link, ByteBuffer content) {
        used = true;
        CapturedMessage.open(
                        framer.open(number, CapturedMessage.PREFIX_BYTES + content.remaining()), timeMs, flags, link.id)
                .put(content);
    }

    void finish(byte[] bytes, int from, int to) {
        if (problem != null) {
            framer.damaged(number, problem, bytes, from, to);
        } else if (!used) {
            tap.count(kind, 1);
        }
        if (tap.hasMuchToReport()) {
            framer.emitGathered();
        }
    }

    /** Reads something that has a time of its own: a part that came earlier, or a message that an agent has passed on. */
    void at(long ownMs, Runnable reading) {
        long packetMs = timeMs;
        timeMs = ownMs;
        reading.run();
        timeMs = packetMs;
    }

    /** Gives up an earlier fragment. */
    void abandon(long fragmentNumber, byte[] content, boolean isSctp) {
        if (isSctp) {
            framer.damaged(
                    fragmentNumber,
                    "it is a fragment, and the rest of its message never came",
                    content,
                    0,
                    content.length);
        } else {
            tap.count(PassedOver.LONE_FRAGMENT, 1);
        }
    }
}
