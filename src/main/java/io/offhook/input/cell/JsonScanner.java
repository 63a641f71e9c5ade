package io.offhook.input.cell;

import static io.offhook.input.cell.Cells.UNUSUAL;

import io.offhook.input.frame.Lines;
import java.util.HexFormat;

/** Finds where the tokens of plain JSON end. Each method gives -1 for what it is not sure to be valid. */
public final class JsonScanner {
    private static final long BACKSLASHES = Lines.everyByte('\\');
    private static final int LONGEST_NUMBER = 100;

    private JsonScanner() {}

    public static int pastSpaces(byte[] bytes, int from) {
        int at = from;
        while (bytes[at] == ' ' || bytes[at] == '\t' || bytes[at] == '\r') {
            at++;
        }
        return at;
    }

    /** The closing quote of a string that is ASCII and has no escapes. */
    public static int plainStringEnd(byte[] bytes, int from) {
        int at = nextMark(bytes, from);
        return bytes[at] == '"' ? at : UNUSUAL;
    }

    /** The closing quote of any string. */
    static int stringEnd(byte[] bytes, int from) {
        int at = nextMark(bytes, from);
        while (bytes[at] != '"') {
            int length = bytes[at] < 0 ? 1 : bytes[at] == '\\' ? escapeLength(bytes, at + 1) : 0;
            if (length == 0) {
                return UNUSUAL;
            }
            at = nextMark(bytes, at + length);
        }
        return at;
    }

    /** The next quote, backslash, control character or byte that is not ASCII. */
    private static int nextMark(byte[] bytes, int from) {
        int at = from - 1;
        do {
            at = Stops.next(bytes, at + 1, Stops.HASHES, BACKSLASHES);
        } while (bytes[at] == ' ' || bytes[at] == '!');
        return at;
    }

    /** Zero if it is none. */
    private static int escapeLength(byte[] bytes, int at) {
        if (bytes[at] != 'u') {
            return "\"\\/bfnrt".indexOf(bytes[at]) < 0 ? 0 : 2;
        }
        for (int digit = 1; digit <= 4; digit++) {
            if (!HexFormat.isHexDigit(bytes[at + digit] & 0xFF)) {
                return 0;
            }
        }
        return "\\u0000".length();
    }

    /** The end of a number with no exponent, or of true, false or null. */
    public static int wordEnd(byte[] bytes, int from) {
        return switch (bytes[from]) {
            case 't' -> past("true", bytes, from);
            case 'f' -> past("false", bytes, from);
            case 'n' -> past("null", bytes, from);
            default -> numberEnd(bytes, from);
        };
    }

    private static int past(String word, byte[] bytes, int from) {
        for (int i = 0; i < word.length(); i++) {
            if (bytes[from + i] != word.charAt(i)) {
                return UNUSUAL;
            }
        }
        return from + word.length();
    }

    private static int numberEnd(byte[] bytes, int from) {
        // The library gives minus zero as zero, so a sign before a zero is left to it.
        int first = bytes[from] == '-' && bytes[from + 1] != '0' ? from + 1 : from;
        int at = bytes[first] == '0' ? first + 1 : digitsEnd(bytes, first);
        if (at != UNUSUAL && bytes[at] == '.') {
            at = digitsEnd(bytes, at + 1);
        }
        return at - from > LONGEST_NUMBER ? UNUSUAL : at;
    }

    private static int digitsEnd(byte[] bytes, int from) {
        int at = from;
        while (bytes[at] >= '0' && bytes[at] <= '9') {
            at++;
        }
        return at == from ? UNUSUAL : at;
    }
}
