package io.offhook.input.plan;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.offhook.input.cell.Cells;
import io.offhook.input.cell.RowText;
import io.offhook.input.cell.Span;
import io.offhook.text.SavedText;
import java.io.ByteArrayOutputStream;

/** What the steps of one plan read: the record's cells, the plan's constants, and the direction once that is known. */
final class Inputs {
    final RowText text;
    final Cells cells;

    long direction;

    private final ByteArrayOutputStream constants = new ByteArrayOutputStream();

    Inputs(RowText text, Cells cells) {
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

    /** Throws an {@link IllegalArgumentException} if the record does not reach the column. */
    long require(int slot, String column) {
        long cell = cells.cell(slot);
        if (cell == Cells.MISSING) {
            throw new IllegalArgumentException(cells.lacking(column));
        }
        return cell;
    }
}
