package io.offhook.input.document;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static javax.xml.stream.XMLStreamConstants.CDATA;
import static javax.xml.stream.XMLStreamConstants.CHARACTERS;
import static javax.xml.stream.XMLStreamConstants.END_ELEMENT;
import static javax.xml.stream.XMLStreamConstants.START_ELEMENT;

import com.fasterxml.aalto.UncheckedStreamException;
import com.fasterxml.aalto.stax.InputFactoryImpl;
import io.offhook.text.PastLimit;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import javax.xml.stream.XMLStreamException;
import org.codehaus.stax2.XMLStreamReader2;

/**
 * Aalto's parser, with the limits that it lacks. It has no code to read a DTD: it skips one, and refuses every entity
 * but XML's own five.
 */
final class BoundedXml {
    private static final int DEEPEST = 64;
    private static final int LONGEST_NAME = 1000;
    private static final int MOST_ATTRIBUTES = 10_000;
    private static final long NOWHERE = -1;
    private static final int LONGEST_MESSAGE = 200;
    private static final String STRAY_AMPERSAND = "an & starts no entity, and should be written &amp;";

    private final Ampersands ampersands;
    private final BoundedInput input;
    private final XMLStreamReader2 xml;
    private int depth;
    private String name = "";
    private int attributes;
    private boolean holdingText;

    /** Where the text starts that the parser is skipping, which may have any length. */
    private long skippedTextOffset = NOWHERE;

    BoundedXml(InputStream in) throws IOException {
        ampersands = new Ampersands(in);
        input = new BoundedInput(ampersands, this::refuseOverrun);
        try {
            // A factory keeps its documents' names, so each has its own. Given bytes, Aalto would refuse a file for
            // one that is not UTF-8. But UTF-16 has been undone already, and the fields that are billed by are ASCII.
            xml = (XMLStreamReader2)
                    new InputFactoryImpl().createXMLStreamReader(XmlProlog.mend(new InputStreamReader(input, UTF_8)));
        } catch (XMLStreamException invalid) {
            throw explain(invalid, 1);
        }
    }

    static boolean isText(int event) {
        return event == CHARACTERS || event == CDATA;
    }

    /** Moves to the next event, and gives its type. */
    int next() throws IOException {
        input.restart();
        int event;
        try {
            event = xml.next();
        } catch (XMLStreamException invalid) {
            throw explain(invalid, line());
        }
        if (event == START_ELEMENT) {
            depth++;
            name = xml.getLocalName();
            attributes = xml.getAttributeCount();
            checkElement();
        } else if (event == END_ELEMENT) {
            depth--;
        }
        return event;
    }

    /** As {@link #next}, for a caller that has not asked for the text of this event. */
    int skip() throws IOException {
        skippedTextOffset = xml.getEventType() == CHARACTERS ? offset() : NOWHERE;
        return next();
    }

    /** Of the element that started last, as the attributes are. */
    String name() {
        return name;
    }

    int attributes() {
        return attributes;
    }

    String attributeName(int index) {
        return xml.getAttributeLocalName(index);
    }

    String attributeValue(int index) {
        return xml.getAttributeValue(index);
    }

    /** Reads the text of this event into the parser's own array, from its start to {@link #textLength}. */
    char[] readText() throws IOException {
        holdingText = true;
        try {
            return xml.getTextCharacters();
        } catch (UncheckedStreamException invalid) {
            throw explain((XMLStreamException) requireNonNull(invalid.getCause()), line());
        } finally {
            holdingText = false;
        }
    }

    int textLength() {
        return xml.getTextLength();
    }

    /** The line that the parser has reached, which for an element is where its tag ends. */
    int line() {
        return xml.getLocationInfo().getCurrentLocation().getLineNumber();
    }

    IOException recordTooLong() {
        return problem("a record is longer than " + Records.MOST_CHARACTERS + " characters");
    }

    private long offset() {
        return xml.getLocationInfo().getStartingCharOffset();
    }

    private void checkElement() throws IOException {
        if (depth > DEEPEST) {
            throw problem("elements are nested more than " + DEEPEST + " deep");
        }
        if (attributes > MOST_ATTRIBUTES) {
            throw problem("an element has more than " + MOST_ATTRIBUTES + " attributes");
        }
        int longest = name.length();
        for (int i = attributes - 1; i >= 0; i--) {
            longest = Math.max(longest, attributeName(i).length());
        }
        if (longest > LONGEST_NAME) {
            throw problem("a name is longer than " + LONGEST_NAME + " characters");
        }
    }

    private void refuseOverrun() throws IOException {
        boolean inText = holdingText
                ? xml.getEventType() == CHARACTERS
                : skippedTextOffset != NOWHERE && skippedTextOffset == offset();
        String longToken = "a comment, tag or CDATA section is longer than " + Records.MOST_CHARACTERS + " characters";
        if (ampersands.isOpen()) {
            throw problem(inText ? STRAY_AMPERSAND : STRAY_AMPERSAND + ", or " + longToken);
        } else if (!inText) {
            throw new PastLimit(longToken);
        } else if (holdingText) {
            throw recordTooLong();
        }
    }

    private IOException problem(String what) {
        return new IOException("line " + line() + ": " + what);
    }

    /** Aalto wraps what the stream throws, and adds the place to its own messages as a second line. */
    private IOException explain(XMLStreamException invalid, int line) {
        if (invalid.getCause() instanceof IOException unreadable) {
            return unreadable;
        }
        String message = ampersands.endedOpen()
                ? "the document is cut short, or " + STRAY_AMPERSAND
                : String.valueOf(invalid.getMessage())
                        .split("\\R", 2)[0]
                        .replaceFirst(
                                "General entity reference \\((.*)\\) encountered.*",
                                "the entity $1 is not one of XML's own five");
        return new IOException(
                "line " + line + ": " + message.substring(0, Math.min(message.length(), LONGEST_MESSAGE)), invalid);
    }
}
