package io.offhook.input.stream;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.offhook.text.Mistake;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.CodingErrorAction;
import java.util.function.Consumer;

/** Turns UTF-16 into UTF-8 as it arrives. */
final class Transcoder {
    private final String source;
    private final CharsetDecoder decoder;
    private final ByteBuffer pending = ByteBuffer.allocate(8192);
    private final CharBuffer letters = CharBuffer.allocate(4096);

    Transcoder(String source, Charset wide) {
        this.source = source;
        this.decoder = wide.newDecoder().onMalformedInput(CodingErrorAction.REPLACE);
    }

    void accept(ByteBuffer input, Consumer<ByteBuffer> next) {
        while (input.hasRemaining()) {
            int count = Math.min(input.remaining(), pending.remaining());
            pending.put(input.slice(input.position(), count));
            input.position(input.position() + count);
            decoder.decode(pending.flip(), letters.clear(), false);
            pending.compact();
            next.accept(UTF_8.encode(letters.flip()));
        }
    }

    void finish() {
        if (pending.position() > 0) {
            throw new Mistake(source + ": the UTF-16 text ends in the middle of a character; copy it again");
        }
    }
}
