package io.offhook.input.document;

import io.offhook.text.SavedText;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** One line of a block, split in place: {@code name = value}, a heading, or blank. */
final class BlockLine {
    /** Any line that is no pair, such as the time at a block's head, goes under this name. */
    private static final String HEADING = "heading";

    private static final int LONGEST_PAIR = 999;
    private static final Pattern LINE_BREAK = Pattern.compile("[\\r\\u0085\\u2028\\u2029]");
    private static final boolean[] STARTS_NAME = bytesMatching("[A-Za-z]");
    private static final boolean[] IN_NAME = bytesMatching("[\\w.:-]");
    private static final boolean[] SPACE = bytesMatching("\\s");

    private byte[] bytes = new byte[0];
    private int nameFrom;
    private int nameTo;
    private int nameHash;
    private int valueFrom;
    private int valueTo;
    private int characters;
    private boolean pair;

    /** The value, where its bytes cannot be copied as they are. */
    private @Nullable String decoded;

    private static boolean[] bytesMatching(String regex) {
        Pattern pattern = Pattern.compile(regex);
        boolean[] table = new boolean[256];
        for (char letter = 0; letter < table.length; letter++) {
            table[letter] = pattern.matcher(String.valueOf(letter)).matches();
        }
        return table;
    }

    void split(byte[] line, int from, int to) {
        bytes = line;
        int start = afterSpaces(from, to);
        int end = to;
        while (end > start && SPACE[line[end - 1] & 0xFF]) {
            end--;
        }
        pair = findPair(start, end);
        if (pair) {
            decodeValue(to - from);
            pair = characters <= LONGEST_PAIR
                    && (decoded == null || !LINE_BREAK.matcher(decoded).find());
        }
        if (!pair) {
            valueFrom = start;
            valueTo = end;
            decodeValue(to - from);
            decoded = decoded == null ? null : decoded.strip();
        }
    }

    private boolean findPair(int from, int to) {
        byte[] line = bytes;
        int at = from;
        int hash = 0;
        for (; at < to && IN_NAME[line[at] & 0xFF]; at++) {
            hash = 31 * hash + line[at];
        }
        int equals = afterSpaces(at, to);
        if (equals == to || line[equals] != '=' || !STARTS_NAME[line[from] & 0xFF]) {
            return false;
        }
        nameFrom = from;
        nameTo = at;
        nameHash = hash;
        int value = afterSpaces(equals + 1, to);
        int quotes = to - value >= 2 && line[value] == '"' && line[to - 1] == '"' ? 1 : 0;
        valueFrom = value + quotes;
        valueTo = to - quotes;
        return true;
    }

    /** All of the line that lies outside the value is ASCII. */
    private void decodeValue(int lineBytes) {
        decoded = JsonText.isPlain(bytes, valueFrom, valueTo) ? null : SavedText.narrow(bytes, valueFrom, valueTo);
        characters = decoded == null ? lineBytes : lineBytes - (valueTo - valueFrom) + decoded.length();
    }

    private int afterSpaces(int from, int to) {
        int at = from;
        while (at < to && SPACE[bytes[at] & 0xFF]) {
            at++;
        }
        return at;
    }

    boolean isPair() {
        return pair;
    }

    boolean isBlank() {
        return !pair && (decoded == null ? valueFrom == valueTo : decoded.isEmpty());
    }

    int characters() {
        return characters;
    }

    void addTo(FlatRecord record, Names names) {
        JsonText json = record.add(pair ? names.of(bytes, nameFrom, nameTo, nameHash) : names.of(HEADING));
        if (decoded == null) {
            json.addString(bytes, valueFrom, valueTo);
        } else {
            json.addString(decoded);
        }
    }
}
