package io.offhook.input.document;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The names that one document has used, so that the usual record makes no new one. */
final class Names {
    /** A document may never repeat a name, so they are forgotten once they take about this much heap. */
    private static final int MOST_BYTES = 1 << 20;

    private static final int BYTES_BESIDE_TEXT = 200;
    private static final int RECENT = 1024;

    private final Map<String, Name> byText = new HashMap<>();
    private final @Nullable Name[] recent = new Name[RECENT];
    private long heldBytes;

    Name of(String text) {
        Name known = byText.get(text);
        return known != null ? known : byText.computeIfAbsent(text, this::create);
    }

    /** @param plain must be {@linkplain JsonText#isPlain plain} */
    Name of(byte[] plain, int from, int to, int hash) {
        Name name = recent[hash & (RECENT - 1)];
        if (name == null || !Arrays.equals(name.label.bytes(), 1, 1 + name.text.length(), plain, from, to)) {
            name = of(new String(plain, from, to - from, US_ASCII));
            recent[hash & (RECENT - 1)] = name;
        }
        return name;
    }

    /** The name of a part of an XML element: the path to it, with dots. */
    Name ofPath(Name outer, String part) {
        Name name = outer.inside.get(part);
        if (name == null) {
            name = of(outer.text.isEmpty() ? part : outer.text + "." + part);
            outer.inside.put(part, name);
        }
        return name;
    }

    /** The name of a member of a JSON object. Members of one name in different places each have their own. */
    Name ofMember(Name outer, String member) {
        Name known = outer.inside.get(member);
        return known != null ? known : outer.inside.computeIfAbsent(member, this::create);
    }

    /** Only between records, as {@link #forget} is. */
    void forgetIfMany() {
        if (heldBytes > MOST_BYTES) {
            forget();
        }
    }

    void forget() {
        byText.clear();
        Arrays.fill(recent, null);
        heldBytes = 0;
    }

    private Name create(String text) {
        heldBytes += BYTES_BESIDE_TEXT + 2L * text.length();
        return new Name(text);
    }
}
