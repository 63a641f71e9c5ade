package io.offhook.input.stream;

import io.offhook.text.Mistake;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.function.Consumer;
import java.util.zip.CRC32;
import java.util.zip.DataFormatException;
import java.util.zip.Inflater;

/**
 * Undoes gzip as it arrives, member after member. The JDK's stream would block an event loop, and Netty's decoder can
 * neither stop when the pipeline is full nor tell that a file was cut short.
 */
final class Gunzip {
    private static final int FIXED_HEADER_BYTES = 10;
    private static final int TRAILER_BYTES = 8;
    private static final int LONGEST_HEADER = 4096;
    private static final int HAS_CRC = 2;
    private static final int HAS_EXTRA = 4;
    private static final int HAS_NAME = 8;
    private static final int HAS_COMMENT = 16;
    /** Deflate grows at most a thousandfold, so one step yields about a megabyte at worst. */
    private static final int STEP_BYTES = 1024;

    private enum State {
        HEADER,
        BODY,
        TRAILER
    }

    private final String source;
    private final Inflater inflater = new Inflater(true);
    private final CRC32 checksum = new CRC32();
    private final ByteBuffer held = ByteBuffer.allocate(LONGEST_HEADER).order(ByteOrder.LITTLE_ENDIAN);
    private final ByteBuffer plain = ByteBuffer.allocate(32 * 1024);
    private State state = State.HEADER;

    /** Starts behind the two bytes that {@link #isGzip} saw. */
    Gunzip(String source) {
        this.source = source;
        held.put((byte) 0x1F).put((byte) 0x8B);
    }

    static boolean isGzip(byte[] start) {
        return start[0] == 0x1F && start[1] == (byte) 0x8B;
    }

    /** Takes one small step of the input. */
    void accept(ByteBuffer input, Consumer<ByteBuffer> next) {
        switch (state) {
            case HEADER -> readHeader(input.get());
            case BODY -> inflate(input, next);
            case TRAILER -> readTrailer(input.get());
        }
    }

    void close() {
        inflater.end();
    }

    void finish() {
        if (state != State.HEADER || held.position() > 0) {
            throw damaged("it is cut short");
        }
    }

    private void readHeader(byte next) {
        if (held.position() == 0 && next == 0) {
            return; // Tape tools pad the last member with zeros.
        }
        held.put(next);
        if (!held.hasRemaining() || (held.position() == 2 && !isGzip(held.array()))) {
            throw damaged("a header is overlong or is none");
        }
        if (held.position() >= FIXED_HEADER_BYTES && headerLength() == held.position()) {
            held.clear();
            state = State.BODY;
        }
    }

    /** The header's length as far as its bytes so far tell; more than those bytes while it is incomplete. */
    private int headerLength() {
        int flags = held.get(3);
        int length = FIXED_HEADER_BYTES;
        if ((flags & HAS_EXTRA) != 0) {
            length += 2 + (held.position() < length + 2 ? 0 : Short.toUnsignedInt(held.getShort(length)));
        }
        for (int texts = Integer.bitCount(flags & (HAS_NAME | HAS_COMMENT)); texts > 0; texts--) {
            while (length < held.position() && held.get(length) != 0) {
                length++;
            }
            length++;
        }
        return length + (flags & HAS_CRC);
    }

    private void inflate(ByteBuffer input, Consumer<ByteBuffer> next) {
        ByteBuffer step = input.slice(input.position(), Math.min(input.remaining(), STEP_BYTES));
        inflater.setInput(step);
        try {
            while (inflater.inflate(plain.clear()) > 0) {
                checksum.update(plain.array(), 0, plain.flip().limit());
                while (plain.hasRemaining()) {
                    next.accept(plain);
                }
            }
        } catch (DataFormatException corrupt) {
            throw damaged("its data is corrupt");
        }
        input.position(input.position() + step.position());
        state = inflater.finished() ? State.TRAILER : State.BODY;
    }

    private void readTrailer(byte next) {
        if (held.put(next).position() == TRAILER_BYTES) {
            if (held.getInt(0) != (int) checksum.getValue()) {
                throw damaged("its checksum is wrong");
            }
            held.clear();
            checksum.reset();
            inflater.reset();
            state = State.HEADER;
        }
    }

    private Mistake damaged(String how) {
        return new Mistake(source + ": the gzip data is damaged (" + how + "); copy it again");
    }
}
