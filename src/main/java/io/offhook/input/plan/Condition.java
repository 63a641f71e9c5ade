package io.offhook.input.plan;

import io.offhook.input.cell.Cells;
import io.offhook.input.cell.Span;
import io.offhook.input.mapped.Mapping;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A {@link Mapping.Condition}, compiled. */
final class Condition {
    private static final int DIRECTION = -1;

    final Mapping.Condition declared;

    private final Inputs inputs;
    private final int slot;
    private final boolean expected;
    private final Condition[] also;

    /** Null for the empty pattern, which asks only whether the cell is blank. */
    private final @Nullable CellPattern pattern;

    private Condition(Mapping.Condition declared, Inputs inputs) {
        this.declared = declared;
        this.inputs = inputs;
        this.slot = declared.column().equals(Mapping.Condition.DIRECTION)
                ? DIRECTION
                : inputs.cells.slot(declared.column());
        this.expected = declared.expected();
        this.also = compile(declared.also(), inputs);
        this.pattern =
                declared.pattern().text().isEmpty() ? null : new CellPattern(declared.pattern(), true, inputs.text);
    }

    static Condition[] compile(List<Mapping.Condition> declared, Inputs inputs) {
        return declared.stream().map(each -> new Condition(each, inputs)).toArray(Condition[]::new);
    }

    static boolean allHold(Condition[] conditions) {
        for (Condition condition : conditions) {
            if (!condition.holds()) {
                return false;
            }
        }
        return true;
    }

    static @Nullable Condition firstThatHolds(Condition[] conditions) {
        for (Condition condition : conditions) {
            if (condition.holds()) {
                return condition;
            }
        }
        return null;
    }

    private boolean holds() {
        long value = slot == DIRECTION ? inputs.direction : inputs.cells.cell(slot);
        if (value == Cells.MISSING) {
            value = declared.optional() ? Span.EMPTY : inputs.require(slot, declared.column());
        }
        return (pattern == null ? Span.isEmpty(value) : pattern.matches(value)) == expected
                && (also.length == 0 || allHold(also));
    }
}
