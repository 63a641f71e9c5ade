package io.offhook.input.plan;

import io.offhook.input.cell.RowText;
import io.offhook.input.cell.Span;
import io.offhook.input.mapped.Mapping;
import io.offhook.input.row.Column;
import io.offhook.input.row.Row;
import io.offhook.input.time.DurationReader;
import io.offhook.input.time.LearntTimes;
import io.offhook.input.time.Stamp;
import io.offhook.input.time.TimeFormat;
import io.offhook.text.Labels;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Fills one of Offhook's columns by the first of its ways that gives a value, which may be a time in a format or a duration. */
final class Field {
    final Column column;

    private final RowText text;
    private final Row row;
    private final Step[] steps;

    /** Its place among a call's times, if it is one of them. */
    private final int callTime;

    private record Step(
            Way way,
            @Nullable Formatted formatted,
            @Nullable Elapsed elapsed) {}

    private record Formatted(TimeFormat format, LearntTimes times) {}

    private record Elapsed(DurationReader reader, int base, int sign, long unitMs, boolean onlyChecks) {}

    /** @param learnt by each format's pattern, shared by the fields of one plan */
    Field(Column column, List<Mapping.Way> ways, Inputs inputs, Row row, Map<String, LearntTimes> learnt) {
        this.column = column;
        this.text = inputs.text;
        this.row = row;
        this.callTime = Column.CALL_TIMES.indexOf(column);
        this.steps = ways.stream()
                .map(way -> new Step(
                        new Way(way, inputs), formatted(way.format(), learnt), elapsed(way.elapsed(), inputs.text)))
                .toArray(Step[]::new);
    }

    private static @Nullable Formatted formatted(@Nullable TimeFormat format, Map<String, LearntTimes> learnt) {
        return format == null
                ? null
                : new Formatted(format, learnt.computeIfAbsent(format.pattern(), any -> new LearntTimes(format::read)));
    }

    private static @Nullable Elapsed elapsed(Mapping.@Nullable Elapsed declared, RowText text) {
        return declared == null
                ? null
                : new Elapsed(
                        new DurationReader(declared.unit(), text),
                        Column.CALL_TIMES.indexOf(declared.base()),
                        declared.sign(),
                        declared.unit().unitMs(),
                        declared.onlyChecks());
    }

    /**
     * Gives the column's {@link Span}, not yet trimmed. A duration goes into the row, and the next way that gives a time is
     * read too, to check it by. Throws an {@link IllegalArgumentException} if the row is to be refused.
     */
    long find() {
        row.stamps[column.ordinal()] = Stamp.UNREAD;
        for (Step step : steps) {
            long value = step.way.find();
            if (Span.isEmpty(value)) {
                continue;
            }
            try {
                if (step.elapsed == null) {
                    return step.formatted == null ? value : readTime(value, step.formatted);
                }
                readDuration(value, step.elapsed);
            } catch (IllegalArgumentException wrong) {
                throw new IllegalArgumentException(
                        column + " is " + Labels.quote(text.text(value)) + ": " + wrong.getMessage(), wrong);
            }
        }
        return Span.EMPTY;
    }

    /** A time that is not sound, or is to fill some other column, is passed on as ISO text. */
    private long readTime(long value, Formatted formatted) {
        long stamp = callTime >= 0 || column == Column.TIME ? formatted.times.read(text.bytes(), value) : Stamp.UNREAD;
        if (stamp == Stamp.UNREAD) {
            return text.add(formatted.format.toIso(text.text(value)));
        }
        row.stamps[column.ordinal()] = stamp;
        return stamp == Stamp.BLANK ? Span.EMPTY : value;
    }

    private void readDuration(long value, Elapsed elapsed) {
        long ms = row.durations.has(callTime) ? DurationReader.NONE : elapsed.reader.read(value);
        if (ms != DurationReader.NONE) {
            row.durations.set(callTime, elapsed.base, elapsed.sign * ms, elapsed.unitMs, elapsed.onlyChecks);
        }
    }
}
