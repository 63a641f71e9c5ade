package io.offhook.input.capture;

import static java.util.Objects.requireNonNull;

import io.offhook.input.tap.PassedOver;
import io.offhook.model.call.Times;
import java.io.ByteArrayOutputStream;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Joins the fragments of IP datagrams and SCTP messages, within fixed bounds. */
final class Fragments {
    private static final int MOST_MESSAGES = 128;
    private static final int MOST_PIECES = 64;
    private static final int MOST_BYTES = 0xFFFF;
    private static final long PATIENCE_MS = Times.MINUTE_MS;

    /** A datagram's fragments are sent one straight after another. */
    private static final long SHORT_PATIENCE_MS = 100;

    /**
     * @param from with {@code to}, its place in the whole: bytes for IP, sequence numbers for SCTP
     */
    record Piece(
            int from,
            int to,
            boolean first,
            boolean last,
            byte[] bytes,
            long packet,
            @Nullable Salvage salvage) {}

    /**
     * What can be made of a first fragment, should the others never come.
     *
     * @param isEnough whether they would add nothing that is needed, and so are not worth a long wait
     */
    record Salvage(boolean isEnough, Runnable reading) {}

    private record Hurried(Message message, Piece piece, long timeMs) {}

    /** What the fragments of one message share. */
    record Key(long path, long id, boolean isSctp) {}

    private static final class Message {
        final long startMs;
        final List<Piece> pieces = new ArrayList<>();

        /** Kept so that a mirror port's second copy of one is known. */
        final List<Piece> joined = new ArrayList<>();

        Message(long startMs) {
            this.startMs = startMs;
        }
    }

    private final Packet packet;
    private final Map<Key, Message> open = new LinkedHashMap<>();

    private final Deque<Hurried> hurried = new ArrayDeque<>();

    Fragments(Packet packet) {
        this.packet = packet;
    }

    /** The whole, if this piece completes it. */
    byte @Nullable [] add(Key key, Piece piece) {
        giveUpOld();
        Message message = open.computeIfAbsent(key, any -> new Message(packet.timeMs));
        if (Stream.concat(message.pieces.stream(), message.joined.stream())
                .anyMatch(had -> had.from == piece.from && Arrays.equals(had.bytes, piece.bytes))) {
            packet.pass(PassedOver.LONE_FRAGMENT);
            return null;
        }
        packet.hold();
        message.pieces.add(piece);
        if (piece.salvage != null && piece.salvage.isEnough) {
            hurried.add(new Hurried(message, piece, packet.timeMs));
        }
        if (message.pieces.size() > MOST_PIECES
                || message.pieces.stream().mapToInt(each -> each.bytes.length).sum() > MOST_BYTES) {
            giveUp(key, message);
            open.remove(key);
            return null;
        }
        return message.pieces.stream()
                .filter(Piece::first)
                .map(first -> chain(message.pieces, first))
                .filter(chain -> chain.get(chain.size() - 1).last)
                .findFirst()
                .map(chain -> join(message, chain))
                .orElse(null);
    }

    private static List<Piece> chain(List<Piece> pieces, Piece first) {
        List<Piece> chain = new ArrayList<>();
        for (Piece next = first; next != null && chain.size() < pieces.size(); ) {
            chain.add(next);
            int wanted = next.to;
            next = next.last
                    ? null
                    : pieces.stream()
                            .filter(piece -> piece.from == wanted && !piece.first)
                            .findFirst()
                            .orElse(null);
        }
        return chain;
    }

    private static byte[] join(Message message, List<Piece> chain) {
        ByteArrayOutputStream whole = new ByteArrayOutputStream();
        chain.forEach(piece -> whole.writeBytes(piece.bytes));
        message.pieces.removeAll(chain);
        message.joined.clear();
        message.joined.addAll(chain);
        return whole.toByteArray();
    }

    /** Reads the first fragments that are enough by themselves, if the others are overdue. */
    void salvageOld() {
        while (!hurried.isEmpty()
                && (hurried.size() > MOST_MESSAGES
                        || Math.abs(packet.timeMs - hurried.element().timeMs) > SHORT_PATIENCE_MS)) {
            Hurried next = hurried.remove();
            if (next.message.pieces.remove(next.piece)) {
                packet.at(next.timeMs, requireNonNull(next.piece.salvage).reading);
            }
        }
    }

    private void giveUpOld() {
        for (Iterator<Map.Entry<Key, Message>> oldest = open.entrySet().iterator(); oldest.hasNext(); ) {
            Map.Entry<Key, Message> next = oldest.next();
            if (open.size() < MOST_MESSAGES && Math.abs(packet.timeMs - next.getValue().startMs) <= PATIENCE_MS) {
                return;
            }
            giveUp(next.getKey(), next.getValue());
            oldest.remove();
        }
    }

    void giveUpAll() {
        open.forEach(this::giveUp);
        open.clear();
    }

    private void giveUp(Key key, Message message) {
        for (Piece piece : message.pieces) {
            if (piece.salvage == null) {
                packet.abandon(piece.packet, piece.bytes, key.isSctp);
            } else {
                packet.at(message.startMs, piece.salvage.reading);
            }
        }
        message.pieces.clear();
    }
}
