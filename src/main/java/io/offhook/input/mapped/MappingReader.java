package io.offhook.input.mapped;

import static java.util.Objects.requireNonNull;

import io.offhook.input.row.Column;
import io.offhook.input.row.OneCall;
import io.offhook.input.time.DurationUnit;
import io.offhook.input.time.TimeFormat;
import io.offhook.model.call.Direction;
import io.offhook.text.Labels;
import io.offhook.text.TypedValues;
import io.offhook.text.YamlMap;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads a mapping's file. What it does not state comes from the mapping it extends. */
final class MappingReader {
    private MappingReader() {}

    static Mapping read(String name, YamlMap file, @Nullable Mapping extended, boolean shipped) {
        file.only(
                "extends",
                "delimiter",
                "header",
                "recognise",
                "time_zone",
                "ignore",
                "refuse",
                "fields",
                "kind",
                "records",
                "one_call",
                "hang_up",
                "instant_is_unanswered");
        Mapping base = extended == null ? Mapping.blank(name, shipped) : extended;
        Map<Column, List<Mapping.Way>> fields = new EnumMap<>(Column.class);
        fields.putAll(base.fields());
        YamlMap listed = file.map("fields")
                .only(Arrays.stream(Column.values()).map(Column::toString).toArray(String[]::new));
        for (String key : listed.keys()) {
            Column column = requireNonNull(Column.named(key));
            fields.put(
                    column,
                    listed.maps(key).stream().map(way -> way(way, column)).toList());
        }
        List<Column> needed = fields.containsKey(Column.EVENT)
                ? List.of(Column.CIRCUIT, Column.TIME)
                : List.of(Column.DIRECTION, Column.SEIZED, Column.RELEASED);
        for (Column column : needed) {
            if (!shipped
                    && !fields.containsKey(column)
                    && !(column == Column.SEIZED
                            && fields.containsKey(Column.ANSWERED)
                            && (file.has("one_call") || base.oneCall() != OneCall.NO))) {
                throw file.mistake("fields", "fields lacks " + column + ": say which column or value gives it");
            }
        }
        Mapping mapping = new Mapping(
                name,
                file.optional("delimiter", MappingReader::delimiter).orElse(base.delimiter()),
                file.flag("header", base.header()),
                file.optional("recognise", BoundedPattern::new).orElse(base.recognise()),
                file.optional("time_zone", TypedValues::zone).orElse(base.zone()),
                Stream.concat(base.ignore().stream(), conditions(file, "ignore").stream())
                        .toList(),
                file.has("refuse") ? conditions(file, "refuse") : base.refuse(),
                fields,
                shipped,
                file.choice("kind", Mapping.Kind.values()).orElse(base.kind()),
                file.has("records") ? file.text("records") : base.records(),
                file.choice("one_call", OneCall.values()).orElse(base.oneCall()),
                file.has("hang_up") ? conditions(file, "hang_up") : base.hangUp(),
                file.flag("instant_is_unanswered", base.instantIsUnanswered()));
        if (mapping.kind() == Mapping.Kind.XML && mapping.records().isEmpty()) {
            throw file.mistake("kind", "name the element that holds one record, as 'records: cdr'");
        }
        if (mapping.oneCall() != OneCall.NO && !fields.containsKey(Column.ID)) {
            throw file.mistake("one_call", "one_call needs an id under fields");
        }
        if (!mapping.header() && !mapping.namedColumns().isEmpty()) {
            throw file.mistake(
                    "header",
                    "without a header, columns go by number, not by a name like "
                            + mapping.namedColumns().get(0));
        }
        return mapping;
    }

    private static Mapping.Way way(YamlMap way, Column column) {
        way.only(
                "when",
                "value",
                "column",
                "pattern",
                "map",
                "format",
                "after",
                "before",
                "unit",
                "only_checks",
                "optional");
        if (way.has("value") == way.has("column")) {
            throw way.mistake("value", column + " needs either a value or a column");
        }
        YamlMap map = way.map("map");
        return new Mapping.Way(
                conditions(way, "when"),
                way.text("value"),
                way.list("column", MappingReader::column),
                way.optional("pattern", BoundedPattern::new).orElse(null),
                map.keys().stream()
                        .collect(Collectors.toMap(
                                key -> key.toLowerCase(Locale.ROOT), map::text, (first, second) -> first)),
                way.optional("format", TimeFormat::new).orElse(null),
                elapsed(way, column),
                way.flag("optional", false));
    }

    private static Mapping.@Nullable Elapsed elapsed(YamlMap way, Column column) {
        if (!way.has("after") && !way.has("before")) {
            if (way.has("only_checks")) {
                throw way.mistake("only_checks", "only a duration can be a check: add after or before, and a unit");
            }
            return null;
        }
        if (!Column.CALL_TIMES.contains(column)) {
            throw way.mistake("unit", "only a call's times can be given as durations");
        }
        Column base =
                way.requiredChoice(way.has("after") ? "after" : "before", Column.CALL_TIMES.toArray(Column[]::new));
        return new Mapping.Elapsed(
                base,
                way.has("after") ? 1 : -1,
                way.requiredChoice("unit", DurationUnit.values()),
                way.flag("only_checks", false));
    }

    private static List<Mapping.Condition> conditions(YamlMap parent, String name) {
        return parent.maps(name).stream().map(MappingReader::condition).toList();
    }

    private static Mapping.Condition condition(YamlMap test) {
        test.only("column", "is", "is_not", "direction", "message", "and", "optional");
        if (test.has("direction")) {
            BoundedPattern direction = new BoundedPattern(
                    test.requiredChoice("direction", Direction.values()).toString(), Pattern.CASE_INSENSITIVE);
            return new Mapping.Condition(
                    Mapping.Condition.DIRECTION,
                    direction,
                    true,
                    test.text("message"),
                    conditions(test, "and"),
                    test.flag("optional", false));
        }
        if (test.has("is") == test.has("is_not")) {
            throw test.mistake("is", "a condition needs either is or is_not");
        }
        BoundedPattern pattern = test.optional(
                        test.has("is") ? "is" : "is_not", text -> new BoundedPattern(text, Pattern.CASE_INSENSITIVE))
                .orElse(new BoundedPattern(""));
        return new Mapping.Condition(
                test.required("column", MappingReader::column),
                pattern,
                test.has("is"),
                test.text("message"),
                conditions(test, "and"),
                test.flag("optional", false));
    }

    private static String column(String typed) {
        return typed.matches("\\d+") ? Integer.toString(TypedValues.whole(typed, 1, 9999)) : Labels.fold(typed);
    }

    private static char delimiter(String typed) {
        if (typed.equalsIgnoreCase("tab")) {
            return '\t';
        }
        if (typed.length() != 1 || typed.charAt(0) > '~' || "\"#\r\n".contains(typed)) {
            throw new IllegalArgumentException("write one ASCII character, or tab");
        }
        return typed.charAt(0);
    }
}
