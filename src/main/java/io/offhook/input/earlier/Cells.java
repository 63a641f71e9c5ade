package io.offhook.input.earlier;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.offhook.input.row.Column;
import io.offhook.text.SavedText;
import java.util.Arrays;

/** One record's values by column, as trimmed ranges of UTF-8 bytes: either a chunk's own or copies. */
final class Cells {
    /** Stands for every column that Offhook does not read. */
    public static final int UNREAD = Column.values().length;

    private final int[] from = new int[UNREAD + 1];
    private final int[] to = new int[UNREAD + 1];
    private byte[] copies = new byte[512];
    private byte[] bytes = copies;
    private int copied;

    /** Empties every cell, ready for {@link #set} on this array. */
    public void over(byte[] chunk) {
        bytes = chunk;
        Arrays.fill(from, 0);
        Arrays.fill(to, 0);
    }

    public void set(int column, int start, int end) {
        from[column] = start;
        to[column] = end;
    }

    public void setTrimmed(int column, int start, int end) {
        int first = start;
        int last = end;
        while (first < last && bytes[first] <= ' ') {
            first++;
        }
        while (first < last && bytes[last - 1] <= ' ') {
            last--;
        }
        set(column, first, last);
    }

    /** Empties every cell, ready for {@link #put}. */
    public void clear() {
        over(copies);
        copied = 0;
    }

    public void put(Column column, String value) {
        byte[] utf8 = SavedText.trim(value).getBytes(UTF_8);
        reserve(utf8.length);
        System.arraycopy(utf8, 0, copies, copied, utf8.length);
        from[column.ordinal()] = copied;
        copied += utf8.length;
        to[column.ordinal()] = copied;
    }

    public void put(Column column, char[] letters, int offset, int length) {
        reserve(length);
        for (int i = 0; i < length; i++) {
            if (letters[offset + i] > '~') {
                put(column, new String(letters, offset, length));
                return;
            }
            copies[copied + i] = (byte) letters[offset + i];
        }
        setTrimmed(column.ordinal(), copied, copied + length);
        copied += length;
    }

    private void reserve(int more) {
        if (copied + more > copies.length) {
            copies = Arrays.copyOf(copies, (copied + more) * 2);
            bytes = copies;
        }
    }

    byte[] bytes() {
        return bytes;
    }

    int from(Column column) {
        return from[column.ordinal()];
    }

    int to(Column column) {
        return to[column.ordinal()];
    }

    public boolean isEmpty(Column column) {
        return from(column) == to(column);
    }

    /** The value if it is nothing but up to 18 digits, else -1. */
    long digits(Column column) {
        return digits(bytes, from(column), to(column));
    }

    static long digits(byte[] bytes, int from, int to) {
        long value = 0;
        for (int at = from; at < to; at++) {
            if (bytes[at] < '0' || bytes[at] > '9') {
                return -1;
            }
            value = value * 10 + (bytes[at] - '0');
        }
        return to - from > 18 ? -1 : value;
    }

    public String text(Column column) {
        return new String(bytes, from(column), to(column) - from(column), UTF_8);
    }
}
