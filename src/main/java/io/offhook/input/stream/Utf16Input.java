package io.offhook.input.stream;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.offhook.input.archive.PieceStream;
import io.offhook.text.Mistake;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import org.apache.commons.io.input.ProxyInputStream;

/**
 * UTF-16 text as UTF-8. Commons IO's {@code ReaderInputStream} would keep what it has until more comes, so a live sender
 * would get no acknowledgement.
 */
final class Utf16Input extends PieceStream {
    private final Reader text;
    private final CharBuffer letters = CharBuffer.allocate(4096);
    private ByteBuffer encoded = ByteBuffer.allocate(0);

    Utf16Input(String source, InputStream in, Charset form) {
        InputStream wholeLetters = new ProxyInputStream(in) {
            private long bytes;

            @Override
            protected void afterRead(int count) {
                bytes += Math.max(0, count);
                if (count < 0 && bytes % Character.BYTES != 0) {
                    throw new Mistake(source + ": the UTF-16 text ends in the middle of a character; copy it again");
                }
            }
        };
        this.text = new InputStreamReader(wholeLetters, form);
    }

    @Override
    protected int readPiece(byte[] into, int from, int most) throws IOException {
        while (!encoded.hasRemaining()) {
            if (text.read(letters.clear()) < 0) {
                return -1;
            }
            encoded = UTF_8.encode(letters.flip());
        }
        int count = Math.min(most, encoded.remaining());
        encoded.get(into, from, count);
        return count;
    }
}
