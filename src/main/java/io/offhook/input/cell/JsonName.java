package io.offhook.input.cell;

import io.offhook.model.call.Hashing;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A member's name as one sender writes it, and what has been learnt of where it comes. */
final class JsonName {
    /** The folded names that lead to it, its own included. */
    final String path;

    /** Where its values go, if they are read. */
    final long @Nullable [] column;

    final int length;
    final List<JsonName> members = new ArrayList<>();

    /** Records mostly name their members in one order, so the name that came last time is tried first. */
    @Nullable
    JsonName next;

    @Nullable
    JsonName firstMember;

    private final long[] words;
    private final long lastMask;

    /** @param written from its opening quote to its colon */
    JsonName(String path, long @Nullable [] column, byte[] bytes, long written) {
        this.path = path;
        this.column = column;
        this.length = Span.length(written);
        this.words = new long[Math.max(1, (length + Long.BYTES - 1) / Long.BYTES)];
        for (int i = 0; i < words.length; i++) {
            words[i] = Hashing.word(bytes, Span.from(written) + i * Long.BYTES, Span.to(written));
        }
        this.lastMask = -1L >>> (-length * Byte.SIZE);
    }

    /** A name holds no line feed, so this never reads more than a word past its record. */
    boolean isAt(byte[] bytes, int from) {
        int last = words.length - 1;
        for (int i = 0; i < last; i++) {
            if (Hashing.word(bytes, from + i * Long.BYTES) != words[i]) {
                return false;
            }
        }
        return (Hashing.word(bytes, from + last * Long.BYTES) & lastMask) == words[last];
    }
}
