package io.offhook.input.document;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.io.JsonStringEncoder;
import io.offhook.model.call.Hashing;
import java.util.Arrays;

/** JSON in UTF-8, in an array that grows as it is written. Plain ASCII is copied, and Jackson escapes all else. */
public final class JsonText {
    private static final long ONES = 0x0101010101010101L;
    private static final long TOP_BITS = ONES << 7;

    private byte[] bytes;
    private int length;

    JsonText() {
        this(new byte[256]);
    }

    JsonText(byte[] room) {
        this.bytes = room;
    }

    /** Whether the bytes stand in a JSON string as they are. */
    static boolean isPlain(byte[] text, int from, int to) {
        int at = from;
        long odd = 0;
        for (; at <= to - Long.BYTES; at += Long.BYTES) {
            long word = Hashing.word(text, at);
            // A byte's top bit is set if it is beyond ASCII, or if a subtraction takes it below zero.
            odd |= word | (word - ' ' * ONES) | ((word ^ '"' * ONES) - ONES) | ((word ^ '\\' * ONES) - ONES);
        }
        while (at < to && isPlain(text[at])) {
            at++;
        }
        return at == to && (odd & TOP_BITS) == 0;
    }

    private static boolean isPlain(int letter) {
        return letter >= ' ' && letter < 0x80 && letter != '"' && letter != '\\';
    }

    byte[] bytes() {
        return bytes;
    }

    int length() {
        return length;
    }

    void clear() {
        length = 0;
    }

    void add(char mark) {
        reserve(1);
        bytes[length++] = (byte) mark;
    }

    void repeat(char mark, int times) {
        reserve(times);
        Arrays.fill(bytes, length, length + times, (byte) mark);
        length += times;
    }

    void add(byte[] json, int from, int to) {
        reserve(to - from);
        System.arraycopy(json, from, bytes, length, to - from);
        length += to - from;
    }

    void add(JsonText json) {
        add(json.bytes, 0, json.length);
    }

    void add(String json) {
        byte[] encoded = json.getBytes(UTF_8);
        add(encoded, 0, encoded.length);
    }

    /** @param text must be {@linkplain #isPlain plain} */
    void addString(byte[] text, int from, int to) {
        add('"');
        add(text, from, to);
        add('"');
    }

    void addString(char[] text, int from, int to) {
        reserve(to - from + 2);
        byte[] into = bytes;
        int end = length;
        into[end++] = '"';
        for (int at = from; at < to; at++) {
            char letter = text[at];
            if (!isPlain(letter)) {
                addString(new String(text, from, to - from));
                return;
            }
            into[end++] = (byte) letter;
        }
        into[end++] = '"';
        length = end;
    }

    void addString(String text) {
        add('"');
        add(new String(JsonStringEncoder.getInstance().quoteAsString(text)));
        add('"');
    }

    private void reserve(int more) {
        if (more > bytes.length - length) {
            bytes = Arrays.copyOf(bytes, Math.max(length + more, 2 * bytes.length));
        }
    }
}
