package io.offhook.input.document;

import java.io.IOException;
import java.io.PushbackReader;
import java.io.Reader;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Rewrites the start of a document where Aalto would misread it. Aalto does not count the line breaks in an XML
 * declaration, and it takes an apostrophe in a DTD's comment for a quote that never closes.
 */
final class XmlProlog {
    private static final int CHARACTERS_OF_A_HEAD = 4096;
    private static final Pattern DECLARATION = Pattern.compile("<\\?xml\\s[^>]*>");
    private static final Pattern UP_TO_DTD =
            Pattern.compile("(?s)(?>\\s++|<\\?.*?\\?>|<!--.*?-->)*+<!DOCTYPE[^\\[>]*+\\[");

    private XmlProlog() {}

    /** The same document on the same lines, with nothing but line breaks in its DTD. */
    static Reader mend(Reader document) throws IOException {
        StringBuilder head = new StringBuilder();
        boolean more = true;
        while (more && head.length() < CHARACTERS_OF_A_HEAD) {
            more = readMore(document, head);
        }
        Matcher dtd = UP_TO_DTD.matcher(head);
        if (dtd.lookingAt()) {
            int end = dtd.end();
            while ((end < head.length() || readMore(document, head)) && head.charAt(end) != ']') {
                end++;
            }
            head.replace(dtd.end(), end, lineBreaks(head.substring(dtd.end(), end)));
        }
        Matcher declaration = DECLARATION.matcher(head);
        if (declaration.lookingAt()) {
            String text = declaration.group();
            head.replace(0, text.length(), text.replaceAll("[\\r\\n]", " ") + lineBreaks(text));
        }
        PushbackReader mended = new PushbackReader(document, head.length() + 1);
        mended.unread(head.toString().toCharArray());
        return mended;
    }

    private static boolean readMore(Reader document, StringBuilder head) throws IOException {
        char[] more = new char[CHARACTERS_OF_A_HEAD];
        int count = document.read(more);
        head.append(more, 0, Math.max(0, count));
        return count >= 0;
    }

    private static String lineBreaks(String text) {
        return "\n".repeat((int) (text + " ").lines().count() - 1) + " ";
    }
}
