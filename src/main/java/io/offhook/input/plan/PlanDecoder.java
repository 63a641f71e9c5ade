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
import io.offhook.input.row.RowReader;
import io.offhook.input.row.Rows;
import io.offhook.text.Delimited;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Decodes the text records of one layout. Offhook's own columns are a mapping like any other, and formats differ only in
 * their {@link Cells}. Records go through in blocks, a step at a time, so that each step is one short loop. One thread.
 */
public final class PlanDecoder implements Decoder {
    private final RowText text;
    private final Cells cells;
    private final Rows rows;
    private final RowReader reader;
    private final Plan plan;
    private final byte[] constants;
    private long line;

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

        this.rows = new Rows(new Durations(scope.network(), mapping.instantIsUnanswered()));
        this.reader = new RowReader(scope, places, text, rows, mapping.zone(), layout.dayFirst());
        Inputs inputs = new Inputs(text, cells, rows);
        this.plan = new Plan(mapping, inputs, scope.network());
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
        line = chunk.firstLine();
        for (int from = text.chunkStart(); from < text.chunkEnd(); ) {
            from = findBlock(from);
            plan.run();
            reader.read(sink);
        }
    }

    /** Gives the offset of the next block. */
    private int findBlock(int start) {
        cells.startBlock();
        rows.clear();
        int from = start;
        while (from < text.chunkEnd() && rows.count() < Cells.ROWS) {
            if (text.bytes()[from] == '\n') {
                // A cluster's chunks are mostly blank lines, where the records of other partitions were.
                int blank = Lines.blankLines(text.bytes(), from, text.chunkEnd());
                from += blank;
                line += blank;
                continue;
            }
            int next = cells.find(from, rows.count()) + 1;
            if (!cells.isBlank()) {
                rows.add(line, from - text.chunkStart(), next - text.chunkStart(), refusal());
            }
            line += cells.lines();
            from = next;
        }
        return from;
    }

    private @Nullable Refusal refusal() {
        String problem = cells.problem();
        return unmapped != null || problem == null ? unmapped : Refusal.of(Reason.BAD_RECORD, problem);
    }
}
