package io.offhook.input.plan;

import io.offhook.input.cell.Cells;
import io.offhook.input.cell.RowSet;
import io.offhook.input.mapped.Mapping;
import io.offhook.input.row.Column;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A {@link Mapping.Condition}, compiled. */
final class Condition {
    final Mapping.Condition declared;

    private final Inputs inputs;
    private final long[] column;
    private final long[] values = new long[Cells.ROWS];
    private final List<Condition> also;

    /** Null for the empty pattern, which asks only whether the cell is blank. */
    private final @Nullable CellPattern pattern;

    private Condition(Mapping.Condition declared, Inputs inputs, boolean knowsDirection) {
        this.declared = declared;
        this.inputs = inputs;
        this.column = !declared.column().equals(Mapping.Condition.DIRECTION)
                ? inputs.cells.column(declared.column())
                : knowsDirection ? inputs.rows.cells(Column.DIRECTION) : new long[Cells.ROWS];
        this.also = compile(declared.also(), inputs, knowsDirection);
        this.pattern =
                declared.pattern().text().isEmpty() ? null : new CellPattern(declared.pattern(), true, inputs.text);
    }

    /** @param knowsDirection whether they are asked once the direction has been filled. Before that it is blank */
    static List<Condition> compile(List<Mapping.Condition> declared, Inputs inputs, boolean knowsDirection) {
        return declared.stream()
                .map(each -> new Condition(each, inputs, knowsDirection))
                .toList();
    }

    /** Narrows some rows to those for which all of some conditions hold. */
    static RowSet narrow(RowSet some, List<Condition> conditions) {
        for (Condition condition : conditions) {
            condition.narrow(some);
        }
        return some;
    }

    RowSet narrow(RowSet some) {
        long[] cells = column;
        if (!inputs.cells.areReady()) {
            inputs.copy(some, column, declared.column(), declared.optional(), values);
            cells = values;
        }
        if (pattern == null) {
            some.keep(cells, declared.expected());
        } else {
            pattern.findAll(some, cells, values, inputs.rows);
            some.keep(values, CellPattern.NO_MATCH, !declared.expected());
        }
        return narrow(some, also);
    }
}
