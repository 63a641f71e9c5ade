package io.offhook.input.cell;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParseException;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.async.ByteArrayFeeder;
import io.offhook.text.Labels;
import io.offhook.text.SavedText;
import java.io.IOException;
import java.util.HashMap;
import java.util.Map;

/** Reads a line of Offhook's own JSON Lines with Jackson. Each column comes at most once, and only {@code features} may be a list. */
final class OwnMembers {
    private static final String LISTED = "features";
    private static final int DEEPEST_NESTING = 16;
    private static final JsonFactory JSON = JsonFactory.builder()
            .streamReadConstraints(StreamReadConstraints.builder()
                    .maxNestingDepth(DEEPEST_NESTING)
                    .build())
            .disable(JsonFactory.Feature.INTERN_FIELD_NAMES)
            .build();

    private OwnMembers() {}

    /**
     * The values by their folded names. Throws an {@link IllegalArgumentException} that says what is wrong.
     *
     * @param to the offset behind the line feed
     * @param columns the names that are read, by their folded form
     */
    static Map<String, String> read(byte[] bytes, int from, int to, Map<String, String> columns) {
        try {
            return parse(bytes, from, to, columns);
        } catch (IllegalArgumentException invalid) {
            // It may be sound, but saved in Windows-1252.
            byte[] utf8 =
                    SavedText.narrow(bytes, from, to).replace("\uFEFF", "").getBytes(UTF_8);
            return parse(utf8, 0, utf8.length, columns);
        }
    }

    private static Map<String, String> parse(byte[] bytes, int from, int to, Map<String, String> columns) {
        try (JsonParser json = JSON.createNonBlockingByteArrayParser()) {
            ((ByteArrayFeeder) json.getNonBlockingInputFeeder()).feedInput(bytes, from, to);
            return readObject(json, columns);
        } catch (IOException invalid) {
            String cause =
                    invalid instanceof JsonProcessingException json ? json.getOriginalMessage() : invalid.toString();
            throw new IllegalArgumentException(
                    "not a JSON record: " + Labels.printable(cause.split("[(:]", 2)[0].strip()), invalid);
        }
    }

    private static Map<String, String> readObject(JsonParser json, Map<String, String> columns) throws IOException {
        if (json.nextToken() != JsonToken.START_OBJECT) {
            throw new JsonParseException("each line must hold one object");
        }
        Map<String, String> values = new HashMap<>();
        while (next(json) != JsonToken.END_OBJECT) {
            String name = Labels.fold(json.currentName());
            String column = columns.get(name);
            JsonToken token = next(json);
            if (values.containsKey(name)) {
                throw new JsonParseException(column + " appears twice");
            } else if (token.isStructStart() && column != null && !name.equals(LISTED)) {
                throw new JsonParseException(column + " must be text or a number");
            }
            String value = token.isStructStart() ? listed(json) : token == JsonToken.VALUE_NULL ? "" : json.getText();
            if (column != null) {
                boolean isAscii = value.chars().allMatch(letter -> letter <= '~');
                values.put(name, isAscii ? value.trim() : SavedText.trim(value));
            }
        }
        if (json.nextToken() != JsonToken.NOT_AVAILABLE) {
            throw new JsonParseException("more follows the object on its line");
        }
        return values;
    }

    private static String listed(JsonParser json) throws IOException {
        StringBuilder listed = new StringBuilder();
        for (int depth = 1; depth > 0; ) {
            JsonToken token = next(json);
            depth += token.isStructStart() ? 1 : token.isStructEnd() ? -1 : 0;
            listed.append(token.isScalarValue() ? json.getText() : "").append(' ');
        }
        return listed.toString();
    }

    private static JsonToken next(JsonParser json) throws IOException {
        JsonToken token = json.nextToken();
        if (token == null || token == JsonToken.NOT_AVAILABLE) {
            throw new JsonParseException("the line ends before the object does");
        }
        return token;
    }
}
