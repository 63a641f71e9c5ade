package io.offhook.input.plan;

import io.offhook.input.cell.RowSet;
import io.offhook.input.mapped.Mapping;
import io.offhook.input.record.Reason;
import io.offhook.input.row.Column;
import io.offhook.input.row.OneCall;
import io.offhook.input.row.Rows;
import io.offhook.input.time.LearntTimes;
import io.offhook.model.network.Network;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A mapping, compiled for one layout: the steps that take a block's cells to Offhook's own columns. One thread. */
final class Plan {
    private final Rows rows;
    private final List<Condition> ignore;
    private final List<Condition> refuse;
    private final List<Field> fields = new ArrayList<>();
    private final @Nullable LegMarks legMarks;
    private final RowSet some = new RowSet();

    Plan(Mapping mapping, Inputs inputs, Network network) {
        this.rows = inputs.rows;
        this.ignore = Condition.compile(mapping.ignore(), inputs, false);
        this.refuse = Condition.compile(mapping.refuse(), inputs, false);
        Map<String, LearntTimes> learnt = new HashMap<>();
        // The direction comes first, since conditions may ask for it.
        mapping.fieldsOn(network)
                .forEach((column, ways) -> fields.add(
                        column == Column.DIRECTION ? 0 : fields.size(), new Field(column, ways, inputs, learnt)));
        this.legMarks = mapping.oneCall() == OneCall.BY_ID ? new LegMarks(mapping, inputs, network) : null;
        Arrays.fill(rows.marks, mapping.oneCall() == OneCall.NO ? Rows.WHOLE_CALL : 0);
    }

    /** Fills the rows whose cells have just been found. */
    void run() {
        for (Condition condition : ignore) {
            condition.narrow(some.copy(rows.open())).forEach(rows::ignore);
        }
        for (Condition condition : refuse) {
            String message = condition.declared.message();
            condition
                    .narrow(some.copy(rows.open()))
                    .forEach(row -> rows.refuse(
                            row, Reason.UNKNOWN_LAYOUT, message.isEmpty() ? "the mapping refuses it" : message));
        }
        fields.forEach(Field::fill);
        if (legMarks != null) {
            legMarks.mark();
        }
    }
}
