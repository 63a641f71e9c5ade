package io.offhook.input;

/**
 * A stream of records.
 *
 * @param name what suspense and messages call it
 * @param format a format's or mapping's name, or empty to tell it from the content
 * @param live whether it is a connection, on which every line is a record and the last may be cut off
 * @param mostBytes its limit after decompression
 */
public record Source(String name, String format, boolean live, long mostBytes) {

    public static Source file(String name, String format) {
        return new Source(name, format, false, Long.MAX_VALUE);
    }

    boolean isOpen() {
        return format.isEmpty();
    }

    boolean is(String formatName) {
        return format.equalsIgnoreCase(formatName);
    }
}
