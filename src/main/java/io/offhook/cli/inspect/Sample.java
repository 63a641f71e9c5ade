package io.offhook.cli.inspect;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Comparator.comparingInt;

import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.offhook.input.document.DocumentReader;
import io.offhook.input.document.Outline;
import io.offhook.input.document.Records;
import io.offhook.input.mapped.Mapping;
import io.offhook.text.Delimited;
import io.offhook.text.PastLimit;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * The first records of a file that no mapping fits, as a table.
 *
 * @param shape the lines of a mapping that say how the file is written
 */
record Sample(List<String> shape, List<String> names, List<List<String>> rows) {
    private static final int MOST_ROWS = 200;
    private static final int FEWEST_COLUMNS = 3;
    private static final ObjectMapper JSON =
            new ObjectMapper().enable(DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS);

    /** Empty if the text holds nothing like records. */
    static Optional<Sample> of(Mapping.Kind kind, String text) {
        return (kind == Mapping.Kind.DELIMITED ? delimited(text) : Optional.of(document(kind, text)))
                .filter(sample -> sample.names.size() >= FEWEST_COLUMNS);
    }

    private static Optional<Sample> delimited(String text) {
        List<String> lines =
                text.lines().filter(line -> !line.isBlank()).limit(MOST_ROWS).toList();
        char delimiter = Delimited.DELIMITERS.stream()
                .max(comparingInt(each -> width(lines, each)))
                .orElseThrow();
        int width = width(lines, delimiter);
        List<List<String>> all = lines.stream()
                .map(line -> Delimited.splitLeniently(line, delimiter))
                .filter(cells -> cells.size() == width)
                .toList();
        return all.stream().findFirst().map(first -> {
            boolean headed = first.stream().noneMatch(MappingDraft.TIME.or(MappingDraft.NUMBER));
            return new Sample(
                    List.of(
                            "delimiter: " + (delimiter == '\t' ? "tab" : "'" + delimiter + "'"),
                            "header: " + (headed ? "yes" : "no") + "  # GUESS"),
                    headed
                            ? first
                            : IntStream.rangeClosed(1, width)
                                    .mapToObj(Integer::toString)
                                    .toList(),
                    all.subList(headed ? 1 : 0, all.size()));
        });
    }

    private static int width(List<String> lines, char delimiter) {
        return lines.stream()
                .mapToInt(line -> Delimited.splitLeniently(line, delimiter).size())
                .sorted()
                .skip(lines.size() / 2)
                .findFirst()
                .orElse(0);
    }

    private static Sample document(Mapping.Kind kind, String text) {
        String element = switch (kind) {
            case XML -> Outline.recordsOfXml(text);
            case JSON -> Outline.recordsOfJson(text);
            default -> "";
        };
        List<Map<String, String>> records = new ArrayList<>();
        try {
            Records reader = DocumentReader.open(kind, new ByteArrayInputStream(text.getBytes(UTF_8)), element);
            for (Records.Found found = reader.next();
                    found != null && records.size() < MOST_ROWS;
                    found = reader.next()) {
                Map<String, String> cells = new LinkedHashMap<>();
                flatten("", JSON.readTree(found.text()), cells);
                records.add(cells);
            }
        } catch (IOException | PastLimit cut) {
            // A sample ends anywhere, and the records before its end will do.
        }
        List<String> names = records.stream()
                .flatMap(cells -> cells.keySet().stream())
                .distinct()
                .toList();
        return new Sample(
                element.isEmpty()
                        ? List.of("kind: " + kind)
                        : List.of("kind: " + kind, "records: " + MappingDraft.quote(element) + "  # GUESS"),
                names,
                records.stream()
                        .map(cells -> names.stream()
                                .map(name -> cells.getOrDefault(name, ""))
                                .toList())
                        .toList());
    }

    /** Lists are left out, since a column must have one value. */
    private static void flatten(String path, JsonNode node, Map<String, String> cells) {
        node.properties()
                .forEach(member -> flatten(
                        path.isEmpty() ? member.getKey() : path + "." + member.getKey(), member.getValue(), cells));
        if (node.isValueNode() && !node.isNull() && !path.isEmpty()) {
            cells.put(path, node.asText());
        }
    }
}
