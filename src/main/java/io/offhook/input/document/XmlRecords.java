package io.offhook.input.document;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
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

    public XmlRecords(InputStream in, String element) throws IOException {
        XMLInputFactory factory = XMLInputFactory.newDefaultFactory();
        factory.setProperty(XMLInputFactory.SUPPORT_DTD, false);
        factory.setProperty(XMLInputFactory.IS_SUPPORTING_EXTERNAL_ENTITIES, false);
        factory.setProperty("jdk.xml.maxElementDepth", DEEPEST);
        this.element = element;
        // UTF-16 has been undone already, and the fields that are billed by are ASCII.
        try {
            this.xml = factory.createXMLStreamReader(new InputStreamReader(in, UTF_8));
        } catch (XMLStreamException invalid) {
            throw new IOException(invalid.getMessage(), invalid);
        }
    }

    @Override
    public @Nullable Found next() throws IOException {
        try {
            while (xml.hasNext()) {
                if (xml.next() == XMLStreamConstants.START_ELEMENT
                        && xml.getLocalName().equalsIgnoreCase(element)) {
                    Found found =
                            new Found(xml.getLocation().getLineNumber(), JsonNodeFactory.instance.objectNode(), "");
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
        int left = room - path.length();
        for (int i = 0; i < xml.getAttributeCount(); i++) {
            Records.add(fields, below(path, xml.getAttributeLocalName(i)), xml.getAttributeValue(i));
            left -= path.length() + xml.getAttributeValue(i).length() + 1;
        }
        StringBuilder text = new StringBuilder();
        for (int event = xml.next(); event != XMLStreamConstants.END_ELEMENT; event = xml.next()) {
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
