package io.offhook.input.plan;

import io.offhook.input.cell.Cells;
import io.offhook.input.cell.RowSet;
import io.offhook.input.cell.RowText;
import io.offhook.input.cell.Span;
import io.offhook.input.mapped.Mapping;
import io.offhook.input.record.Reason;
import io.offhook.input.row.Column;
import io.offhook.input.row.Durations;
import io.offhook.input.row.Rows;
import io.offhook.input.time.DurationReader;
import io.offhook.input.time.LearntTimes;
import io.offhook.input.time.Stamp;
import io.offhook.input.time.TimeFormat;
import io.offhook.text.Labels;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Fills one of Offhook's columns by the first of its ways that gives a value, which may be a time in a format. A duration
 * fills nothing, so the next way that gives a time is read too, to check it by.
 */
final class Field {
    /** An empty cell that a way has given, so that no later way is tried. */
    private static final long GIVEN_AS_BLANK = Span.of(1, 1);

    private static final long[] UNFILLED = new long[Cells.ROWS];

    private final Column column;
    private final Inputs inputs;
    private final RowText text;
    private final Rows rows;
    private final long[] cells;
    private final long @Nullable [] stamps;
    private final List<Step> steps;
    private final List<long[]> durations = new ArrayList<>();
    private final RowSet unfilled = new RowSet();
    private final RowSet given = new RowSet();
    private final long[] found = new long[Cells.ROWS];

    /** Most columns are simply a cell of the record. If this one is, these are its cells. */
    private final long @Nullable [] asTheyStand;

    /** @param take makes use of what the way has found for some rows */
    private record Step(Way way, Consumer<RowSet> take) {}

    /** @param learnt by each format's pattern, shared by the fields of one plan */
    Field(Column column, List<Mapping.Way> ways, Inputs inputs, Map<String, LearntTimes> learnt) {
        this.column = column;
        this.inputs = inputs;
        this.text = inputs.text;
        this.rows = inputs.rows;
        this.cells = rows.cells(column);
        boolean isTime = column == Column.TIME || Column.CALL_TIMES.contains(column);
        this.stamps = isTime && ways.stream().anyMatch(way -> way.format() != null) ? rows.addStamps(column) : null;
        this.asTheyStand = ways.size() == 1 && ways.get(0).isOneCell()
                ? inputs.cells.column(ways.get(0).columns().get(0))
                : null;
        this.steps = ways.stream()
                .map(way -> new Step(new Way(way, inputs, column != Column.DIRECTION), taking(way, learnt)))
                .toList();
    }

    private Consumer<RowSet> taking(Mapping.Way way, Map<String, LearntTimes> learnt) {
        Mapping.Elapsed elapsed = way.elapsed();
        TimeFormat format = way.format();
        if (elapsed != null) {
            DurationReader reader = new DurationReader(elapsed.unit(), text);
            List<long[]> earlier = List.copyOf(durations);
            long[] own = rows.durations.addKind(
                    column, elapsed.base(), elapsed.unit().unitMs(), elapsed.onlyChecks());
            durations.add(own);
            return some -> {
                earlier.forEach(other -> some.keep(other, Durations.NONE, true));
                takeDurations(some, reader, elapsed.sign(), own);
            };
        } else if (format != null) {
            LearntTimes times = learnt.computeIfAbsent(format.pattern(), any -> new LearntTimes(format::read));
            return some -> takeTimes(some, format, times);
        }
        return some -> takeText(some, way.pattern() != null);
    }

    void fill() {
        if (asTheyStand != null && inputs.cells.areReady()) {
            System.arraycopy(asTheyStand, 0, cells, 0, rows.count());
            return;
        }
        System.arraycopy(UNFILLED, 0, cells, 0, rows.count());
        unfilled.copy(rows.open());
        if (stamps != null) {
            unfilled.fill(stamps, Stamp.UNREAD);
        }
        for (long[] each : durations) {
            unfilled.fill(each, Durations.NONE);
        }
        for (int i = 0; i < steps.size(); i++) {
            if (i > 0) {
                unfilled.keep(cells, Span.EMPTY, true);
            }
            steps.get(i).way.find(given.copy(unfilled), found);
            steps.get(i).take.accept(given);
        }
    }

    private void takeText(RowSet some, boolean mayBePadded) {
        if (mayBePadded) {
            text.trim(some, found);
        }
        for (int i = 0; i < some.count; i++) {
            int row = some.rows[i];
            cells[row] = Span.isEmpty(found[row]) ? GIVEN_AS_BLANK : found[row];
        }
    }

    private void takeTimes(RowSet some, TimeFormat format, LearntTimes times) {
        for (int i = 0; i < some.count; i++) {
            int row = some.rows[i];
            long stamp = stamps == null ? Stamp.UNREAD : times.read(text.bytes(), found[row]);
            if (stamps == null || stamp == Stamp.UNREAD) {
                takeAsIso(row, format);
            } else {
                stamps[row] = stamp;
                cells[row] = stamp == Stamp.BLANK ? GIVEN_AS_BLANK : found[row];
            }
        }
    }

    /** For a time that is not sound, or is to fill a column that holds no time. */
    private void takeAsIso(int row, TimeFormat format) {
        try {
            String iso = format.toIso(text.text(found[row]));
            cells[row] = iso.isEmpty() ? GIVEN_AS_BLANK : text.add(iso);
        } catch (IllegalArgumentException wrong) {
            refuse(row, wrong);
        }
    }

    private void takeDurations(RowSet some, DurationReader reader, int sign, long[] durationsMs) {
        for (int i = 0; i < some.count; i++) {
            int row = some.rows[i];
            try {
                long ms = reader.read(found[row]);
                durationsMs[row] = ms == DurationReader.NONE ? Durations.NONE : sign * ms;
            } catch (IllegalArgumentException wrong) {
                refuse(row, wrong);
            }
        }
    }

    private void refuse(int row, IllegalArgumentException wrong) {
        rows.refuse(
                row,
                Reason.BAD_RECORD,
                column + " is " + Labels.quote(text.text(found[row])) + ": " + wrong.getMessage());
    }
}
