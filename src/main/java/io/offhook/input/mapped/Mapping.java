package io.offhook.input.mapped;

import static java.util.Comparator.comparingInt;

import io.offhook.input.chunk.Format;
import io.offhook.input.chunk.Layout;
import io.offhook.input.row.Column;
import io.offhook.input.row.OneCall;
import io.offhook.input.time.DurationUnit;
import io.offhook.input.time.TimeFormat;
import io.offhook.model.network.Network;
import io.offhook.text.Delimited;
import io.offhook.text.Labels;
import java.time.ZoneId;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * How to read a CDR file.
 *
 * @param recognise matches a line of such a file, so that it needs no {@code --format}
 * @param zone the zone of its local times, if not the end office's
 * @param fields for each of Offhook's columns, ways to a value; the first that gives one counts
 * @param shipped whether it came with Offhook, so that a user's own mapping is tried first
 * @param records the name of a record's XML element, or of the JSON member that lists the records
 * @param hangUp picks the rows that each report the end of an answered call
 * @param instantIsUnanswered whether an answer at the very moment of the release stands for none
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
        boolean shipped,
        Kind kind,
        String records,
        OneCall oneCall,
        List<Condition> hangUp,
        boolean instantIsUnanswered) {
    /** How the file is written. All but the first are journaled as one JSON object to a record. */
    public enum Kind {
        DELIMITED,
        JSON,
        XML,
        BLOCKS;

        @Override
        public String toString() {
            return Labels.of(this);
        }
    }

    /**
     * Whether a source column, or the direction already worked out, matches a pattern in whole.
     *
     * @param also further conditions, which must all hold too
     * @param optional whether a file may lack the column, which then counts as blank
     */
    public record Condition(
            String column,
            BoundedPattern pattern,
            boolean expected,
            String message,
            List<Condition> also,
            boolean optional) {

        public static final String DIRECTION = "";
    }

    /**
     * One way to a value: a constant, or columns joined by a space; then a pattern's first group; then a look-up; then
     * a time format or a duration.
     */
    public record Way(
            List<Condition> when,
            String value,
            List<String> columns,
            @Nullable BoundedPattern pattern,
            Map<String, String> lookUp,
            @Nullable TimeFormat format,
            @Nullable Elapsed elapsed,
            boolean optional) {
        static Way of(String value, List<String> columns) {
            return new Way(List.of(), value, columns, null, Map.of(), null, null, false);
        }

        /** Whether its value is a cell as it stands. */
        public boolean isOneCell() {
            return columns.size() == 1
                    && when.isEmpty()
                    && pattern == null
                    && lookUp.isEmpty()
                    && format == null
                    && elapsed == null;
        }
    }

    /** A time given as a duration after, or before, another of the call's times. It may serve only to check the time that the next way gives. */
    public record Elapsed(Column base, int sign, DurationUnit unit, boolean onlyChecks) {}

    /** One that says nothing yet. */
    public static Mapping blank(String name, boolean shipped) {
        return of(name, shipped, Kind.DELIMITED, Map.of());
    }

    /** Offhook's own columns, each under its own name. It has no name itself. */
    public static Mapping ofOwnColumns(Kind kind, List<Column> columns) {
        Map<Column, List<Way>> fields = new EnumMap<>(Column.class);
        columns.forEach(column -> fields.put(column, List.of(Way.of("", List.of(column.toString())))));
        return of("", true, kind, fields);
    }

    private static Mapping of(String name, boolean shipped, Kind kind, Map<Column, List<Way>> fields) {
        return new Mapping(
                name,
                ',',
                true,
                null,
                null,
                List.of(),
                List.of(),
                fields,
                shipped,
                kind,
                "",
                OneCall.NO,
                List.of(),
                false);
    }

    /** Its fields, in the order of the columns. Where there is only one end office, it need not name that. */
    public Map<Column, List<Way>> fieldsOn(Network network) {
        Map<Column, List<Way>> all = new EnumMap<>(Column.class);
        if (network.offices().size() == 1) {
            all.put(Column.END_OFFICE, List.of(Way.of(network.offices().get(0).name(), List.of())));
        }
        all.putAll(fields);
        return all;
    }

    /** A shipped mapping may not, until it is extended. An event's direction follows from its sender. */
    public boolean givesDirection() {
        return fields.containsKey(Column.DIRECTION) || fields.containsKey(Column.EVENT);
    }

    /** The layout of a stream that starts with this line, if it can be one. A spreadsheet may have changed its delimiter. */
    public Optional<Layout> layoutFor(String line, boolean multiLine, boolean chosen) {
        if (kind != Kind.DELIMITED) {
            return Optional.empty();
        }
        return Stream.concat(Stream.of(delimiter), Delimited.DELIMITERS.stream())
                .distinct()
                .filter(each -> fits(line, Delimited.splitLeniently(line, each), chosen))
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
    public List<String> namedColumns() {
        return columns().filter(column -> !column.matches("\\d*")).toList();
    }

    /** The columns that it needs and a header lacks, under the delimiter that leaves the fewest. */
    public List<String> lackingIn(String line) {
        return Stream.concat(Stream.of(delimiter), Delimited.DELIMITERS.stream())
                .map(each ->
                        Delimited.split(line, each).stream().map(Labels::fold).toList())
                .map(names -> namedColumns().stream()
                        .distinct()
                        .filter(name -> !names.contains(name))
                        .toList())
                .min(comparingInt(List::size))
                .orElseThrow();
    }

    /** Whether a structured record is one of its own. Such records leave out what is blank, so half of its names will do. */
    public boolean fits(Set<String> names, String text) {
        return recognise != null
                ? recognise.isFoundIn(text)
                : 2 * namedColumns().stream().distinct().filter(names::contains).count()
                        >= Math.max(1, namedColumns().stream().distinct().count());
    }

    public boolean reads(int position, String name) {
        return Stream.concat(
                        columns(),
                        fields.values().stream().flatMap(List::stream).flatMap(way -> way.columns().stream()))
                .anyMatch(column -> column.equals(Integer.toString(position)) || column.equals(Labels.fold(name)));
    }

    public boolean hasTimeFormats() {
        return fields.values().stream().flatMap(List::stream).anyMatch(way -> way.format() != null);
    }

    private int lastPosition() {
        return columns()
                .filter(column -> column.matches("\\d+"))
                .map(Integer::valueOf)
                .max(Comparator.naturalOrder())
                .orElse(0);
    }

    private Stream<String> columns() {
        List<Way> ways = fields.values().stream()
                .flatMap(List::stream)
                .filter(way -> !way.optional())
                .toList();
        Stream<Condition> conditions = Stream.of(
                        ignore.stream(), refuse.stream(), ways.stream().flatMap(way -> way.when().stream()))
                .flatMap(each -> each);
        return Stream.concat(
                ways.stream().flatMap(way -> way.columns().stream()),
                conditions.filter(condition -> !condition.optional()).map(Condition::column));
    }
}
