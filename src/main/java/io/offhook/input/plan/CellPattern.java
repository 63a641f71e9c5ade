package io.offhook.input.plan;

import io.offhook.input.cell.Memo;
import io.offhook.input.cell.RowText;
import io.offhook.input.cell.Span;
import io.offhook.input.mapped.BoundedPattern;
import org.jspecify.annotations.Nullable;

/**
 * A mapping's pattern on one column, which remembers where it matched. While the column has few values, it remembers by value.
 * After that it remembers by <em>shape</em>, the {@link CharacterKinds} of a value's bytes, since values of one shape match
 * in the same place. A column of numbers or ids has few shapes, so the engine hardly ever runs.
 */
final class CellPattern {
    private static final int FEW_VALUES = 256;
    private static final int MOST_SHAPES = 4096;
    private static final long NO_MATCH = -1;

    private final BoundedPattern pattern;
    private final boolean matchesWhole;
    private final RowText text;
    private final byte[] shape = new byte[Memo.LONGEST_KEY + RowText.PADDING];
    private Memo matches = new Memo(FEW_VALUES);
    private byte @Nullable [] kinds;

    /** @param matchesWhole whether it is a condition's, which must match all of a value, and not a way's, which finds a part */
    CellPattern(BoundedPattern pattern, boolean matchesWhole, RowText text) {
        this.pattern = pattern;
        this.matchesWhole = matchesWhole;
        this.text = text;
    }

    boolean matches(long value) {
        return find(value) != NO_MATCH;
    }

    /** The {@link Span} that a way's pattern picks out of a value. */
    long find(long value) {
        if (Span.length(value) > Memo.LONGEST_KEY) {
            return findByEngine(value);
        }
        byte[] keyBytes = kinds == null ? text.bytes() : shape;
        long key = kinds == null ? value : shapeOf(value, kinds);
        long match = matches.get(keyBytes, key);
        if (match == Memo.UNKNOWN) {
            return learn(value, keyBytes, key);
        }
        return match == NO_MATCH ? NO_MATCH : match + Span.from(value);
    }

    private long shapeOf(long value, byte[] kindOf) {
        byte[] bytes = text.bytes();
        int from = Span.from(value);
        for (int i = 0; i < Span.length(value); i++) {
            shape[i] = kindOf[bytes[from + i] & 0xFF];
        }
        return Span.of(0, Span.length(value));
    }

    private long learn(long value, byte[] keyBytes, long key) {
        long match = findByEngine(value);
        if (kinds == null && matches.isFull()) {
            kinds = CharacterKinds.of(pattern.text());
            matches = new Memo(MOST_SHAPES);
        } else if (text.isAscii(value)) {
            matches.put(keyBytes, key, match == NO_MATCH ? NO_MATCH : match - Span.from(value));
        }
        return match;
    }

    private long findByEngine(long value) {
        String cell = text.text(value);
        long steps = BoundedPattern.stepsFor(cell);
        if (matchesWhole) {
            return pattern.matches(cell, steps) ? value : NO_MATCH;
        }
        // Only in ASCII is a character's offset that of its byte.
        return text.isAscii(value)
                ? pattern.locate(cell, steps) + Span.from(value)
                : text.add(pattern.extract(cell, steps));
    }
}
