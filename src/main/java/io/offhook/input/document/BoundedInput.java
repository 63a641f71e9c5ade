package io.offhook.input.document;

import io.offhook.text.PastLimit;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;

/** Stops a parser that reads too far in one go. Parsers hold a comment, a string or a tag whole, however long it is. */
final class BoundedInput extends FilterInputStream {
    private final String problem;
    private long sinceRestart;

    BoundedInput(InputStream in, String problem) {
        super(in);
        this.problem = problem;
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
            throw new PastLimit(problem);
        }
        return count;
    }
}
