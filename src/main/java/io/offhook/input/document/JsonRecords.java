package io.offhook.input.document;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonStreamContext;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.offhook.text.PastLimit;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.util.List;
import java.util.Map;
import org.apache.commons.io.input.CircularInputStream;
import org.jspecify.annotations.Nullable;

/**
 * Objects in an array, or one after another, or in a list that a member of the outermost object holds. Each is written as
 * Jackson would write its tree: numbers lose their trailing zeros, and a member that comes again replaces the earlier.
 */
final class JsonRecords implements Records {
    private static final ObjectMapper JSON =
            new ObjectMapper().enable(DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS);
    private static final String CURE = "; if it lists the records, name that list in the mapping's 'records'";

    private final JsonParser json;
    private final String listName;
    private final BoundedInput input;
    private final Names names = new Names();
    private final JsonText record = new JsonText();
    private int tokens;
    private long objects;
    private boolean hasRepeat;
    private boolean hasNewName;

    /**
     * @param listName empty if the objects at the top are the records
     * @param linesBefore how many lines of the document have been read already
     */
    JsonRecords(InputStream in, String listName, long linesBefore) throws IOException {
        this.listName = listName;
        this.input = new BoundedInput(in, () -> {
            throw new PastLimit("a record is longer than " + MOST_CHARACTERS + " characters" + CURE);
        });
        // Jackson puts its own count of lines in its messages.
        InputStream skipped = new CircularInputStream(new byte[] {'\n'}, linesBefore);
        this.json = JSON.createParser(linesBefore == 0 ? input : new SequenceInputStream(skipped, input));
    }

    /** The names of an object's own members, as they are written. */
    static List<String> members(String record) throws IOException {
        return JSON.readTree(record).properties().stream()
                .map(Map.Entry::getKey)
                .toList();
    }

    @Override
    public @Nullable Found next() throws IOException {
        for (JsonToken token = advance(); token != null; token = advance()) {
            input.restart();
            tokens = 0;
            if (token == JsonToken.START_OBJECT && isRecord()) {
                return readRecord();
            }
            if (token.isScalarValue() && listName.isEmpty()) {
                throw new IOException("line " + line() + " holds a value that is no record");
            }
        }
        return null;
    }

    private @Nullable JsonToken advance() throws IOException {
        if (++tokens > 2 * MOST_VALUES) {
            throw new PastLimit("a record has more than " + MOST_VALUES + " values" + CURE);
        }
        return json.nextToken();
    }

    private int line() {
        return json.currentTokenLocation().getLineNr();
    }

    private boolean isRecord() {
        JsonStreamContext holder = json.getParsingContext().getParent();
        return listName.isEmpty()
                || listName.equalsIgnoreCase((holder.inArray() ? holder.getParent() : holder).getCurrentName());
    }

    private Found readRecord() throws IOException {
        int line = line();
        names.forgetIfMany();
        record.clear();
        hasRepeat = false;
        hasNewName = false;
        copyObject(names.of(""));
        if (hasRepeat) {
            JsonNode withoutRepeats = JSON.readTree(record.bytes(), 0, record.length());
            record.clear();
            record.add(withoutRepeats.toString());
            // Some names may have stood only in what was replaced, and must count as new when they come again.
            names.forget();
        }
        return new Found(line, record, hasNewName, "");
    }

    private void copyObject(Name outer) throws IOException {
        long object = ++objects;
        record.add('{');
        for (boolean first = true; advance() == JsonToken.FIELD_NAME; first = false) {
            Name name = names.ofMember(outer, json.currentName());
            hasRepeat |= name.lastObject == object;
            name.lastObject = object;
            if (!first) {
                record.add(',');
            }
            record.add(name.label);
            advance();
            copyValue(name);
        }
        record.add('}');
    }

    private void copyArray(Name name) throws IOException {
        record.add('[');
        for (boolean first = true; advance() != JsonToken.END_ARRAY; first = false) {
            if (!first) {
                record.add(',');
            }
            copyValue(name);
        }
        record.add(']');
    }

    private void copyValue(Name name) throws IOException {
        switch (json.currentToken()) {
            case START_OBJECT -> copyObject(name);
            case START_ARRAY -> copyArray(name);
            default -> {
                hasNewName |= !name.hasNamedCell;
                name.hasNamedCell = true;
                copyScalar();
            }
        }
    }

    private void copyScalar() throws IOException {
        char[] text = json.getTextCharacters();
        int from = json.getTextOffset();
        int to = from + json.getTextLength();
        if (json.currentToken() == JsonToken.VALUE_STRING) {
            record.addString(text, from, to);
        } else if (json.currentToken().isNumeric() && !isShortestForm(text, from, to)) {
            record.add(JSON.<JsonNode>readTree(json).asText());
        } else {
            for (int at = from; at < to; at++) {
                record.add(text[at]);
            }
        }
    }

    /** Whether Jackson would surely write this number as it stands. */
    private boolean isShortestForm(char[] number, int from, int to) {
        if (json.currentToken() == JsonToken.VALUE_NUMBER_INT) {
            return number[from] != '-';
        }
        int at = from;
        while (at < to && number[at] != 'e' && number[at] != 'E') {
            at++;
        }
        return at == to && number[from] > '0' && number[to - 1] != '0';
    }
}
