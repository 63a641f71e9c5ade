package io.offhook.input.earlier;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;

import io.offhook.input.cell.Flattener;
import io.offhook.input.chunk.Chunk;
import io.offhook.input.chunk.Layout;
import io.offhook.input.edition.Edition;
import io.offhook.input.mapped.Mapping;
import io.offhook.input.mapped.Mappings;
import io.offhook.input.record.CallRecord;
import io.offhook.input.record.Reason;
import io.offhook.input.record.RecordSink;
import io.offhook.input.record.Refusal;
import io.offhook.input.row.Column;
import io.offhook.input.row.OneCall;
import io.offhook.input.time.DurationUnit;
import io.offhook.model.call.Direction;
import io.offhook.model.call.Times;
import io.offhook.model.network.EndOffice;
import io.offhook.model.network.Network;
import io.offhook.model.network.ZoneClock;
import io.offhook.text.Decimals;
import io.offhook.text.Delimited;
import io.offhook.text.Labels;
import io.offhook.text.SavedText;
import java.time.Instant;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Fills Offhook's own columns from a delimited record by a mapping, and reads them as it reads its own CSV. */
final class MappedDecoder extends LineDecoder {
    private final Layout layout;
    private final @Nullable Mapping mapping;
    private final Network network;
    private final RowReader reader;
    private final List<String> header;
    private final @Nullable ZoneClock zone;
    private final Map<Column, Offset> offsets = new EnumMap<>(Column.class);
    private List<String> row = List.of();
    private Map<String, String> named = Map.of();
    private String direction = "";
    private long rowMarks;

    /** @param slackMs how far it may lie from the same time as the row's clock gives it */
    private record Offset(Column base, long ms, long slackMs, boolean onlyChecks) {}

    public MappedDecoder(Layout layout, Mappings mappings, Network network, RowReader reader) {
        this.layout = layout;
        this.mapping = mappings.find(layout.mapping()).orElse(null);
        this.network = network;
        this.reader = reader;
        this.header = Delimited.split(layout.header(), layout.delimiter()).stream()
                .map(Labels::fold)
                .toList();
        this.zone = mapping == null || mapping.zone() == null ? null : new ZoneClock(mapping.zone());
    }

    @Override
    protected void decode(Chunk chunk, long line, int from, int end, RecordSink sink) {
        String text = SavedText.narrow(chunk.bytes(), from, end);
        row = isStructured() ? List.of() : layout.split(text);
        if (!row.isEmpty() && row.stream().allMatch(String::isEmpty)) {
            return;
        }
        sink.at(line, from, end + 1);
        if (mapping == null
                || (!mapping.fields().containsKey(Column.DIRECTION)
                        && !mapping.fields().containsKey(Column.EVENT))) {
            sink.onRefused(Refusal.of(
                    Reason.UNKNOWN_LAYOUT,
                    "no mapping gives its direction and trunk group: write mappings/" + layout.mapping() + ".yaml"
                            + (mapping == null ? "" : " with 'extends: " + layout.mapping() + "'")));
            return;
        }
        try {
            named = isStructured() ? Flattener.cells(text) : named;
            if (!fill(mapping, sink)) {
                return;
            }
        } catch (IllegalArgumentException wrong) {
            sink.onRefused(Refusal.of(Reason.BAD_RECORD, requireNonNullElse(wrong.getMessage(), "")));
            return;
        }
        sink.onReadAnew(Edition.BEFORE_SWITCH_FORMS);
        if (mapping.oneCall() == OneCall.BY_ID) {
            sink.onReadAnew(Edition.BEFORE_LEGS);
        }
        reader.read(sink, zone, this::completeTimes, rowMarks);
    }

    private boolean isStructured() {
        return mapping != null && mapping.kind() != Mapping.Kind.DELIMITED;
    }

    /** False if a filter has already settled the record. */
    private boolean fill(Mapping rules, RecordSink sink) {
        direction = "";
        List<String> surplus = row.size() > header.size()
                ? row.subList(header.size(), row.size())
                : layout.rules().refusesShortRows() ? header.subList(row.size(), header.size()) : List.of();
        if (row.isEmpty() && !isStructured()) {
            throw new IllegalArgumentException("its quotes do not pair up");
        }
        if (!header.isEmpty() && !String.join("", surplus).isEmpty()) {
            throw new IllegalArgumentException("it has " + row.size() + " cells, but the header has " + header.size());
        }
        if (rules.ignore().stream().anyMatch(this::holds)) {
            sink.onIgnored("filtered out by the mapping");
            return false;
        }
        Optional<Mapping.Condition> refused =
                rules.refuse().stream().filter(this::holds).findFirst();
        if (refused.isPresent()) {
            sink.onRefused(Refusal.of(
                    Reason.UNKNOWN_LAYOUT,
                    refused.get().message().isEmpty()
                            ? "the mapping refuses it"
                            : refused.get().message()));
            return false;
        }
        Cells cells = reader.cells();
        cells.clear();
        offsets.clear();
        direction = value(Column.DIRECTION, rules.fields().getOrDefault(Column.DIRECTION, List.of()));
        rules.fields().forEach((column, ways) -> cells.put(column, value(column, ways)));
        if (!rules.fields().containsKey(Column.END_OFFICE) && network.offices().size() == 1) {
            cells.put(Column.END_OFFICE, network.offices().get(0).name());
        }
        rowMarks = rules.oneCall() == OneCall.NO || !layout.rules().joinsRows() ? RowReader.WHOLE_CALL : 0;
        if (rules.oneCall() == OneCall.BY_ID) {
            markRow(rules, cells);
        }
        return true;
    }

    private void markRow(Mapping rules, Cells cells) {
        boolean byLeg = layout.rules().joinsRowsByLeg();
        boolean endsCall = byLeg && rules.hangUp().stream().anyMatch(this::holds);
        boolean onlyHangsUp = endsCall && cells.isEmpty(Column.ANSWERED);
        boolean isPlaced = byLeg
                && network.trunkGroup(cells.text(Column.END_OFFICE), cells.text(Column.TRUNK_GROUP)) != null
                && Stream.of(Direction.values())
                        .anyMatch(each -> each.toString().equalsIgnoreCase(direction));
        rowMarks |= CallRecord.BY_ID
                | (byLeg ? CallRecord.BY_LEG : 0)
                | (endsCall ? CallRecord.HANGS_UP : 0)
                | (onlyHangsUp ? CallRecord.NO_START : 0)
                | (onlyHangsUp && isPlaced ? CallRecord.PLACED : 0);
        if (!isPlaced && (onlyHangsUp || (cells.isEmpty(Column.SEIZED) && cells.isEmpty(Column.ANSWERED)))) {
            standIn(cells);
        }
    }

    /** A row that only ends a call need not say where that call was. Its own row will. */
    private void standIn(Cells cells) {
        EndOffice office = network.office(cells.text(Column.END_OFFICE));
        if (office != null && !network.trunkGroups(office).isEmpty()) {
            cells.put(Column.TRUNK_GROUP, network.trunkGroups(office).get(0).name());
            cells.put(Column.DIRECTION, Direction.TERMINATING.toString());
        }
    }

    /** After a duration, the next way that gives a time is read too, to check it by. */
    private String value(Column column, List<Mapping.Way> ways) {
        for (Mapping.Way way : ways) {
            boolean present =
                    !way.optional() || isStructured() || way.columns().stream().allMatch(name -> index(name) >= 0);
            String value = present && way.when().stream().allMatch(this::holds) ? extract(way) : "";
            if (!value.isEmpty() && (way.elapsed() == null || !layout.rules().readsElapsedTimes())) {
                return convert(column, way, value);
            }
            if (!value.isEmpty() && !offsets.containsKey(column) && !isNull(value)) {
                convert(column, way, value);
            }
        }
        return "";
    }

    private static boolean isNull(String value) {
        return value.equalsIgnoreCase("NULL") || value.equals("\\N");
    }

    private String extract(Mapping.Way way) {
        String value = way.columns().isEmpty()
                ? way.value()
                : way.columns().stream().map(this::cell).collect(joining(" ")).strip();
        if (way.pattern() != null) {
            value = way.pattern().extract(value, layout.rules().patternSteps(value.length()));
        }
        return way.lookUp().isEmpty() ? value : way.lookUp().getOrDefault(value.toLowerCase(Locale.ROOT), "");
    }

    private String convert(Column column, Mapping.Way way, String value) {
        try {
            if (way.elapsed() != null) {
                DurationUnit unit = way.elapsed().unit();
                offsets.put(
                        column,
                        new Offset(
                                way.elapsed().base(),
                                way.elapsed().sign()
                                        * (layout.rules().refusesFractionsOfDays()
                                                ? unit.read(value)
                                                : unit.toMs(value)),
                                2000 + way.elapsed().unit().toMs("1"),
                                way.elapsed().onlyChecks()));
                return "";
            }
            if (way.format() == null) {
                return value;
            }
            return layout.rules().readsSwitchTimes()
                    ? way.format().toIso(value)
                    : way.format().rewrite(value);
        } catch (IllegalArgumentException wrong) {
            throw new IllegalArgumentException(
                    column + " is " + Labels.quote(value) + ": " + wrong.getMessage(), wrong);
        }
    }

    /** Says what is wrong with a row's times, if anything. */
    private String completeTimes(long[] times) {
        String wrong = applyOffsets(times);
        int answered = Column.CALL_TIMES.indexOf(Column.ANSWERED);
        if (requireNonNull(mapping).instantIsUnanswered()
                && times[answered] == times[Column.CALL_TIMES.indexOf(Column.RELEASED)]) {
            times[answered] = Times.NONE;
        }
        return wrong;
    }

    /** One duration may hang on another, in either order. */
    private String applyOffsets(long[] times) {
        long[] byClock = times.clone();
        for (int pass = 0; pass < offsets.size(); pass++) {
            offsets.forEach((column, offset) -> {
                long base = times[Column.CALL_TIMES.indexOf(offset.base())];
                times[Column.CALL_TIMES.indexOf(column)] =
                        base != Times.NONE && Times.isPlausible(base + offset.ms()) ? base + offset.ms() : Times.NONE;
            });
        }
        for (Map.Entry<Column, Offset> offset : offsets.entrySet()) {
            int at = Column.CALL_TIMES.indexOf(offset.getKey());
            long apartMs = Math.abs(times[at] - byClock[at]);
            Offset given = offset.getValue();
            if (times[at] == Times.NONE && given.onlyChecks() && Math.abs(given.ms()) > given.slackMs()) {
                return "it has a duration of " + Decimals.seconds(Math.abs(given.ms())) + " s, but " + given.base()
                        + " is missing";
            }
            boolean differs = times[at] != Times.NONE && byClock[at] != Times.NONE && apartMs > given.slackMs();
            if (differs && !isClockChange(byClock[at], apartMs)) {
                return "its duration puts " + offset.getKey() + " " + Decimals.seconds(apartMs)
                        + " s from where its own times do";
            }
            if (times[at] == Times.NONE || (given.onlyChecks() && !differs)) {
                times[at] = byClock[at];
            }
        }
        return "";
    }

    /** In the night that clocks go back, a local time may have been read an hour out. Only the duration is sure then. */
    private boolean isClockChange(long timeMs, long apartMs) {
        return Math.abs(apartMs - Times.HOUR_MS) <= 3000
                && network.offices().stream()
                        .map(office -> office.zone().getRules())
                        .anyMatch(rules -> !rules.getOffset(Instant.ofEpochMilli(timeMs - Times.DAY_MS))
                                .equals(rules.getOffset(Instant.ofEpochMilli(timeMs + Times.DAY_MS))));
    }

    private boolean holds(Mapping.Condition condition) {
        boolean absent = condition.optional()
                && !isStructured()
                && !condition.column().isEmpty()
                && index(condition.column()) < 0;
        String value = condition.column().equals(Mapping.Condition.DIRECTION)
                ? direction
                : absent ? "" : cell(condition.column());
        return condition.pattern().matches(value, layout.rules().patternSteps(value.length())) == condition.expected()
                && condition.also().stream().allMatch(this::holds);
    }

    private String cell(String column) {
        if (isStructured()) {
            return named.getOrDefault(column, "");
        }
        if (index(column) < 0) {
            throw new IllegalArgumentException(
                    "it has " + row.size() + " cells, and the mapping needs column " + column);
        }
        return row.get(index(column));
    }

    private int index(String column) {
        int index = Character.isDigit(column.charAt(0)) && column.chars().allMatch(Character::isDigit)
                ? Integer.parseInt(column) - 1
                : header.indexOf(column);
        return index < row.size() ? index : -1;
    }
}
