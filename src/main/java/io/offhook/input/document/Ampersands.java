package io.offhook.input.document;

import io.offhook.input.frame.Lines;
import io.offhook.model.call.Hashing;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;

/**
 * Watches XML for an ampersand with no semicolon after it, as in AT&amp;T. Aalto takes all that follows one for an entity's
 * name, and holds it even in text that it is skipping.
 */
final class Ampersands extends FilterInputStream {
    private static final long AMPERSANDS = Lines.everyByte('&');
    private static final long SEMICOLONS = Lines.everyByte(';');

    private boolean open;
    private boolean ended;

    Ampersands(InputStream in) {
        super(in);
    }

    boolean isOpen() {
        return open;
    }

    boolean endedOpen() {
        return open && ended;
    }

    @Override
    public int read(byte[] into, int from, int length) throws IOException {
        int count = super.read(into, from, length);
        ended = count < 0;
        int at = from + count;
        while (at - Long.BYTES >= from && hasNeither(Hashing.word(into, at - Long.BYTES))) {
            at -= Long.BYTES;
        }
        while (--at >= from) {
            if (into[at] == '&' || into[at] == ';') {
                open = into[at] == '&';
                break;
            }
        }
        return count;
    }

    private static boolean hasNeither(long word) {
        return (Lines.matches(word, AMPERSANDS) | Lines.matches(word, SEMICOLONS)) == 0;
    }
}
