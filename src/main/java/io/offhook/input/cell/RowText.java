package io.offhook.input.cell;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.offhook.input.chunk.Chunk;
import io.offhook.model.call.Hashing;
import io.offhook.text.SavedText;
import java.util.Arrays;

/**
 * All the text that a row's values can come from, in one array, so that a value is only a {@link Span}. One thread.
 *
 * <pre>
 * a plan's constants | the chunk | text made for the rows at hand | padding
 * </pre>
 */
public final class RowText {
    /** Text is read in whole words, which may reach this far past its end. */
    public static final int PADDING = 64;

    public static final long NOT_DIGITS = -1;

    private static final int MOST_DIGITS = 18;

    private byte[] bytes = new byte[0];
    private int chunkStart;
    private int chunkEnd;
    private int used;

    public void load(byte[] constants, Chunk chunk) {
        chunkStart = constants.length;
        chunkEnd = chunkStart + chunk.length();
        used = 0;
        reserve(chunkEnd + 1);
        System.arraycopy(constants, 0, bytes, 0, chunkStart);
        System.arraycopy(chunk.bytes(), 0, bytes, chunkStart, chunk.length());
        // Every search stops at a line feed, so none needs to watch for the chunk's end.
        bytes[chunkEnd] = '\n';
        dropMadeText();
    }

    /** Drops the text that was made for the last rows. */
    public void dropMadeText() {
        used = chunkEnd + 1;
    }

    public int chunkStart() {
        return chunkStart;
    }

    public int chunkEnd() {
        return chunkEnd;
    }

    /** Adding text may replace the array. */
    public byte[] bytes() {
        return bytes;
    }

    public long add(String text) {
        if (text.isEmpty()) {
            return Span.EMPTY;
        }
        byte[] utf8 = text.getBytes(UTF_8);
        reserve(utf8.length);
        System.arraycopy(utf8, 0, bytes, used, utf8.length);
        used += utf8.length;
        return Span.of(used - utf8.length, used);
    }

    public long join(long first, char between, long second) {
        reserve(Span.length(first) + 1 + Span.length(second));
        // A value that is joined again and again grows where it is, or the copying would grow with its square.
        boolean grows = Span.to(first) == used;
        int from = grows ? Span.from(first) : used;
        if (!grows) {
            append(first);
        }
        bytes[used++] = (byte) between;
        append(second);
        return Span.of(from, used);
    }

    private void append(long span) {
        System.arraycopy(bytes, Span.from(span), bytes, used, Span.length(span));
        used += Span.length(span);
    }

    private void reserve(int more) {
        if (used + more + PADDING > bytes.length) {
            bytes = Arrays.copyOf(bytes, (used + more + PADDING) * 5 / 4);
        }
    }

    public String text(long span) {
        return new String(bytes, Span.from(span), Span.length(span), UTF_8);
    }

    /** Trims some rows of a column. */
    public void trim(RowSet some, long[] spans) {
        for (int i = 0; i < some.count; i++) {
            spans[some.rows[i]] = trimmed(spans[some.rows[i]]);
        }
    }

    /** As {@link SavedText#trim}. */
    public long trimmed(long span) {
        return Span.isEmpty(span) || (bytes[Span.from(span)] > ' ' && bytes[Span.to(span) - 1] > ' ')
                ? span
                : withoutSpaces(span);
    }

    private long withoutSpaces(long span) {
        int from = Span.from(span);
        int to = Span.to(span);
        while (from < to && bytes[from] == ' ') {
            from++;
        }
        while (from < to && bytes[to - 1] == ' ') {
            to--;
        }
        return from == to || (bytes[from] > ' ' && bytes[to - 1] > ' ')
                ? Span.of(from, to)
                : add(SavedText.trim(text(span)));
    }

    /** The value of up to 18 digits, which is 0 for none at all, or {@link #NOT_DIGITS}. */
    public long digits(long span) {
        long value = 0;
        for (int at = Span.from(span); at < Span.to(span); at++) {
            char digit = (char) (bytes[at] - '0');
            if (digit > 9) {
                return NOT_DIGITS;
            }
            value = value * 10 + digit;
        }
        return Span.length(span) > MOST_DIGITS ? NOT_DIGITS : value;
    }

    public boolean isAscii(long span) {
        long all = 0;
        int at = Span.from(span);
        for (; at < Span.to(span) - Long.BYTES; at += Long.BYTES) {
            all |= Hashing.word(bytes, at);
        }
        return ((all | Hashing.word(bytes, at, Span.to(span))) & Stops.TOP_BITS) == 0;
    }
}
