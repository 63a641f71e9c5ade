package io.offhook.input.plan;

import io.offhook.input.cell.Cells;
import io.offhook.input.cell.Memo;
import io.offhook.input.cell.RowSet;
import io.offhook.input.cell.RowText;
import io.offhook.input.cell.Span;
import io.offhook.input.mapped.Mapping;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A {@link Mapping.Way}, compiled as far as its text: a constant or joined cells, then a pattern, then a look-up. */
final class Way {
    private static final int MOST_LOOKED_UP = 1 << 14;

    private final Mapping.Way declared;
    private final Inputs inputs;
    private final RowText text;
    private final List<Condition> when;
    private final List<long[]> columns;
    private final long constant;
    private final @Nullable CellPattern pattern;
    private final Map<String, Long> lookUp = new HashMap<>();
    private final @Nullable Memo lookedUp;
    private final long[] nextCells = new long[Cells.ROWS];

    Way(Mapping.Way declared, Inputs inputs, boolean knowsDirection) {
        this.declared = declared;
        this.inputs = inputs;
        this.text = inputs.text;
        this.when = Condition.compile(declared.when(), inputs, knowsDirection);
        this.columns = declared.columns().stream().map(inputs.cells::column).toList();
        this.constant = inputs.addConstant(declared.value());
        this.pattern = declared.pattern() == null ? null : new CellPattern(declared.pattern(), false, text);
        declared.lookUp().forEach((key, value) -> lookUp.put(key, inputs.addConstant(value)));
        this.lookedUp = lookUp.isEmpty() ? null : new Memo(MOST_LOOKED_UP);
    }

    /** Narrows some rows to those that it gives a value, and puts each {@link Span} into a column. */
    void find(RowSet some, long[] found) {
        if (declared.optional() && !inputs.cells.areReady()) {
            columns.forEach(column -> some.keep(column, Cells.MISSING, false));
        }
        if (Condition.narrow(some, when).count == 0) {
            return;
        }
        if (columns.isEmpty()) {
            some.fill(found, constant);
        } else {
            joinCells(some, found);
        }
        if (pattern != null) {
            pattern.findAll(some, found, found, inputs.rows);
        }
        if (lookedUp != null) {
            lookUp(some, found, lookedUp);
        }
        some.keep(found, false);
    }

    private void joinCells(RowSet some, long[] joined) {
        if (inputs.cells.areReady()) {
            System.arraycopy(columns.get(0), 0, joined, 0, inputs.rows.count());
        } else {
            inputs.copy(some, columns.get(0), declared.columns().get(0), false, joined);
        }
        for (int next = 1; next < columns.size(); next++) {
            inputs.copy(some, columns.get(next), declared.columns().get(next), false, nextCells);
            join(some, joined, nextCells);
        }
        if (columns.size() > 1 || !inputs.cells.areReady()) {
            text.trim(some, joined);
        }
    }

    private void join(RowSet some, long[] joined, long[] next) {
        for (int i = 0; i < some.count; i++) {
            int row = some.rows[i];
            joined[row] = text.join(joined[row], ' ', next[row]);
        }
    }

    private void lookUp(RowSet some, long[] keys, Memo memo) {
        byte[] bytes = text.bytes();
        for (int i = 0; i < some.count; i++) {
            int row = some.rows[i];
            long value = memo.get(bytes, keys[row]);
            keys[row] = value == Memo.UNKNOWN ? learn(keys[row], memo) : value;
        }
    }

    private long learn(long key, Memo memo) {
        long value = lookUp.getOrDefault(text.text(key).toLowerCase(Locale.ROOT), Span.EMPTY);
        memo.put(text.bytes(), key, value);
        return value;
    }
}
