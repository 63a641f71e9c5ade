package io.offhook.input.plan;

import io.offhook.input.cell.RowSet;
import io.offhook.input.cell.RowText;
import io.offhook.input.cell.Span;
import io.offhook.input.mapped.Mapping;
import io.offhook.input.record.CallRecord;
import io.offhook.input.row.Column;
import io.offhook.input.row.Rows;
import io.offhook.model.call.Direction;
import io.offhook.model.network.EndOffice;
import io.offhook.model.network.Network;
import java.util.Arrays;
import java.util.List;

/** Marks each row with the part that it plays in its call, where rows are one call by their id. */
final class LegMarks {
    private static final long LEG = CallRecord.BY_ID | CallRecord.BY_LEG;
    private static final long HANG_UP = LEG | CallRecord.HANGS_UP;

    private final RowText text;
    private final Rows rows;
    private final Network network;
    private final List<Condition> hangUp;
    private final RowSet some = new RowSet();

    LegMarks(Mapping mapping, Inputs inputs, Network network) {
        this.text = inputs.text;
        this.rows = inputs.rows;
        this.network = network;
        this.hangUp = Condition.compile(mapping.hangUp(), inputs, true);
    }

    void mark() {
        rows.open().fill(rows.marks, LEG);
        for (Condition condition : hangUp) {
            condition.narrow(some.copy(rows.open()).keep(rows.marks, LEG, true)).fill(rows.marks, HANG_UP);
        }
        some.copy(rows.open()).keep(rows.cells(Column.ANSWERED), true).forEach(row -> {
            if (rows.marks[row] == HANG_UP || Span.isEmpty(rows.cells(Column.SEIZED)[row])) {
                markMereEnd(row);
            }
        });
    }

    /** A row that only ends a call need not say where that call was. Its own row will, so any trunk group stands in. */
    private void markMereEnd(int row) {
        EndOffice office = network.office(text(Column.END_OFFICE, row));
        String direction = text(Column.DIRECTION, row);
        boolean isPlaced = office != null
                && network.trunkGroup(office, text(Column.TRUNK_GROUP, row)) != null
                && Arrays.stream(Direction.values())
                        .anyMatch(each -> each.toString().equalsIgnoreCase(direction));
        if (rows.marks[row] == HANG_UP) {
            rows.marks[row] |= CallRecord.NO_START | (isPlaced ? CallRecord.PLACED : 0);
        }
        if (!isPlaced && office != null && !network.trunkGroups(office).isEmpty()) {
            rows.cells(Column.TRUNK_GROUP)[row] =
                    text.add(network.trunkGroups(office).get(0).name());
            rows.cells(Column.DIRECTION)[row] = text.add(Direction.TERMINATING.toString());
        }
    }

    private String text(Column column, int row) {
        return text.text(rows.cells(column)[row]);
    }
}
