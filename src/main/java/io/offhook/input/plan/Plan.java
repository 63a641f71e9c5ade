package io.offhook.input.plan;

import io.offhook.input.cell.Cells;
import io.offhook.input.cell.Span;
import io.offhook.input.mapped.Mapping;
import io.offhook.input.record.Reason;
import io.offhook.input.record.RecordSink;
import io.offhook.input.record.Refusal;
import io.offhook.input.row.Column;
import io.offhook.input.row.OneCall;
import io.offhook.input.row.Row;
import io.offhook.input.row.RowReader;
import io.offhook.input.time.LearntTimes;
import io.offhook.model.network.Network;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A mapping, compiled for one layout: the steps that take a record's cells to a call or an event. One thread. */
final class Plan {
    private final Inputs inputs;
    private final Row row;
    private final RowReader reader;
    private final Condition[] ignore;
    private final Condition[] refuse;
    private final @Nullable LegMarks legMarks;

    /** The direction comes first, since conditions may ask for it. */
    private final Field[] fields;

    /** Most columns are simply a cell, which is copied with no {@link Field}. These list such columns, and their slots. */
    private final int[] copiedColumns;

    private final int[] copiedSlots;
    private final Field[] notCopied;

    Plan(Mapping mapping, Inputs inputs, Row row, RowReader reader, Network network) {
        this.inputs = inputs;
        this.row = row;
        this.reader = reader;
        this.ignore = Condition.compile(mapping.ignore(), inputs);
        this.refuse = Condition.compile(mapping.refuse(), inputs);
        this.legMarks = mapping.oneCall() == OneCall.BY_ID ? new LegMarks(mapping, inputs, row, network) : null;
        row.marks = mapping.oneCall() == OneCall.NO ? Row.WHOLE_CALL : 0;

        Map<Column, List<Mapping.Way>> ways = mapping.fieldsOn(network);
        Map<String, LearntTimes> learnt = new HashMap<>();
        List<Field> all = new ArrayList<>();
        ways.forEach((column, each) ->
                all.add(column == Column.DIRECTION ? 0 : all.size(), new Field(column, each, inputs, row, learnt)));
        this.fields = all.toArray(Field[]::new);
        List<Column> copied = ways.keySet().stream()
                .filter(column ->
                        ways.get(column).size() == 1 && ways.get(column).get(0).isOneCell())
                .toList();
        this.copiedColumns = copied.stream().mapToInt(Column::ordinal).toArray();
        this.copiedSlots = copied.stream()
                .mapToInt(column ->
                        inputs.cells.slot(ways.get(column).get(0).columns().get(0)))
                .toArray();
        this.notCopied =
                all.stream().filter(field -> !copied.contains(field.column)).toArray(Field[]::new);
    }

    /** Reports the record whose cells have just been found. */
    void run(RecordSink sink) {
        try {
            inputs.direction = Span.EMPTY;
            if (Condition.firstThatHolds(ignore) != null) {
                sink.onIgnored("filtered out by the mapping");
                return;
            }
            Condition refused = Condition.firstThatHolds(refuse);
            if (refused != null) {
                String message = refused.declared.message();
                sink.onRefused(
                        Refusal.of(Reason.UNKNOWN_LAYOUT, message.isEmpty() ? "the mapping refuses it" : message));
                return;
            }
            fill();
        } catch (IllegalArgumentException wrong) {
            sink.onRefused(Refusal.of(Reason.BAD_RECORD, String.valueOf(wrong.getMessage())));
            return;
        }
        reader.read(sink);
    }

    private void fill() {
        row.durations.clear();
        for (Field field : inputs.cells.areReady() ? copyCells() : fields) {
            long value = field.find();
            inputs.direction = field.column == Column.DIRECTION ? value : inputs.direction;
            row.set(field.column, inputs.text.trimmed(value));
        }
        if (legMarks != null) {
            legMarks.mark();
        }
    }

    /** Gives the fields that are left to fill. */
    private Field[] copyCells() {
        Cells cells = inputs.cells;
        row.set(Column.DIRECTION, Span.EMPTY);
        for (int i = 0; i < copiedColumns.length; i++) {
            row.cells[copiedColumns[i]] = cells.cell(copiedSlots[i]);
        }
        inputs.direction = row.cell(Column.DIRECTION);
        return notCopied;
    }
}
