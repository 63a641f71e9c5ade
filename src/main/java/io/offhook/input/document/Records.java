package io.offhook.input.document;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** The records of a document, one at a time, so that a document of any size needs the memory of one. */
public interface Records {
    /** No record may hold more text than this. */
    int MOST_CHARACTERS = 1 << 20;

    /** Nor more values, each of which costs far more heap than text. */
    int MOST_VALUES = 50_000;

    /**
     * A record as one line of JSON, which the next record overwrites.
     *
     * @param line where it starts
     * @param mayHaveNewName false if each of its names had a value in some earlier record
     * @param doubt why it may be incomplete, or empty
     */
    record Found(long line, JsonText json, boolean mayHaveNewName, String doubt) {
        public String text() {
            return new String(json.bytes(), 0, json.length(), UTF_8);
        }
    }

    /** Null at the end. */
    @Nullable
    Found next() throws IOException;
}
