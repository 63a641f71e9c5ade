package io.offhook.input.plan;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Sorts ASCII into the kinds that a regular expression can tell apart. To {@code ^IN-(\d+)}, all digits are one kind, and all
 * letters but I and N another. It is always safe to make too many kinds, so whatever is not plain gets a kind to itself.
 */
final class CharacterKinds {
    private static final int ASCII = 128;

    /** A count, a set of characters, an anchor, or one character, which may be syntax for all that it matters. */
    private static final Pattern PART = Pattern.compile("(?s)\\G(?:\\{\\d+(?:,\\d*)?}"
            + "|(?<set>\\[(?:\\^|(?!\\^))(?:[^\\[\\]\\\\]|\\\\[^Qc])++]|\\\\[dDwWsShHvVtnrf]|\\\\[pP]\\{\\w+})"
            + "|\\\\[AzZbB](?!\\{)"
            + "|(?:\\\\(?![A-Za-z0-9])|(?![\\\\\\[]))(?<one>.))");

    /** These flags change what a set means. */
    private static final Pattern ODD_FLAGS = Pattern.compile("\\(\\?[A-Za-z-]*[xUuc]");

    /** What dots, anchors and word boundaries go by. */
    private static final List<String> ALWAYS = List.of("\\n", "\\r", "\\w");

    private CharacterKinds() {}

    /** For each byte, a number for its kind. Bytes that are not ASCII have a kind that no other has. */
    static byte[] of(String pattern) {
        BitSet named = new BitSet();
        List<String> sets = new ArrayList<>(ALWAYS);
        int understood = 0;
        for (Matcher part = PART.matcher(pattern); part.find(); understood = part.end()) {
            if (part.group("set") != null) {
                sets.add(part.group("set"));
            } else if (part.group("one") != null) {
                named.set(Character.toLowerCase(part.group("one").charAt(0)));
                named.set(Character.toUpperCase(part.group("one").charAt(0)));
            }
        }
        if (understood < pattern.length() || ODD_FLAGS.matcher(pattern).find()) {
            named.set(0, ASCII);
            sets.clear();
        }
        return kinds(named, sets);
    }

    private static byte[] kinds(BitSet named, List<String> sets) {
        List<Pattern> tests = new ArrayList<>();
        for (String set : sets) {
            tests.add(Pattern.compile(set));
            tests.add(Pattern.compile(set, Pattern.CASE_INSENSITIVE));
        }
        byte[] kinds = new byte[2 * ASCII];
        Arrays.fill(kinds, (byte) -1);
        List<BitSet> traitsSoFar = new ArrayList<>();
        for (char letter = 0; letter < ASCII; letter++) {
            BitSet traits = new BitSet();
            traits.set(letter, named.get(letter));
            for (int test = 0; test < tests.size(); test++) {
                traits.set(
                        ASCII + test,
                        tests.get(test).matcher(String.valueOf(letter)).matches());
            }
            traitsSoFar.add(traits);
            kinds[letter] = (byte) traitsSoFar.indexOf(traits);
        }
        return kinds;
    }
}
