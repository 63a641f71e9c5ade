package io.offhook.input.frame;

import io.offhook.text.Labels;
import io.offhook.text.Mistake;

/**
 * A stream of records.
 *
 * @param name what suspense and messages call it
 * @param format a format's or mapping's name, or empty to tell it from the content
 * @param live whether it is a connection, on which every line is a record and the last may be cut off
 * @param mostBytes its limit after decompression
 * @param depth how many archives it lies in
 */
public record Source(String name, String format, boolean live, long mostBytes, int depth) {
    private static final int DEEPEST = 4;

    public Source(String name, String format, boolean live, long mostBytes) {
        this(name, format, live, mostBytes, 0);
    }

    /** A member of this archive, which may have what is left of its limit. */
    public Source inner(String member, long bytesUsed) {
        if (depth == DEEPEST) {
            throw new Mistake(name + ": archives lie more than " + DEEPEST + " deep in it; unpack it first");
        }
        String shown = Labels.printable(member.substring(Math.max(0, member.length() - 200)));
        return new Source(
                member.isEmpty() ? name : name + "/" + shown, format, false, mostBytes - bytesUsed, depth + 1);
    }

    public static Source file(String name, String format) {
        return new Source(name, format, false, Long.MAX_VALUE);
    }

    public boolean isOpen() {
        return format.isEmpty();
    }

    public boolean is(String formatName) {
        return format.equalsIgnoreCase(formatName);
    }
}
