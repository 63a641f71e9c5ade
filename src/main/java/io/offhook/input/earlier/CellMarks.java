package io.offhook.input.earlier;

import io.offhook.input.frame.Lines;
import io.offhook.model.call.Hashing;
import java.util.Arrays;

/**
 * The offsets in a chunk of every byte that can end a cell or make a row unusual: the delimiter, anything that is not
 * ASCII, and all below the hyphen, which takes in line ends, spaces and quotes. They are found 64 bytes at a time.
 */
final class CellMarks {
    private static final long TOP_BITS = 0x8080808080808080L;
    /** Added to an ASCII byte, this sets its top bit unless the byte is below the hyphen. */
    private static final long FROM_HYPHEN = Lines.everyByte((char) (0x80 - '-'));
    /** Moves each byte's top bit into the word's top byte. */
    private static final long GATHER = 0x0002040810204081L;

    private static final int BLOCK = 64;

    private final long delimiters;
    private byte[] bytes = new byte[0];

    private int block;
    private long left;
    private int last;

    CellMarks(char delimiter) {
        this.delimiters = Lines.everyByte(delimiter);
    }

    /** The chunk must end with a line feed, so that every row has a last mark. */
    void find(byte[] chunk) {
        bytes = chunk;
        block = -BLOCK;
        left = 0;
        last = -1;
    }

    /** Where the last mark ended a row, the marks found beyond it are still good. */
    void skipTo(int offset) {
        if (offset != last + 1) {
            block = offset - BLOCK;
            left = 0;
            last = offset - 1;
        }
    }

    int next() {
        while (left == 0) {
            block += BLOCK;
            left = block + BLOCK <= bytes.length
                    ? marksIn(bytes, block)
                    : marksIn(Arrays.copyOfRange(bytes, block, block + BLOCK), 0);
        }
        last = block + Long.numberOfTrailingZeros(left);
        left &= left - 1;
        return last;
    }

    private long marksIn(byte[] array, int at) {
        long found = 0;
        for (int i = 0; i < BLOCK; i += Long.BYTES) {
            long word = Hashing.word(array, at + i);
            long marked = (word | ~((word & ~TOP_BITS) + FROM_HYPHEN) | Lines.matches(word, delimiters)) & TOP_BITS;
            found |= (marked * GATHER) >>> 56 << i;
        }
        return found;
    }
}
