package io.offhook.text;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.charset.Charset;
import org.jspecify.annotations.Nullable;

/** Decodes text however it was saved. */
public final class SavedText {
    private static final Charset WINDOWS_1252 = Charset.forName("windows-1252");

    private SavedText() {}

    public static String decode(byte[] bytes) {
        Charset wide = utf16(bytes, bytes.length);
        String text = wide == null ? narrow(bytes, 0, bytes.length) : new String(bytes, wide);
        // DOS programs end a file with Ctrl-Z.
        return text.replaceFirst("^\uFEFF", "").replaceFirst("\u001A+\\s*$", "");
    }

    /** UTF-8 where the bytes are valid as such, else Windows-1252. */
    public static String narrow(byte[] bytes, int from, int to) {
        String text = new String(bytes, from, to - from, UTF_8);
        return text.indexOf('\uFFFD') < 0 ? text : new String(bytes, from, to - from, WINDOWS_1252);
    }

    /** Tells UTF-16 by its byte-order mark or by the zero halves of its first four letters. */
    public static @Nullable Charset utf16(byte[] bytes, int length) {
        if (length >= 2 && (bytes[0] == (byte) 0xFF && bytes[1] == (byte) 0xFE)) {
            return UTF_16LE;
        }
        if (length >= 2 && (bytes[0] == (byte) 0xFE && bytes[1] == (byte) 0xFF)) {
            return UTF_16BE;
        }
        if (length < 8) {
            return null;
        }
        return isWide(bytes, 0) ? UTF_16LE : isWide(bytes, 1) ? UTF_16BE : null;
    }

    private static boolean isWide(byte[] bytes, int letterOffset) {
        for (int at = 0; at < 8; at += 2) {
            if (bytes[at + letterOffset] < '\t' || bytes[at + 1 - letterOffset] != 0) {
                return false;
            }
        }
        return true;
    }

    /** Strips spaces, no-break ones too. */
    public static String trim(String cell) {
        return cell.replace('\u00A0', ' ').replace('\u202F', ' ').strip();
    }
}
