package io.offhook.input.document;

import java.util.Arrays;

/**
 * Writes names and their texts as one JSON object. A name that comes again makes a list, in the place where it first came.
 * Values are written as they come, and only a record with such a name is then put in order.
 */
final class FlatRecord {
    private static final int NONE = -1;

    /** Where one name and its value were written. These are used again for each record. */
    private static final class Value {
        int nameFrom;
        int from;
        boolean isRepeat;
        int nextOfItsName;
    }

    private final JsonText asTheyCame = new JsonText();
    private final JsonText withLists = new JsonText();
    private Value[] values = new Value[0];
    private int count;
    private long number;
    private boolean hasRepeat;
    private boolean hasNewName;

    void start() {
        asTheyCame.clear();
        asTheyCame.add('{');
        number++;
        count = 0;
        hasRepeat = false;
        hasNewName = false;
    }

    /** The caller must add one string to the text that this returns. */
    JsonText add(Name name) {
        if (count == values.length) {
            grow();
        }
        if (count > 0) {
            asTheyCame.add(',');
        }
        Value value = values[count];
        value.nameFrom = asTheyCame.length();
        asTheyCame.add(name.label);
        value.from = asTheyCame.length();
        value.nextOfItsName = NONE;
        value.isRepeat = name.lastObject == number;
        if (value.isRepeat) {
            values[name.lastValue].nextOfItsName = count;
            hasRepeat = true;
        }
        hasNewName |= !name.hasNamedCell;
        name.hasNamedCell = true;
        name.lastObject = number;
        name.lastValue = count++;
        return asTheyCame;
    }

    Records.Found end(long line, String doubt) {
        asTheyCame.add('}');
        if (hasRepeat) {
            gatherLists();
        }
        return new Records.Found(line, hasRepeat ? withLists : asTheyCame, hasNewName, doubt);
    }

    private void gatherLists() {
        byte[] written = asTheyCame.bytes();
        withLists.clear();
        for (int i = 0; i < count; i++) {
            Value value = values[i];
            if (value.isRepeat) {
                continue;
            }
            withLists.add(i == 0 ? '{' : ',');
            if (value.nextOfItsName == NONE) {
                withLists.add(written, value.nameFrom, endOf(i));
                continue;
            }
            withLists.add(written, value.nameFrom, value.from);
            for (int item = i; item != NONE; item = values[item].nextOfItsName) {
                withLists.add(item == i ? '[' : ',');
                withLists.add(written, values[item].from, endOf(item));
            }
            withLists.add(']');
        }
        withLists.add('}');
    }

    /** One comma or brace follows each value. */
    private int endOf(int value) {
        return (value + 1 < count ? values[value + 1].nameFrom : asTheyCame.length()) - 1;
    }

    private void grow() {
        values = Arrays.copyOf(values, Math.max(16, 2 * count));
        for (int i = count; i < values.length; i++) {
            values[i] = new Value();
        }
    }
}
