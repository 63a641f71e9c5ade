package io.offhook.input.plan;

import io.offhook.input.cell.Cells;
import io.offhook.input.cell.DelimitedCells;
import io.offhook.input.cell.JsonCells;
import io.offhook.input.cell.RowText;
import io.offhook.input.chunk.Chunk;
import io.offhook.input.chunk.Format;
import io.offhook.input.chunk.Layout;
import io.offhook.input.frame.BillingScope;
import io.offhook.input.frame.Decoder;
import io.offhook.input.frame.Lines;
import io.offhook.input.mapped.Mapping;
import io.offhook.input.mapped.Mappings;
import io.offhook.input.record.Reason;
import io.offhook.input.record.RecordSink;
import io.offhook.input.record.Refusal;
import io.offhook.input.row.Column;
import io.offhook.input.row.Durations;
import io.offhook.input.row.Places;
import io.offhook.input.row.Row;
import io.offhook.input.row.RowReader;
import io.offhook.text.Delimited;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Decodes the text records of one layout. Offhook's own columns are a mapping like any other, and formats differ only in
 * their {@link Cells}. One thread.
 */
public final class PlanDecoder implements Decoder {
    private final RowText text;
    private final Cells cells;
    private final Plan plan;
    private final byte[] constants;

    /** Why every record is refused, if the configuration has no mapping that can read them. */
    private final @Nullable Refusal unmapped;

    public PlanDecoder(Layout layout, Mappings mappings, BillingScope scope, Places places, RowText text) {
        boolean isOwn = layout.format() != Format.MAPPED;
        Optional<Mapping> found = isOwn
                ? Optional.of(Mapping.ofOwnColumns(ownKind(layout), ownColumns(layout)))
                : mappings.find(layout.mapping());
        Mapping mapping = found.orElseGet(() -> Mapping.blank(layout.mapping(), false));
        this.text = text;
        this.cells = mapping.kind() == Mapping.Kind.DELIMITED
                ? new DelimitedCells(text, layout, isOwn)
                : new JsonCells(text, !isOwn);
        this.unmapped = isOwn || mapping.givesDirection() ? null : unmapped(layout.mapping(), found.isPresent());

        Inputs inputs = new Inputs(text, cells);
        Row row = new Row(new Durations(scope.network(), mapping.instantIsUnanswered()));
        RowReader reader = new RowReader(scope, places, text, row, mapping.zone(), layout.dayFirst());
        this.plan = new Plan(mapping, inputs, row, reader, scope.network());
        this.constants = inputs.constants();
    }

    private static Mapping.Kind ownKind(Layout layout) {
        return layout.format() == Format.CSV ? Mapping.Kind.DELIMITED : Mapping.Kind.JSON;
    }

    private static List<Column> ownColumns(Layout layout) {
        return layout.format() == Format.JSONL
                ? List.of(Column.values())
                : Delimited.split(layout.header(), layout.delimiter()).stream()
                        .map(Column::named)
                        .filter(Objects::nonNull)
                        .toList();
    }

    private static Refusal unmapped(String name, boolean isShipped) {
        return Refusal.of(
                Reason.UNKNOWN_LAYOUT,
                "no mapping gives its direction and trunk group: write mappings/" + name + ".yaml"
                        + (isShipped ? " with 'extends: " + name + "'" : ""));
    }

    @Override
    public void decode(Chunk chunk, RecordSink sink) {
        text.load(constants, chunk);
        int start = text.chunkStart();
        long line = chunk.firstLine();
        for (int from = start; from < text.chunkEnd(); ) {
            if (text.bytes()[from] == '\n') {
                // A cluster's chunks are mostly blank lines, where the records of other partitions were.
                int blank = Lines.blankLines(text.bytes(), from, text.chunkEnd());
                from += blank;
                line += blank;
                continue;
            }
            int next = cells.find(from) + 1;
            if (!cells.isBlank()) {
                sink.at(line, from - start, next - start);
                report(sink);
            }
            line += cells.lines();
            from = next;
        }
    }

    private void report(RecordSink sink) {
        String problem = cells.problem();
        if (unmapped != null) {
            sink.onRefused(unmapped);
        } else if (problem != null) {
            sink.onRefused(Refusal.of(Reason.BAD_RECORD, problem));
        } else {
            plan.run(sink);
        }
    }
}
