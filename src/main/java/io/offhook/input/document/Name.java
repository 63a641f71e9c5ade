package io.offhook.input.document;

import java.util.HashMap;
import java.util.Map;

/** A name that records give to a value. It is escaped once, and notes where it last stood, so a repeat needs no search. */
final class Name {
    final String text;

    /** As it stands before a value: in quotes, with its colon. */
    final JsonText label;

    /** The names that have been met inside it, by their own part of the path. */
    final Map<String, Name> inside = new HashMap<>();

    /** The number of the last JSON object that it was written in. They count from one. */
    long lastObject;

    /** The number of its last value among that object's. */
    int lastValue;

    /** Whether it has ever named a value with no parts, which is what a mapping reads. */
    boolean hasNamedCell;

    Name(String text) {
        this.text = text;
        this.label = new JsonText(new byte[text.length() + "\"\":".length()]);
        label.addString(text);
        label.add(':');
    }
}
