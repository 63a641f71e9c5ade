package io.offhook.text;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.charset.Charset;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Decodes text in the three encodings that the manual promises: UTF-8, UTF-16 and Windows-1252. The JDK does the decoding.
 * Only the choice is made here, since no library knows UTF-16 without its mark, and a detector that goes by statistics
 * could read one name in two ways.
 */
public final class SavedText {
    private static final Charset WINDOWS_1252 = Charset.forName("windows-1252");

    /** A byte-order mark, or four ASCII letters. */
    private static final Pattern START_OF_TEXT = Pattern.compile("\uFEFF|[\t-\u007F]{4}");

    public static final int BYTES_TO_TELL_UTF_16 = 8;

    private SavedText() {}

    public static String decode(byte[] bytes) {
        String text = utf16(bytes).map(wide -> new String(bytes, wide)).orElseGet(() -> narrow(bytes, 0, bytes.length));
        // DOS programs end a file with Ctrl-Z.
        return text.replaceFirst("^\uFEFF", "").replaceFirst("\u001A+\\s*$", "");
    }

    /** UTF-8 where the bytes are valid as such, else Windows-1252. */
    public static String narrow(byte[] bytes, int from, int to) {
        String text = new String(bytes, from, to - from, UTF_8);
        return text.indexOf('\uFFFD') < 0 ? text : new String(bytes, from, to - from, WINDOWS_1252);
    }

    /** The form of UTF-16, if any, in which the first bytes read as the start of a text. */
    public static Optional<Charset> utf16(byte[] bytes) {
        int length = Math.min(bytes.length, BYTES_TO_TELL_UTF_16);
        return Stream.of(UTF_16LE, UTF_16BE)
                .filter(form -> START_OF_TEXT
                        .matcher(new String(bytes, 0, length, form))
                        .lookingAt())
                .findFirst();
    }

    /** Strips spaces, no-break ones too. */
    public static String trim(String cell) {
        return cell.replace('\u00A0', ' ').replace('\u202F', ' ').strip();
    }
}
