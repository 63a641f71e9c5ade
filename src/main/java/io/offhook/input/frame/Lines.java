package io.offhook.input.frame;

import io.offhook.input.chunk.Layout;
import io.offhook.model.call.Hashing;

/** Finds where text records end. Framers and decoders both ask here, so they always agree. */
public final class Lines {
    public static final int MOST_BYTES = 64 * 1024;
    public static final int INCOMPLETE = -1;
    public static final int IN_DOUBT = -3;
    private static final long ONES = 0x0101010101010101L;
    private static final long NEWLINES = everyByte('\n');
    private static final long QUOTES = everyByte('"');

    private static final int MOST_LINES_IN_A_RECORD = 16;
    private static final int STRAY_QUOTE = -2;
    private static final long LOW_BITS = 0x7F7F7F7F7F7F7F7FL;

    private Lines() {}

    public static long everyByte(char value) {
        return ONES * value;
    }

    /** Sets the top bit of each byte of the word that equals the pattern's. */
    public static long matches(long word, long pattern) {
        long difference = word ^ pattern;
        return ~(((difference & LOW_BITS) + LOW_BITS) | difference | LOW_BITS);
    }

    /** Sets the top bit of each byte of the word that is a digit. */
    public static long digits(long word) {
        long values = word ^ everyByte('0');
        return ~(((values & LOW_BITS) + everyByte((char) (0x80 - 10))) | values | LOW_BITS);
    }

    /** The offset of the next line feed, or {@link #INCOMPLETE}. */
    public static int lineEnd(byte[] bytes, int from, int to) {
        return next(bytes, from, to, NEWLINES);
    }

    /**
     * The offset of the line feed that ends a record. A quoted cell may span lines only if it closes properly and
     * soon, so that one stray quote cannot swallow its neighbours.
     *
     * @param complete whether no more bytes will follow {@code to}
     */
    public static int recordEnd(byte[] bytes, int from, int to, Layout layout, boolean complete) {
        int found = evidentEnd(bytes, from, to, layout);
        if (found != IN_DOUBT) {
            return found;
        }
        int end = quotedRecordEnd(bytes, from, Math.min(to, from + MOST_BYTES), layout.delimiter());
        boolean hopeless = end == STRAY_QUOTE || (end == INCOMPLETE && (complete || to - from >= MOST_BYTES));
        return hopeless ? lineEnd(bytes, from, to) : end;
    }

    /** As {@link #recordEnd}, but gives {@link #IN_DOUBT} where that would have to follow the quotes from the line's start. */
    public static int evidentEnd(byte[] bytes, int from, int to, Layout layout) {
        int found = next(bytes, from, to, layout.multiLine() ? QUOTES : NEWLINES);
        if (found == INCOMPLETE || bytes[found] == '\n') {
            return found;
        }
        int end = lineEnd(bytes, found, to);
        return end == INCOMPLETE || endsOutsideQuotes(bytes, from, end, layout.delimiter()) ? end : IN_DOUBT;
    }

    /**
     * Goes by the line's last quotes. An even number in a row leaves a cell as open or closed as it was. An odd number
     * closes it, unless they start a cell.
     */
    private static boolean endsOutsideQuotes(byte[] bytes, int from, int end, char delimiter) {
        for (int at = end; at > from; ) {
            while (at - Long.BYTES >= from && matches(Hashing.word(bytes, at - Long.BYTES), QUOTES) == 0) {
                at -= Long.BYTES;
            }
            while (at > from && bytes[at - 1] != '"') {
                at--;
            }
            int quotesEnd = at;
            while (at > from && bytes[at - 1] == '"') {
                at--;
            }
            if ((quotesEnd - at) % 2 == 1) {
                return at > from && bytes[at - 1] != delimiter;
            }
        }
        return true;
    }

    public static int count(byte[] bytes, int from, int to) {
        int lines = 0;
        for (int at = from; at < to; at += Long.BYTES) {
            lines += Long.bitCount(matches(Hashing.word(bytes, at, to), NEWLINES));
        }
        return lines;
    }

    /** How many line feeds in a row start here, up to eight. */
    public static int blankLines(byte[] bytes, int from, int to) {
        return Long.numberOfTrailingZeros(Hashing.word(bytes, from, to) ^ NEWLINES) / Byte.SIZE;
    }

    public static boolean isBlank(byte[] bytes, int from, int to) {
        int at = from;
        while (at < to && bytes[at] >= 0 && bytes[at] <= ' ') {
            at++;
        }
        return at == to;
    }

    private static int next(byte[] bytes, int from, int to, long alsoPattern) {
        int at = from;
        for (; at <= to - 2 * Long.BYTES; at += 2 * Long.BYTES) {
            long first = firstMatch(Hashing.word(bytes, at), alsoPattern);
            long second = firstMatch(Hashing.word(bytes, at + Long.BYTES), alsoPattern);
            if ((first | second) != 0) {
                int bits = Long.numberOfTrailingZeros(first);
                return at + (bits + (bits / Long.SIZE) * Long.numberOfTrailingZeros(second)) / Byte.SIZE;
            }
        }
        while (at < to && bytes[at] != '\n' && bytes[at] != (byte) alsoPattern) {
            at++;
        }
        return at < to ? at : INCOMPLETE;
    }

    /** Cheaper than {@link #matches}, and just as exact about the first line feed or match. */
    private static long firstMatch(long word, long alsoPattern) {
        return (((word ^ NEWLINES) - ONES) | ((word ^ alsoPattern) - ONES)) & ~word & ~LOW_BITS;
    }

    private static int quotedRecordEnd(byte[] bytes, int from, int to, char delimiter) {
        boolean quoted = false;
        int lines = 1;
        for (int at = from; at < to; at++) {
            if (bytes[at] == '\n' && !quoted) {
                return at;
            } else if (bytes[at] == '\n' && ++lines > MOST_LINES_IN_A_RECORD) {
                return STRAY_QUOTE;
            } else if (bytes[at] == '"' && !quoted) {
                quoted = at == from || bytes[at - 1] == delimiter;
            } else if (bytes[at] == '"' && at + 1 < to) {
                byte after = bytes[at + 1];
                if (after != '"' && after != delimiter && after != '\n' && after != '\r') {
                    return STRAY_QUOTE;
                }
                quoted = after == '"';
                at += quoted ? 1 : 0;
            }
        }
        return INCOMPLETE;
    }
}
