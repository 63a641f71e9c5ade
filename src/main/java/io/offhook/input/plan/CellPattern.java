package io.offhook.input.plan;

import io.offhook.input.cell.Memo;
import io.offhook.input.cell.RowSet;
import io.offhook.input.cell.RowText;
import io.offhook.input.cell.Span;
import io.offhook.input.mapped.BoundedPattern;
import io.offhook.input.record.Reason;
import io.offhook.input.row.Rows;
import org.jspecify.annotations.Nullable;

/**
 * A mapping's pattern on one column, which remembers where it matched. While the column has few values, it remembers by value.
 * After that it remembers by <em>shape</em>, the {@link CharacterKinds} of a value's bytes, since values of one shape match
 * in the same place. A column of numbers or ids has few shapes, so the engine hardly ever runs.
 */
final class CellPattern {
    private static final int FEW_VALUES = 256;
    private static final int MOST_SHAPES = 4096;

    /** What a condition's pattern makes of a value that it does not match. */
    static final long NO_MATCH = -1;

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

    /** The {@link Span} that it picks out of a value. Throws an {@link IllegalArgumentException} if that takes too long. */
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
        return matchesWhole ? match : match + Span.from(value);
    }

    /** Puts what it makes of some rows' values into a column, which may be the same. */
    void findAll(RowSet some, long[] values, long[] found, Rows rows) {
        for (int i = 0; i < some.count; i++) {
            int row = some.rows[i];
            try {
                found[row] = find(values[row]);
            } catch (IllegalArgumentException tooLong) {
                found[row] = Span.EMPTY;
                rows.refuse(row, Reason.BAD_RECORD, String.valueOf(tooLong.getMessage()));
            }
        }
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
            matches.put(keyBytes, key, matchesWhole ? match : match - Span.from(value));
        }
        return match;
    }

    private long findByEngine(long value) {
        String cell = text.text(value);
        long steps = BoundedPattern.stepsFor(cell);
        if (matchesWhole) {
            return pattern.matches(cell, steps) ? Span.EMPTY : NO_MATCH;
        }
        // Only in ASCII is a character's offset that of its byte.
        return text.isAscii(value)
                ? pattern.locate(cell, steps) + Span.from(value)
                : text.add(pattern.extract(cell, steps));
    }
}
