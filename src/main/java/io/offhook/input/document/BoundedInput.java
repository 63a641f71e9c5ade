package io.offhook.input.document;

import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;

/** Stops a parser that reads too far in one go. Parsers hold a comment, a string or a tag whole, however long it is. */
final class BoundedInput extends FilterInputStream {
    interface Overrun {
        /** Throws, unless the parser is holding none of what it reads. */
        void refuse() throws IOException;
    }

    private final Overrun overrun;
    private long sinceRestart;

    BoundedInput(InputStream in, Overrun overrun) {
        super(in);
        this.overrun = overrun;
    }

    /** The parser has let go of what it held. */
    void restart() {
        sinceRestart = 0;
    }

    @Override
    public int read(byte[] into, int from, int length) throws IOException {
        int count = super.read(into, from, length);
        sinceRestart += count;
        // A character may take more than one byte, and parsers read ahead.
        if (sinceRestart > 2L * Records.MOST_CHARACTERS) {
            overrun.refuse();
            restart();
        }
        return count;
    }
}
