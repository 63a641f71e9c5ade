package io.offhook.input.document;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Comparator.comparingInt;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonStreamContext;
import com.fasterxml.jackson.core.JsonToken;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import javax.xml.stream.XMLStreamConstants;

/** Guesses which part of an unknown document is a record, from where its values lie and which parts repeat. */
public final class Outline {
    /** For each path, how many values lie under it. */
    private final Map<List<String>, Integer> values = new LinkedHashMap<>();

    /** The paths of the parts that have parts or attributes of their own, and whether they come several to a parent. */
    private final Map<List<String>, Boolean> repeats = new LinkedHashMap<>();

    private Outline() {}

    /** The name of the element that is a record. The sample may be cut anywhere. */
    public static String recordsOfXml(String sample) {
        Outline outline = new Outline();
        List<String> path = new ArrayList<>();
        Deque<Set<String>> siblings = new ArrayDeque<>(List.of(new HashSet<>()));
        Set<List<String>> repeated = new HashSet<>();
        try {
            BoundedXml xml = new BoundedXml(new ByteArrayInputStream(sample.getBytes(UTF_8)));
            for (int event = xml.next(); event != XMLStreamConstants.END_DOCUMENT; event = xml.next()) {
                if (event == XMLStreamConstants.START_ELEMENT) {
                    outline.repeats.putIfAbsent(List.copyOf(path), false);
                    path.add(xml.name());
                    if (!siblings.element().add(xml.name())) {
                        repeated.add(List.copyOf(path));
                    }
                    siblings.push(new HashSet<>());
                    if (xml.attributes() > 0) {
                        outline.repeats.putIfAbsent(List.copyOf(path), false);
                        outline.count(path, xml.attributes());
                    }
                } else if (event == XMLStreamConstants.END_ELEMENT) {
                    path.remove(path.size() - 1);
                    siblings.pop();
                } else if (BoundedXml.isText(event) && !new String(xml.readText(), 0, xml.textLength()).isBlank()) {
                    outline.count(path, 1);
                }
            }
        } catch (IOException cut) {
            // What came before the cut is enough to go by.
        }
        outline.repeats.replaceAll((part, unknown) -> repeated.contains(part));
        return outline.records();
    }

    /** The name of the member that lists the records, or empty if the objects at the top are they. */
    public static String recordsOfJson(String sample) {
        Outline outline = new Outline();
        int objectsAtTop = 0;
        try (JsonParser json = new JsonFactory().createParser(sample)) {
            for (JsonToken token = json.nextToken(); token != null; token = json.nextToken()) {
                if (token == JsonToken.START_OBJECT) {
                    JsonStreamContext holder = json.getParsingContext().getParent();
                    outline.repeats.put(path(holder), holder.inArray());
                    objectsAtTop += path(holder).isEmpty() ? 1 : 0;
                } else if (token.isScalarValue()) {
                    outline.count(path(json.getParsingContext()), 1);
                }
            }
        } catch (IOException cut) {
            // What came before the cut is enough to go by.
        }
        return objectsAtTop > 1 ? "" : outline.records();
    }

    private static List<String> path(JsonStreamContext context) {
        List<String> path = new ArrayList<>();
        for (JsonStreamContext at = context; at != null; at = at.getParent()) {
            if (at.inObject()) {
                path.add(0, at.getCurrentName());
            }
        }
        return path;
    }

    private void count(List<String> path, int more) {
        for (int depth = 0; depth <= path.size(); depth++) {
            values.merge(List.copyOf(path.subList(0, depth)), more, Integer::sum);
        }
    }

    /** The outermost part that repeats and holds most values. With only one record, it is the innermost that holds nearly all. */
    private String records() {
        int all = values.getOrDefault(List.of(), 0);
        return repeats.keySet().stream()
                .filter(path -> repeats.getOrDefault(path, false) && 3 * values.getOrDefault(path, 0) > 2 * all)
                .min(comparingInt(List::size))
                .or(() -> repeats.keySet().stream()
                        .filter(path -> 10 * values.getOrDefault(path, 0) > 9 * all)
                        .max(comparingInt(List::size)))
                .filter(path -> !path.isEmpty())
                .map(path -> path.get(path.size() - 1))
                .orElse("");
    }
}
