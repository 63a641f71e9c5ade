package io.offhook.input.lines;

import io.offhook.input.chunk.Format;
import io.offhook.input.chunk.Layout;
import io.offhook.input.mapped.Mappings;
import io.offhook.input.row.Column;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;

/** Judges a delimited line that has no line end. Its file may be whole, or may have been copied while it was being written. */
enum LastLine {
    WHOLE,
    /** It is billed, and named. */
    IN_DOUBT,
    CUT;

    /** The lengths of N11 codes, local numbers and national ones. */
    private static final Set<Integer> NUMBER_LENGTHS = Set.of(0, 3, 7, 10, 11);

    private static final Set<Column> NUMBERS = EnumSet.of(
            Column.CALLING, Column.CHARGE_NUMBER, Column.CALLED, Column.DIALED, Column.LRN, Column.REDIRECTING);

    /** @param before the line before it, or empty */
    static LastLine judge(String line, String before, Layout layout, Mappings mappings) {
        List<String> cells = layout.split(line);
        List<String> earlier = layout.split(before);
        List<String> header = layout.split(layout.header());
        if (line.chars().filter(letter -> letter == '"').count() % 2 == 1
                || (header.isEmpty() && cells.size() < earlier.size())) {
            return CUT;
        }
        // The decoder refuses a row that is not as wide as its header.
        if (cells.isEmpty()
                || (!header.isEmpty() && cells.size() != header.size())
                || (line.endsWith("\"") && !(header.isEmpty() && earlier.isEmpty()))) {
            return WHOLE;
        }
        String name = header.isEmpty() ? "" : header.get(cells.size() - 1);
        if (layout.format() == Format.MAPPED) {
            return mappings.find(layout.mapping())
                            .filter(mapping -> mapping.reads(cells.size(), name))
                            .isPresent()
                    ? IN_DOUBT
                    : WHOLE;
        }
        Column column = Column.named(name);
        // A time that has lost its offset would be read hours out.
        if ((column == Column.TIME || (column != null && Column.CALL_TIMES.contains(column)))
                && cells.stream().anyMatch(LastLine::hasOffset)
                && !cells.get(cells.size() - 1).isEmpty()
                && !hasOffset(cells.get(cells.size() - 1))) {
            return CUT;
        }
        return column == null
                ? WHOLE
                : judge(
                        column,
                        cells.get(cells.size() - 1),
                        earlier.size() == cells.size() ? earlier.get(cells.size() - 1) : "");
    }

    private static boolean hasOffset(String cell) {
        return cell.matches(".*\\d(Z|[+-]\\d\\d:\\d\\d)");
    }

    private static LastLine judge(Column column, String cell, String above) {
        if (NUMBERS.contains(column)) {
            if (cell.matches("(\\+?1)?[2-9]\\d{9}")) {
                return WHOLE;
            }
            return cell.matches("\\+?\\d{1,9}|\\+?1\\d{9}")
                            && cell.length() != above.length()
                            && !cell.matches("00?")
                            && (!NUMBER_LENGTHS.contains(cell.length()) || cell.matches("[+1].*"))
                    ? CUT
                    : IN_DOUBT;
        }
        if (Column.CALL_TIMES.contains(column) || column == Column.TIME) {
            // A release that has lost its fraction is found out when the whole line comes, as a conflict.
            return hasOffset(cell)
                            || (column != Column.SEIZED
                                    && column != Column.TIME
                                    && !cell.isEmpty()
                                    && cell.length() >= above.length())
                    ? WHOLE
                    : IN_DOUBT;
        }
        return !cell.isEmpty() && (column == Column.DIRECTION || column == Column.EVENT || column == Column.SENDER)
                ? WHOLE
                : IN_DOUBT;
    }
}
