package io.offhook.input.document;

import io.offhook.input.cell.JsonScanner;
import io.offhook.input.cell.RowText;
import io.offhook.input.frame.Lines;
import io.offhook.model.call.Hashing;
import io.offhook.text.PastLimit;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * JSON with an object on each line, which needs only copying. A line's <em>shape</em> is its names and punctuation. Once
 * {@link JsonRecords} has left a line of some shape as it was, other lines of that shape with plain values are valid too,
 * and are copied without being parsed. From the first line that is not a whole object, it reads all the rest.
 */
final class JsonLineRecords implements Records {
    private static final long NOT_PLAIN = 0;
    private static final int SHAPE_BITS = 10;

    /** Parsing a line by itself costs several times as much, so it is given up if more lines than one in this many need it. */
    private static final int LINES_PER_PARSED_LINE = 8;

    private static final int FREE_PARSED_LINES = 200;

    private final InputStream in;
    private final byte[] window = new byte[Lines.MOST_BYTES + RowText.PADDING];
    private final long[] knownShapes = new long[1 << SHAPE_BITS];
    private final JsonText record = new JsonText();
    private int unreadFrom;
    private int unreadTo;
    private long linesRead;
    private long linesParsed;
    private @Nullable JsonRecords rest;

    JsonLineRecords(InputStream in) {
        this.in = in;
    }

    @Override
    public @Nullable Found next() throws IOException {
        while (rest == null) {
            int end = nextLineEnd();
            int to = end > unreadFrom && window[end - 1] == '\r' ? end - 1 : end;
            boolean isEmpty = to == unreadFrom;
            Found found = end == Lines.INCOMPLETE || isEmpty ? null : read(unreadFrom, to);
            if (found != null || isEmpty) {
                linesRead++;
                unreadFrom = end + 1;
            } else if (unreadFrom == unreadTo) {
                return null;
            } else {
                InputStream unread = new ByteArrayInputStream(window, unreadFrom, unreadTo - unreadFrom);
                rest = new JsonRecords(new SequenceInputStream(unread, in), "", linesRead);
            }
            if (found != null) {
                return found;
            }
        }
        return rest.next();
    }

    /** Incomplete at the end of the stream, and for a line that is longer than the window. */
    private int nextLineEnd() throws IOException {
        int end = Lines.lineEnd(window, unreadFrom, unreadTo);
        while (end == Lines.INCOMPLETE && unreadTo - unreadFrom < Lines.MOST_BYTES) {
            int searched = unreadTo - unreadFrom;
            System.arraycopy(window, unreadFrom, window, 0, searched);
            int count = in.read(window, searched, Lines.MOST_BYTES - searched);
            unreadFrom = 0;
            unreadTo = searched + Math.max(0, count);
            if (count < 0) {
                break;
            }
            end = Lines.lineEnd(window, searched, unreadTo);
        }
        return end;
    }

    private @Nullable Found read(int from, int to) {
        long shape = copy(from, to);
        int slot = (int) (shape >>> -SHAPE_BITS);
        if (shape != NOT_PLAIN && knownShapes[slot] == shape) {
            return new Found(linesRead + 1, record, false, "");
        }
        JsonText parsed =
                ++linesParsed > FREE_PARSED_LINES + linesRead / LINES_PER_PARSED_LINE ? null : parse(from, to);
        if (parsed == null) {
            return null;
        }
        if (shape != NOT_PLAIN
                && Arrays.equals(parsed.bytes(), 0, parsed.length(), record.bytes(), 0, record.length())) {
            knownShapes[slot] = shape;
        }
        return new Found(linesRead + 1, parsed, true, "");
    }

    /** Copies a line without its spaces, and gives a hash of its shape. */
    private long copy(int from, int to) {
        record.clear();
        long shape = 0;
        int uncopied = from;
        for (int at = from; at < to; ) {
            byte first = window[at];
            int end = at + 1;
            if (first == '"') {
                end = JsonScanner.plainStringEnd(window, end) + 1;
                shape = Hashing.high(shape, end > at && isName(end) ? Hashing.high(window, at, end) : 0);
            } else if (first == ',' || first == ':' || first == '{' || first == '}' || first == '[' || first == ']') {
                shape = shape * 0x9E3779B97F4A7C15L + first;
            } else if (first == ' ') {
                record.add(window, uncopied, at);
                uncopied = end;
            } else {
                end = plainWordEnd(at);
                shape = Hashing.high(shape, 0);
            }
            if (end <= at) {
                return NOT_PLAIN;
            }
            at = end;
        }
        record.add(window, uncopied, to);
        return shape;
    }

    private boolean isName(int stringEnd) {
        return window[JsonScanner.pastSpaces(window, stringEnd)] == ':';
    }

    /** Negative for a decimal that Jackson might write otherwise, as it does 1.50. */
    private int plainWordEnd(int from) {
        int end = JsonScanner.wordEnd(window, from);
        for (int at = from; at < end && (window[from] <= '0' || window[end - 1] == '0'); at++) {
            if (window[at] == '.') {
                return -1;
            }
        }
        return end;
    }

    /** Null unless the line is one object. Jackson would take a control character for a line end, or for half of a wide letter. */
    private @Nullable JsonText parse(int from, int to) {
        for (int at = from; at < to; at++) {
            if (window[at] == '\r' || window[at] == 0 || window[from] != '{') {
                return null;
            }
        }
        try {
            JsonRecords alone = new JsonRecords(new ByteArrayInputStream(window, from, to - from), "", 0);
            Found found = alone.next();
            return found != null && alone.next() == null ? found.json() : null;
        } catch (IOException | PastLimit notAlone) {
            return null;
        }
    }
}
