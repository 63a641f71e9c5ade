package io.offhook.input.document;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** The records of a document, one at a time, so that a document of any size needs the memory of one. */
public interface Records {
    /** No record may hold more text than this. */
    int MOST_CHARACTERS = 1 << 20;

    /** Nor more values, each of which costs far more heap than text. */
    int MOST_VALUES = 50_000;

    /**
     * @param line where it starts
     * @param doubt why it may be incomplete, or empty
     */
    record Found(long line, ObjectNode fields, String doubt) {}

    /** Null at the end. */
    @Nullable
    Found next() throws IOException;

    /** A name that comes again makes a list. */
    static void add(ObjectNode fields, String name, String value) {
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
