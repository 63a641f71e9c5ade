package io.offhook.input.plan;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.offhook.input.cell.Cells;
import io.offhook.input.cell.RowSet;
import io.offhook.input.cell.RowText;
import io.offhook.input.cell.Span;
import io.offhook.input.record.Reason;
import io.offhook.input.row.Rows;
import io.offhook.text.SavedText;
import java.io.ByteArrayOutputStream;

/** What the steps of one plan read: the records' cells, the plan's constants, and the rows so far. */
final class Inputs {
    final RowText text;
    final Cells cells;

    final Rows rows;

    private final ByteArrayOutputStream constants = new ByteArrayOutputStream();

    Inputs(RowText text, Cells cells, Rows rows) {
        this.rows = rows;
        this.text = text;
        this.cells = cells;
    }

    /** Makes a place for a constant, and gives its {@link Span}. */
    long addConstant(String value) {
        int from = constants.size();
        constants.writeBytes(SavedText.trim(value).getBytes(UTF_8));
        return Span.of(from, constants.size());
    }

    byte[] constants() {
        return constants.toByteArray();
    }

    /** Copies some rows' cells. One that is missing is taken as empty, and refuses its row unless it is optional. */
    void copy(RowSet some, long[] column, String name, boolean optional, long[] into) {
        for (int i = 0; i < some.count; i++) {
            int row = some.rows[i];
            into[row] = column[row];
            if (column[row] == Cells.MISSING) {
                into[row] = Span.EMPTY;
                if (!optional) {
                    rows.refuse(row, Reason.BAD_RECORD, cells.lacking(row, name));
                }
            }
        }
    }
}
