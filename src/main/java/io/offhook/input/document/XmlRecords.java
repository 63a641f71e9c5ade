package io.offhook.input.document;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.offhook.text.PastLimit;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.util.MissingResourceException;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLStreamConstants;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;
import org.jspecify.annotations.Nullable;

/** The elements of one name. Their texts and attributes are named by the path to them. No entity or DTD is ever read. */
public final class XmlRecords implements Records {
    private static final int DEEPEST = 64;

    private final XMLStreamReader xml;
    private final String element;
    private final BoundedInput input;
    private int values;

    public XmlRecords(InputStream in, String element) throws IOException {
        this.element = element;
        this.input = new BoundedInput(
                in, "a comment, tag or CDATA section is longer than " + MOST_CHARACTERS + " characters");
        try {
            this.xml = parser(input);
        } catch (XMLStreamException invalid) {
            throw new IOException(invalid.getMessage(), invalid);
        }
    }

    static XMLStreamReader parser(InputStream in) throws XMLStreamException {
        XMLInputFactory factory = XMLInputFactory.newDefaultFactory();
        factory.setProperty(XMLInputFactory.SUPPORT_DTD, false);
        factory.setProperty(XMLInputFactory.IS_SUPPORTING_EXTERNAL_ENTITIES, false);
        factory.setProperty("jdk.xml.maxElementDepth", DEEPEST);
        // The defaults differ from one Java to the next. Since 24 they count every &lt; in a file, which cannot grow
        // without a DTD. Zero means no limit.
        factory.setProperty("jdk.xml.maxGeneralEntitySizeLimit", 0);
        factory.setProperty("jdk.xml.totalEntitySizeLimit", 0);
        factory.setProperty("jdk.xml.elementAttributeLimit", 10_000);
        // UTF-16 has been undone already, and the fields that are billed by are ASCII.
        return factory.createXMLStreamReader(new InputStreamReader(in, UTF_8));
    }

    private int advance() throws XMLStreamException {
        input.restart();
        return xml.next();
    }

    @Override
    public @Nullable Found next() throws IOException {
        try {
            while (xml.hasNext()) {
                if (advance() == XMLStreamConstants.START_ELEMENT
                        && xml.getLocalName().equalsIgnoreCase(element)) {
                    Found found =
                            new Found(xml.getLocation().getLineNumber(), JsonNodeFactory.instance.objectNode(), "");
                    values = 0;
                    read("", found.fields(), MOST_CHARACTERS);
                    return found;
                }
            }
            return null;
        } catch (XMLStreamException | MissingResourceException invalid) {
            throw new IOException(invalid.getMessage(), invalid);
        }
    }

    /** Returns how much room is left. */
    private int read(String path, ObjectNode fields, int room) throws XMLStreamException {
        values += 1 + xml.getAttributeCount();
        if (values > MOST_VALUES) {
            throw new PastLimit("the record at line " + xml.getLocation().getLineNumber() + " has more than "
                    + MOST_VALUES + " values");
        }
        int left = room - path.length();
        for (int i = 0; i < xml.getAttributeCount(); i++) {
            Records.add(fields, below(path, xml.getAttributeLocalName(i)), xml.getAttributeValue(i));
            left -= path.length() + xml.getAttributeValue(i).length() + 1;
        }
        StringBuilder text = new StringBuilder();
        for (int event = advance(); event != XMLStreamConstants.END_ELEMENT; event = advance()) {
            if (event == XMLStreamConstants.START_ELEMENT) {
                left = read(below(path, xml.getLocalName()), fields, left);
            } else if (event == XMLStreamConstants.CHARACTERS || event == XMLStreamConstants.CDATA) {
                text.append(xml.getText());
            }
            if (text.length() > left) {
                throw new XMLStreamException(
                        "a record is longer than " + MOST_CHARACTERS + " characters", xml.getLocation());
            }
        }
        if (!text.toString().isBlank()) {
            Records.add(fields, path, text.toString().strip());
        }
        return left - text.length();
    }

    private static String below(String path, String name) {
        return path.isEmpty() ? name : path + "." + name;
    }
}
