package io.offhook.input.lines;

import io.offhook.input.chunk.Format;
import io.offhook.input.chunk.Layout;
import io.offhook.input.row.Column;
import io.offhook.text.ColumnSpelling;
import io.offhook.text.Delimited;
import io.offhook.text.Labels;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.Optional;

/** Recognises the header of Offhook's own CSV. */
public final class CsvHeader {
    private static final int FEWEST_KNOWN_COLUMNS = 3;
    private static final List<Column> CALL =
            List.of(Column.END_OFFICE, Column.TRUNK_GROUP, Column.DIRECTION, Column.SEIZED, Column.RELEASED);
    private static final List<Column> EVENT =
            List.of(Column.END_OFFICE, Column.TRUNK_GROUP, Column.CIRCUIT, Column.EVENT, Column.TIME);

    private CsvHeader() {}

    /** The layout that a line announces, if it names enough columns to be meant as a header. */
    public static Optional<Layout> recognise(String line, boolean multiLine) {
        return Delimited.DELIMITERS.stream()
                .filter(delimiter -> known(Delimited.split(line, delimiter)).size() >= FEWEST_KNOWN_COLUMNS)
                .map(delimiter -> new Layout(Format.CSV, delimiter, multiLine, line, ""))
                .findFirst();
    }

    /** What keeps a header from being used. */
    public static Optional<String> problem(Layout layout) {
        List<String> names = Delimited.split(layout.header(), layout.delimiter());
        List<Column> columns = known(names);
        if (!columns.containsAll(CALL) && !columns.containsAll(EVENT)) {
            List<Column> needed = columns.contains(Column.EVENT) ? EVENT : CALL;
            Object[] lacking =
                    needed.stream().filter(column -> !columns.contains(column)).toArray();
            return Optional.of(
                    "the header lacks " + Labels.list(lacking) + ": add it, or describe the file with a mapping");
        }
        return columns.stream()
                .filter(column -> Collections.frequency(columns, column) > 1)
                .map(column -> "column " + column + " appears twice: remove one")
                .findFirst()
                .or(() -> ColumnSpelling.slip(
                        names,
                        Arrays.stream(Column.values()).map(Column::toString).toList()));
    }

    private static List<Column> known(List<String> names) {
        return names.stream().map(Column::named).filter(Objects::nonNull).toList();
    }
}
