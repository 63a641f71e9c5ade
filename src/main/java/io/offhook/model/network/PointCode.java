package io.offhook.model.network;

import io.offhook.text.TypedValues;

/** An SS7 point code in an int: its 14 or 24 bits, and a mark on ANSI ones. */
public final class PointCode {
    public static final int NONE = -1;

    private static final int ANSI = 1 << 24;

    private PointCode() {}

    public static int ansi(int bits) {
        return ANSI | (bits & 0xFFFFFF);
    }

    public static boolean isAnsi(int code) {
        return code >= ANSI;
    }

    public static int parse(String typed) {
        String[] parts = typed.split("\\s*-\\s*", -1);
        try {
            return parts.length == 3
                    ? ansi(TypedValues.whole(parts[0], 0, 255) << 16
                            | TypedValues.whole(parts[1], 0, 255) << 8
                            | TypedValues.whole(parts[2], 0, 255))
                    : TypedValues.whole(typed, 0, 0x3FFF);
        } catch (IllegalArgumentException wrong) {
            throw new IllegalArgumentException(
                    "write an ANSI point code as 5-1-1 or an ITU one as a number up to 16383;"
                            + " if a spreadsheet made a date of it, format the column as text",
                    wrong);
        }
    }

    public static String format(int code) {
        return isAnsi(code)
                ? (code >> 16 & 0xFF) + "-" + (code >> 8 & 0xFF) + "-" + (code & 0xFF)
                : Integer.toString(code);
    }
}
