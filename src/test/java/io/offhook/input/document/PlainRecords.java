package io.offhook.input.document;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.io.StringReader;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;

/** Reads documents the slow and obvious way: as Jackson's trees, by the JDK's XML parser and regular expressions. */
final class PlainRecords {
    private static final ObjectMapper JSON =
            new ObjectMapper().enable(DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS);
    private static final Pattern PAIR = Pattern.compile("\\s*([A-Za-z][\\w.:-]*)\\s*=\\s*(.*?)\\s*");

    record Line(long number, String json) {
        static Line of(long number, JsonNode fields) {
            return new Line(number, new String(fields.toString().getBytes(UTF_8), UTF_8));
        }
    }

    private PlainRecords() {}

    static List<Line> ofBlocks(byte[] document) {
        List<Line> records = new ArrayList<>();
        ObjectNode fields = JSON.createObjectNode();
        String[] lines = (new String(document, StandardCharsets.ISO_8859_1) + "\n").split("\n", -1);
        int first = 0;
        for (int i = 0; i < lines.length; i++) {
            String text = decode(lines[i].getBytes(StandardCharsets.ISO_8859_1));
            Matcher pair = PAIR.matcher(text);
            first = fields.isEmpty() ? i + 1 : first;
            if (text.length() < 1000 && pair.matches()) {
                add(fields, pair.group(1), pair.group(2).replaceFirst("^\"(.*)\"$", "$1"));
            } else if (!text.isBlank()) {
                add(fields, "heading", text.strip());
            } else if (!fields.isEmpty()) {
                records.add(Line.of(first, fields));
                fields.removeAll();
            }
        }
        return records;
    }

    private static String decode(byte[] line) {
        String text = new String(line, UTF_8);
        return text.contains("\uFFFD") ? new String(line, Charset.forName("windows-1252")) : text;
    }

    /** Takes the outermost objects for the records. */
    static List<Line> ofJson(byte[] document) throws IOException {
        List<Line> records = new ArrayList<>();
        try (JsonParser json = JSON.createParser(document)) {
            for (JsonToken token = json.nextToken(); token != null; token = json.nextToken()) {
                if (token == JsonToken.START_OBJECT) {
                    records.add(Line.of(json.currentTokenLocation().getLineNr(), JSON.readTree(json)));
                }
            }
        }
        return records;
    }

    static List<Line> ofXml(byte[] document, String element) throws XMLStreamException {
        XMLInputFactory factory = XMLInputFactory.newDefaultFactory();
        factory.setProperty(XMLInputFactory.SUPPORT_DTD, false);
        XMLStreamReader xml = factory.createXMLStreamReader(new StringReader(new String(document, UTF_8)));
        List<Line> records = new ArrayList<>();
        while (xml.hasNext()) {
            if (xml.next() == XMLStreamReader.START_ELEMENT
                    && xml.getLocalName().equalsIgnoreCase(element)) {
                records.add(Line.of(xml.getLocation().getLineNumber(), addElement(xml, "", JSON.createObjectNode())));
            }
        }
        return records;
    }

    private static ObjectNode addElement(XMLStreamReader xml, String path, ObjectNode fields)
            throws XMLStreamException {
        String prefix = path.isEmpty() ? "" : path + ".";
        for (int i = 0; i < xml.getAttributeCount(); i++) {
            add(fields, prefix + xml.getAttributeLocalName(i), xml.getAttributeValue(i));
        }
        StringBuilder text = new StringBuilder();
        while (xml.next() != XMLStreamReader.END_ELEMENT) {
            if (xml.isStartElement()) {
                addElement(xml, prefix + xml.getLocalName(), fields);
            } else if (xml.isCharacters()) {
                text.append(xml.getText());
            }
        }
        if (!text.toString().isBlank()) {
            add(fields, path, text.toString().strip());
        }
        return fields;
    }

    private static void add(ObjectNode fields, String name, String value) {
        JsonNode earlier = fields.get(name);
        if (earlier == null) {
            fields.put(name, value);
        } else if (earlier instanceof ArrayNode list) {
            list.add(value);
        } else {
            fields.putArray(name).add(earlier).add(value);
        }
    }
}
