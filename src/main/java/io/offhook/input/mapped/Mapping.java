package io.offhook.input.mapped;

import io.offhook.input.record.Format;
import io.offhook.input.record.Layout;
import io.offhook.input.row.Column;
import io.offhook.text.Delimited;
import io.offhook.text.Labels;
import java.time.ZoneId;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * How to read a delimited CDR file.
 *
 * @param recognise matches a line of such a file, so that it needs no {@code --format}
 * @param zone the zone of its local times, if not the end office's
 * @param fields for each of Offhook's columns, ways to a value; the first that gives one counts
 * @param shipped whether it came with Offhook, so that a user's own mapping is tried first
 */
public record Mapping(
        String name,
        char delimiter,
        boolean header,
        @Nullable BoundedPattern recognise,
        @Nullable ZoneId zone,
        List<Condition> ignore,
        List<Condition> refuse,
        Map<Column, List<Way>> fields,
        boolean shipped) {

    /** Whether a source column, or the direction already worked out, matches a pattern in whole. */
    record Condition(String column, BoundedPattern pattern, boolean expected, String message) {
        static final String DIRECTION = "";
    }

    /**
     * One way to a value: a constant, or columns joined by a space; then a pattern's first group; then a look-up; then
     * a time format or a duration.
     */
    record Way(
            List<Condition> when,
            String value,
            List<String> columns,
            @Nullable BoundedPattern pattern,
            Map<String, String> lookUp,
            @Nullable TimeFormat format,
            @Nullable Elapsed elapsed) {}

    /** A time given as a duration after, or before, another of the call's times. */
    record Elapsed(Column base, int sign, DurationUnit unit) {}

    /** The layout of a stream that starts with this line, if it can be one. A spreadsheet may have changed its delimiter. */
    public Optional<Layout> layoutFor(String line, boolean multiLine, boolean chosen) {
        return Stream.concat(Stream.of(delimiter), Delimited.DELIMITERS.stream())
                .distinct()
                .filter(each -> fits(line, Delimited.split(line, each), chosen))
                .findFirst()
                .or(() -> chosen && namedColumns().isEmpty() ? Optional.of(delimiter) : Optional.empty())
                .map(found -> new Layout(Format.MAPPED, found, multiLine, header ? line : "", name));
    }

    private boolean fits(String line, List<String> cells, boolean chosen) {
        List<String> named = namedColumns();
        if (!cells.stream().map(Labels::fold).toList().containsAll(named)) {
            return false;
        }
        if (chosen) {
            return !named.isEmpty() || cells.size() >= lastPosition();
        }
        return recognise == null
                ? !named.isEmpty()
                : recognise.isFoundIn(line) || recognise.isFoundIn(String.join(String.valueOf(delimiter), cells));
    }

    /** The columns that it finds by their header. */
    List<String> namedColumns() {
        return columns().filter(column -> !column.matches("\\d*")).toList();
    }

    private int lastPosition() {
        return columns()
                .filter(column -> column.matches("\\d+"))
                .map(Integer::valueOf)
                .max(Comparator.naturalOrder())
                .orElse(0);
    }

    private Stream<String> columns() {
        List<Way> ways = fields.values().stream().flatMap(List::stream).toList();
        Stream<Condition> conditions = Stream.of(
                        ignore.stream(), refuse.stream(), ways.stream().flatMap(way -> way.when().stream()))
                .flatMap(each -> each);
        return Stream.concat(ways.stream().flatMap(way -> way.columns().stream()), conditions.map(Condition::column));
    }
}
