package io.offhook.input.document;

import static javax.xml.stream.XMLStreamConstants.END_DOCUMENT;
import static javax.xml.stream.XMLStreamConstants.END_ELEMENT;
import static javax.xml.stream.XMLStreamConstants.START_ELEMENT;

import io.offhook.text.PastLimit;
import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** The elements of one name. Their texts and attributes are named by the path to them. */
final class XmlRecords implements Records {
    private final BoundedXml xml;
    private final String element;
    private final Names names = new Names();
    private final FlatRecord record = new FlatRecord();

    /** The text so far of each element that is open, the outermost first. */
    private char[] texts = new char[256];

    private int values;
    private boolean ended;

    XmlRecords(InputStream in, String element) throws IOException {
        this.xml = new BoundedXml(in);
        this.element = element;
    }

    @Override
    public @Nullable Found next() throws IOException {
        while (!ended) {
            int event = xml.skip();
            if (event == START_ELEMENT && xml.name().equalsIgnoreCase(element)) {
                int line = xml.line();
                names.forgetIfMany();
                record.start();
                values = 0;
                readElement(names.of(""), 0, MOST_CHARACTERS);
                return record.end(line, "");
            }
            ended = event == END_DOCUMENT;
        }
        return null;
    }

    /** Returns how much room is left. */
    private int readElement(Name path, int textFrom, int room) throws IOException {
        int attributes = xml.attributes();
        values += 1 + attributes;
        if (values > MOST_VALUES) {
            throw new PastLimit("the record at line " + xml.line() + " has more than " + MOST_VALUES + " values");
        }
        int left = room - path.text.length();
        for (int i = 0; i < attributes; i++) {
            left -= path.text.length() + readAttribute(path, i, textFrom) + 1;
        }
        int textTo = textFrom;
        for (int event = xml.next(); event != END_ELEMENT; event = xml.next()) {
            if (event == START_ELEMENT) {
                left = readElement(names.ofPath(path, xml.name()), textTo, left);
            } else if (BoundedXml.isText(event)) {
                textTo += readText(textTo);
            }
            if (textTo - textFrom > left) {
                throw xml.recordTooLong();
            }
        }
        addUnlessBlank(path, textFrom, textTo);
        return left - (textTo - textFrom);
    }

    /** Returns the length of its value. */
    private int readAttribute(Name path, int index, int at) {
        String value = xml.attributeValue(index);
        reserve(at + value.length());
        value.getChars(0, value.length(), texts, at);
        record.add(names.ofPath(path, xml.attributeName(index))).addString(texts, at, at + value.length());
        return value.length();
    }

    /** Returns its length. */
    private int readText(int at) throws IOException {
        char[] text = xml.readText();
        int length = xml.textLength();
        reserve(at + length);
        System.arraycopy(text, 0, texts, at, length);
        return length;
    }

    private void addUnlessBlank(Name path, int textFrom, int textTo) {
        int from = textFrom;
        int to = textTo;
        while (from < to && isSpace(texts[from])) {
            from++;
        }
        while (from < to && isSpace(texts[to - 1])) {
            to--;
        }
        if (from < to) {
            record.add(path).addString(texts, from, to);
        }
    }

    /** Asks the JDK only about rare letters. */
    private static boolean isSpace(char letter) {
        return letter == ' ' || letter == '\n' || ((letter < ' ' || letter > '~') && Character.isWhitespace(letter));
    }

    private void reserve(int length) {
        if (length > texts.length) {
            texts = Arrays.copyOf(texts, Math.max(length, 2 * texts.length));
        }
    }
}
