package io.offhook.input.plan;

import io.offhook.input.cell.Cells;
import io.offhook.input.cell.Memo;
import io.offhook.input.cell.Span;
import io.offhook.input.mapped.Mapping;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A {@link Mapping.Way}, compiled as far as its text: a constant or joined cells, then a pattern, then a look-up. */
final class Way {
    private static final int MOST_LOOKED_UP = 1 << 14;

    private final Inputs inputs;
    private final Condition[] when;
    private final boolean optional;
    private final String[] columns;
    private final int[] slots;
    private final long constant;
    private final @Nullable CellPattern pattern;
    private final Map<String, Long> lookUp = new HashMap<>();
    private final @Nullable Memo lookedUp;

    Way(Mapping.Way declared, Inputs inputs) {
        this.inputs = inputs;
        this.when = Condition.compile(declared.when(), inputs);
        this.optional = declared.optional();
        this.columns = declared.columns().toArray(String[]::new);
        this.slots = declared.columns().stream().mapToInt(inputs.cells::slot).toArray();
        this.constant = inputs.addConstant(declared.value());
        this.pattern = declared.pattern() == null ? null : new CellPattern(declared.pattern(), false, inputs.text);
        declared.lookUp().forEach((key, value) -> lookUp.put(key, inputs.addConstant(value)));
        this.lookedUp = lookUp.isEmpty() ? null : new Memo(MOST_LOOKED_UP);
    }

    /** A {@link Span}, which is empty if this way gives the row no value. */
    long find() {
        if ((optional && lacksColumn()) || !Condition.allHold(when)) {
            return Span.EMPTY;
        }
        long value = slots.length == 0 ? constant : joinCells();
        value = pattern == null ? value : pattern.find(value);
        return lookedUp == null ? value : lookUp(value, lookedUp);
    }

    private boolean lacksColumn() {
        for (int slot : slots) {
            if (inputs.cells.cell(slot) == Cells.MISSING) {
                return true;
            }
        }
        return false;
    }

    private long joinCells() {
        long joined = inputs.require(slots[0], columns[0]);
        for (int i = 1; i < slots.length; i++) {
            joined = inputs.text.join(joined, ' ', inputs.require(slots[i], columns[i]));
        }
        return inputs.text.trimmed(joined);
    }

    private long lookUp(long key, Memo memo) {
        long value = memo.get(inputs.text.bytes(), key);
        if (value == Memo.UNKNOWN) {
            value = lookUp.getOrDefault(inputs.text.text(key).toLowerCase(Locale.ROOT), Span.EMPTY);
            memo.put(inputs.text.bytes(), key, value);
        }
        return value;
    }
}
