package io.offhook.input.document;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonStreamContext;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.util.JsonParserDelegate;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.offhook.text.PastLimit;
import java.io.IOException;
import java.io.InputStream;
import org.jspecify.annotations.Nullable;

/** Objects in an array, or one after another, or in a list that a member of the outermost object holds. */
public final class JsonRecords implements Records {
    private static final ObjectMapper JSON =
            new ObjectMapper().enable(DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS);

    private final JsonParser json;
    private final String listName;
    private final BoundedInput input;
    private int tokens;

    /** @param listName empty if the objects at the top are the records */
    public JsonRecords(InputStream in, String listName) throws IOException {
        this.listName = listName;
        String cure = "; if it lists the records, name that list in the mapping's 'records'";
        this.input = new BoundedInput(in, "a record is longer than " + MOST_CHARACTERS + " characters" + cure);
        this.json = new JsonParserDelegate(JSON.createParser(input)) {
            @Override
            public @Nullable JsonToken nextToken() throws IOException {
                if (++tokens > 2 * MOST_VALUES) {
                    throw new PastLimit("a record has more than " + MOST_VALUES + " values" + cure);
                }
                return super.nextToken();
            }
        };
    }

    @Override
    public @Nullable Found next() throws IOException {
        for (JsonToken token = json.nextToken(); token != null; token = json.nextToken()) {
            input.restart();
            tokens = 0;
            if (token == JsonToken.START_OBJECT && isRecord()) {
                return new Found(json.currentTokenLocation().getLineNr(), JSON.readTree(json), "");
            }
            if (token.isScalarValue() && listName.isEmpty()) {
                throw new IOException(
                        "line " + json.currentTokenLocation().getLineNr() + " holds a value that is no record");
            }
        }
        return null;
    }

    private boolean isRecord() {
        JsonStreamContext holder = json.getParsingContext().getParent();
        return listName.isEmpty()
                || listName.equalsIgnoreCase((holder.inArray() ? holder.getParent() : holder).getCurrentName());
    }
}
