package io.offhook.input.sip;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNullElse;

import java.util.Arrays;
import java.util.Base64;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The ISUP that an INVITE carries as its body, or as one part of it (RFC 3204).
 *
 * @param message from its message type on; empty if there is none
 * @param type its Content-Type, on one line
 * @param mayBeLost whether the body is cut short where ISUP is, or could have been
 */
public record IsupBody(byte[] message, String type, boolean mayBeLost) {
    public static final IsupBody NONE = new IsupBody(new byte[0], "", false);

    /** How much longer a message can become when it is condensed. */
    public static final int MOST_GROWTH = 256;

    private static final IsupBody LOST = new IsupBody(new byte[0], "", true);
    private static final String TYPE = "application/isup";
    private static final int IAM = 1;
    private static final int LONGEST_TYPE = 200;
    private static final Pattern MULTIPART = Pattern.compile("(?i)\\s*multipart\\s*/");
    private static final Pattern ISUP = Pattern.compile("(?i)\\s*application\\s*/\\s*isup");
    private static final Pattern BOUNDARY = Pattern.compile("(?i);\\s*boundary\\s*=\\s*(?:\"([^\"]+)\"|([^;\\s]+))");
    private static final Pattern PART_TYPE =
            Pattern.compile("(?is)(?:^|\n)(?:content-type|c)\\s*:(.*?)(?=\r?\n\\S|\\z)");
    private static final Pattern BASE_64 = Pattern.compile("(?i)content-transfer-encoding\\s*:\\s*base64");
    private static final Pattern BLANK_LINE = Pattern.compile("\r?\n\r?\n");
    private static final Pattern VARIANT =
            Pattern.compile("(?i)(?:version|base)\\s*=\\s*\"?(?:(ansi|gr-?3|bellcore)|itu|etsi|ttc)");

    /** @param cut whether the body is known to go on beyond the bytes */
    static IsupBody find(String type, byte[] bytes, int from, int to, boolean cut) {
        if (type.isEmpty()) {
            return from < to && bytes[from] == IAM ? of(TYPE, Arrays.copyOfRange(bytes, from, to), cut) : NONE;
        }
        return type.equals("application/sdp")
                ? NONE
                : find(type, new String(bytes, from, to - from, ISO_8859_1), cut, 0);
    }

    private static IsupBody find(String type, String content, boolean cut, int depth) {
        if (ISUP.matcher(type).lookingAt()) {
            return of(type, content.getBytes(ISO_8859_1), cut);
        }
        Matcher boundary = BOUNDARY.matcher(type);
        return depth < 3 && MULTIPART.matcher(type).lookingAt() && boundary.find()
                ? inParts(
                        "\r\n" + content, "\n--" + requireNonNullElse(boundary.group(1), boundary.group(2)), cut, depth)
                : NONE;
    }

    private static IsupBody inParts(String content, String delimiter, boolean cut, int depth) {
        for (int at = content.indexOf(delimiter); at >= 0; ) {
            int from = at + delimiter.length();
            if (content.startsWith("--", from)) {
                return NONE;
            }
            at = content.indexOf(delimiter, from);
            IsupBody found = at < 0
                    ? NONE
                    : inPart(
                            content.substring(from, at - (content.charAt(at - 1) == '\r' && at > from ? 1 : 0)), depth);
            if (found.message.length > 0) {
                return found;
            }
        }
        // The closing delimiter has not come, so there may have been more.
        return cut || content.contains(delimiter) ? LOST : NONE;
    }

    private static IsupBody inPart(String part, int depth) {
        Matcher blank = BLANK_LINE.matcher(part);
        String headers = blank.find() ? part.substring(0, blank.start()) : "";
        Matcher type = PART_TYPE.matcher(headers);
        if (!type.find()) {
            return NONE;
        }
        String content = part.substring(blank.end());
        return find(type.group(1), BASE_64.matcher(headers).find() ? decoded(content) : content, false, depth + 1);
    }

    private static String decoded(String base64) {
        try {
            return new String(Base64.getMimeDecoder().decode(base64), ISO_8859_1);
        } catch (IllegalArgumentException damaged) {
            return base64;
        }
    }

    private static IsupBody of(String type, byte[] message, boolean cut) {
        String line = type.strip().replaceAll("\\s+", " ");
        return new IsupBody(message, line.substring(0, Math.min(line.length(), LONGEST_TYPE)), cut);
    }

    /** Whether a Content-Type's version, or else its base, names ANSI's ISUP or a kind of ITU's; empty if neither does. */
    static Optional<Boolean> isAnsi(String type) {
        Matcher variant = VARIANT.matcher(type);
        return variant.find() ? Optional.of(variant.group(1) != null) : Optional.empty();
    }
}
