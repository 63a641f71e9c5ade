package io.offhook.input.plan;

import io.offhook.input.mapped.Mapping;
import io.offhook.input.record.CallRecord;
import io.offhook.input.row.Column;
import io.offhook.input.row.Row;
import io.offhook.model.call.Direction;
import io.offhook.model.network.EndOffice;
import io.offhook.model.network.Network;
import java.util.Arrays;

/** Marks a row with the part that it plays in its call, where rows are one call by their id. */
final class LegMarks {
    private final Inputs inputs;
    private final Row row;
    private final Network network;
    private final Condition[] hangUp;

    LegMarks(Mapping mapping, Inputs inputs, Row row, Network network) {
        this.inputs = inputs;
        this.row = row;
        this.network = network;
        this.hangUp = Condition.compile(mapping.hangUp(), inputs);
    }

    void mark() {
        boolean endsCall = Condition.firstThatHolds(hangUp) != null;
        row.marks = CallRecord.BY_ID | CallRecord.BY_LEG | (endsCall ? CallRecord.HANGS_UP : 0);
        if (row.isEmpty(Column.ANSWERED) && (endsCall || row.isEmpty(Column.SEIZED))) {
            markMereEnd(endsCall);
        }
    }

    /** A row that only ends a call need not say where that call was. Its own row will, so any trunk group stands in. */
    private void markMereEnd(boolean endsCall) {
        EndOffice office = network.office(inputs.text.text(row.cell(Column.END_OFFICE)));
        String direction = inputs.text.text(inputs.direction);
        boolean isPlaced = office != null
                && network.trunkGroup(office, inputs.text.text(row.cell(Column.TRUNK_GROUP))) != null
                && Arrays.stream(Direction.values())
                        .anyMatch(each -> each.toString().equalsIgnoreCase(direction));
        row.marks |= endsCall ? CallRecord.NO_START | (isPlaced ? CallRecord.PLACED : 0) : 0;
        if (!isPlaced && office != null && !network.trunkGroups(office).isEmpty()) {
            row.set(
                    Column.TRUNK_GROUP,
                    inputs.text.add(network.trunkGroups(office).get(0).name()));
            row.set(Column.DIRECTION, inputs.text.add(Direction.TERMINATING.toString()));
        }
    }
}
