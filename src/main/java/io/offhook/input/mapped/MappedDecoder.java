package io.offhook.input.mapped;

import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;

import io.offhook.input.frame.LineDecoder;
import io.offhook.input.record.Chunk;
import io.offhook.input.record.Layout;
import io.offhook.input.record.Reason;
import io.offhook.input.record.RecordSink;
import io.offhook.input.record.Refusal;
import io.offhook.input.row.Cells;
import io.offhook.input.row.Column;
import io.offhook.input.row.RowReader;
import io.offhook.model.call.Times;
import io.offhook.model.network.Network;
import io.offhook.model.network.ZoneClock;
import io.offhook.text.Delimited;
import io.offhook.text.Labels;
import io.offhook.text.SavedText;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Fills Offhook's own columns from a delimited record by a mapping, and reads them as it reads its own CSV. */
public final class MappedDecoder extends LineDecoder {
    private final Layout layout;
    private final @Nullable Mapping mapping;
    private final Network network;
    private final RowReader reader;
    private final List<String> header;
    private final @Nullable ZoneClock zone;
    private final Map<Column, Offset> offsets = new EnumMap<>(Column.class);
    private List<String> row = List.of();
    private String direction = "";

    private record Offset(Column base, long ms) {}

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
        row = Delimited.split(SavedText.narrow(chunk.bytes(), from, end), layout.delimiter());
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
            if (!fill(mapping, sink)) {
                return;
            }
        } catch (IllegalArgumentException wrong) {
            sink.onRefused(Refusal.of(Reason.BAD_RECORD, requireNonNullElse(wrong.getMessage(), "")));
            return;
        }
        reader.read(sink, zone, this::applyOffsets);
    }

    /** False if a filter has already settled the record. */
    private boolean fill(Mapping rules, RecordSink sink) {
        direction = "";
        if (!header.isEmpty()
                && row.size() > header.size()
                && !String.join("", row.subList(header.size(), row.size())).isEmpty()) {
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
        return true;
    }

    private String value(Column column, List<Mapping.Way> ways) {
        for (Mapping.Way way : ways) {
            String value = way.when().stream().allMatch(this::holds) ? extract(way) : "";
            if (!value.isEmpty()) {
                return convert(column, way, value);
            }
        }
        return "";
    }

    private String extract(Mapping.Way way) {
        String value = way.columns().isEmpty()
                ? way.value()
                : way.columns().stream().map(this::cell).collect(joining(" ")).strip();
        if (way.pattern() != null) {
            value = way.pattern().extract(value, layout.edition());
        }
        return way.lookUp().isEmpty() ? value : way.lookUp().getOrDefault(value.toLowerCase(Locale.ROOT), "");
    }

    private String convert(Column column, Mapping.Way way, String value) {
        try {
            if (way.elapsed() != null) {
                offsets.put(
                        column,
                        new Offset(
                                way.elapsed().base(),
                                way.elapsed().sign() * way.elapsed().unit().toMs(value)));
                return "";
            }
            return way.format() == null ? value : way.format().toIso(value);
        } catch (IllegalArgumentException wrong) {
            throw new IllegalArgumentException(
                    column + " is " + Labels.quote(value) + ": " + wrong.getMessage(), wrong);
        }
    }

    /** One duration may hang on another, in either order. */
    private void applyOffsets(long[] times) {
        for (int pass = 0; pass < offsets.size(); pass++) {
            offsets.forEach((column, offset) -> {
                long base = times[Column.CALL_TIMES.indexOf(offset.base())];
                times[Column.CALL_TIMES.indexOf(column)] =
                        base != Times.NONE && Times.isPlausible(base + offset.ms()) ? base + offset.ms() : Times.NONE;
            });
        }
    }

    private boolean holds(Mapping.Condition condition) {
        String value = condition.column().equals(Mapping.Condition.DIRECTION) ? direction : cell(condition.column());
        return condition.pattern().matches(value, layout.edition()) == condition.expected();
    }

    private String cell(String column) {
        int index = Character.isDigit(column.charAt(0)) && column.matches("\\d+")
                ? Integer.parseInt(column) - 1
                : header.indexOf(column);
        if (index < 0 || index >= row.size()) {
            throw new IllegalArgumentException(
                    "it has " + row.size() + " cells, and the mapping needs column " + column);
        }
        return row.get(index);
    }
}
