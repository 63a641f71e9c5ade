package io.offhook.text;

import de.siegmar.fastcsv.reader.CsvParseException;
import de.siegmar.fastcsv.reader.CsvReader;
import de.siegmar.fastcsv.reader.CsvRecord;
import de.siegmar.fastcsv.reader.FieldMismatchStrategy;
import java.util.ArrayList;
import java.util.List;

/** Splits delimited text with FastCSV. */
public final class Delimited {
    public static final List<Character> DELIMITERS = List.of(',', ';', '\t', '|');

    private Delimited() {}

    /** The trimmed cells of one record; none if it cannot be read. */
    public static List<String> split(String record, char delimiter) {
        List<String> cells = new ArrayList<>();
        try {
            for (CsvRecord row : reader(delimiter).ofCsvRecord(record)) {
                row.getFields().forEach(cell -> cells.add(unwrap(cell)));
            }
        } catch (CsvParseException unreadable) {
            return List.of();
        }
        return cells;
    }

    /** As {@link #split}, and also takes quotes that were not escaped, by ending a quoted cell only before a delimiter. */
    public static List<String> splitLeniently(String record, char delimiter) {
        List<String> cells = split(record, delimiter);
        String row = record.strip();
        if (!cells.isEmpty() || row.isEmpty()) {
            return cells;
        }
        cells = new ArrayList<>();
        for (int from = 0; from <= row.length(); ) {
            boolean quoted = row.startsWith("\"", from);
            int end = (row + delimiter)
                    .indexOf(quoted ? "\"" + delimiter : String.valueOf(delimiter), quoted ? from + 1 : from);
            if (end < 0) {
                return List.of();
            }
            cells.add(SavedText.trim(row.substring(quoted ? from + 1 : from, end)));
            from = end + (quoted ? 2 : 1);
        }
        return cells;
    }

    static CsvReader.CsvReaderBuilder reader(char delimiter) {
        return CsvReader.builder()
                .fieldSeparator(delimiter)
                .extraFieldStrategy(FieldMismatchStrategy.IGNORE)
                .missingFieldStrategy(FieldMismatchStrategy.IGNORE)
                .detectBomHeader(false);
    }

    /** Also undoes {@code ="0288"}, the spreadsheet idiom that keeps leading zeros, and quotes behind a space. */
    static String unwrap(String cell) {
        String value = SavedText.trim(cell);
        int open = value.startsWith("=\"") ? 2 : value.startsWith("\"") && !cell.startsWith("\"") ? 1 : 0;
        return open > 0 && value.length() > open && value.endsWith("\"")
                ? value.substring(open, value.length() - 1)
                : value;
    }
}
