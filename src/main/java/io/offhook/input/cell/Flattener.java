package io.offhook.input.cell;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import io.offhook.text.Labels;
import io.offhook.text.SavedText;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.StringJoiner;

/** Reads a JSON object as cells, each named by the path to it. A name that comes again adds a line to its cell. */
public final class Flattener {
    private static final JsonFactory JSON = new JsonFactory();

    private Flattener() {}

    /** The names are folded. Throws an {@link IllegalArgumentException} for anything but an object. */
    public static Map<String, String> cells(String record) {
        Map<String, StringJoiner> lines = new LinkedHashMap<>();
        try (JsonParser json = JSON.createParser(record)) {
            if (json.nextToken() != JsonToken.START_OBJECT) {
                throw new IllegalArgumentException("a record must be a JSON object");
            }
            add(json, "", lines);
        } catch (IOException invalid) {
            throw new IllegalArgumentException("it is not a JSON record", invalid);
        }
        Map<String, String> cells = new LinkedHashMap<>();
        lines.forEach((name, values) -> cells.put(name, values.toString()));
        return cells;
    }

    private static void add(JsonParser json, String path, Map<String, StringJoiner> lines) throws IOException {
        if (json.currentToken() == JsonToken.START_OBJECT) {
            while (json.nextToken() == JsonToken.FIELD_NAME) {
                String name = path + Labels.fold(json.currentName());
                json.nextToken();
                add(json, name, lines);
            }
        } else if (json.currentToken() == JsonToken.START_ARRAY) {
            while (json.nextToken() != JsonToken.END_ARRAY) {
                add(json, path, lines);
            }
        } else {
            lines.computeIfAbsent(path, any -> new StringJoiner("\n"))
                    .add(json.currentToken() == JsonToken.VALUE_NULL ? "" : SavedText.trim(json.getText()));
        }
    }
}
