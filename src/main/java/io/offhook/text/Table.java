package io.offhook.text;

import de.siegmar.fastcsv.reader.CsvParseException;
import de.siegmar.fastcsv.reader.CsvRecord;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Reads a configuration table from CSV or a workbook. The header is the first row that names the required columns. */
public final class Table {
    private static final int MOST_TITLE_ROWS = 20;

    private Table() {}

    /** A row's cells as saved, with its line or row number. */
    record Line(long number, List<String> cells) {}

    public record Row(String file, long line, Map<String, String> cells) implements Fields {
        @Override
        public String text(String name) {
            return cells.getOrDefault(Labels.fold(name), "");
        }

        @Override
        public Mistake mistake(String name, String problem) {
            return new Mistake(file, line, problem);
        }
    }

    public record Columns(List<String> required, List<String> optional) {
        /** Takes each kind with commas between. */
        public static Columns of(String required, String optional) {
            return new Columns(List.of(required.split(",")), List.of(optional.split(",")));
        }

        public boolean has(String folded) {
            return Stream.concat(required.stream(), optional.stream())
                    .anyMatch(name -> Labels.fold(name).equals(folded));
        }
    }

    public static List<Row> read(String file, byte[] content, Columns columns) {
        return read(file, content, columns.required, columns.optional);
    }

    /** Other columns are the user's own and pass unread, unless they look like a misspelling of one named here. */
    public static List<Row> read(String file, byte[] content, List<String> required, List<String> optional) {
        List<Line> lines = Workbooks.isWorkbook(content)
                ? Workbooks.lines(file, content, required)
                : csvLines(file, SavedText.decode(content), required);
        int headerAt = headerIndex(lines, required);
        if (headerAt < 0) {
            throw new Mistake(file, 1, "no header found: the first row must name " + String.join(", ", required));
        }
        List<String> header = header(file, lines.get(headerAt), required, optional);
        return lines.subList(headerAt + 1, lines.size()).stream()
                .filter(line -> !line.cells().stream().allMatch(String::isEmpty))
                .filter(line -> !folded(line).equals(header))
                .map(line -> row(file, header, line))
                .toList();
    }

    private static Row row(String file, List<String> header, Line line) {
        Map<String, String> cells = new LinkedHashMap<>();
        for (int column = 0; column < line.cells().size(); column++) {
            String cell = line.cells().get(column);
            if (column < header.size()) {
                cells.put(header.get(column), cell);
            } else if (!cell.isEmpty()) {
                throw new Mistake(file, line.number(), "more cells than the header has: quote a value with a comma");
            }
        }
        return new Row(file, line.number(), cells);
    }

    private static List<String> header(String file, Line line, List<String> required, List<String> optional) {
        List<String> header = folded(line);
        List<String> known = Stream.concat(required.stream(), optional.stream()).toList();
        for (String name : known) {
            int times = Collections.frequency(header, Labels.fold(name));
            if (times > 1) {
                throw new Mistake(file, line.number(), "column " + name + " appears twice: remove one");
            }
            if (times == 0 && required.contains(name)) {
                throw new Mistake(file, line.number(), "the header has no column " + name + ": add it");
            }
        }
        ColumnSpelling.slip(line.cells(), known).ifPresent(slip -> {
            throw new Mistake(file, line.number(), slip);
        });
        return header;
    }

    private static List<Line> csvLines(String file, String text, List<String> required) {
        List<Line> best = List.of();
        long bestScore = 0;
        for (char delimiter : Delimited.DELIMITERS) {
            List<Line> lines = new ArrayList<>();
            try {
                for (CsvRecord row : Delimited.reader(delimiter).ofCsvRecord(text)) {
                    lines.add(new Line(
                            row.getStartingLineNumber(),
                            row.getFields().stream().map(Delimited::unwrap).toList()));
                }
            } catch (CsvParseException unreadable) {
                // Quotes around cells make a file unreadable by every delimiter but its own.
                if (isHeadedBy(lines, required)) {
                    throw new Mistake(
                            file, lines.get(lines.size() - 1).number() + 1, "not readable as CSV: check its quotes");
                }
                continue;
            }
            int headerAt = headerIndex(lines, required);
            long score = headerAt < 0 ? 0 : matches(lines.get(headerAt), required);
            if (score > bestScore) {
                best = lines;
                bestScore = score;
            }
        }
        for (Line line : best) {
            // A quote left open swallows the rows below it without a trace.
            if (line.cells().stream().anyMatch(cell -> cell.contains("\n"))
                    && text.chars().filter(c -> c == '"').count() % 2 == 1) {
                throw new Mistake(file, line.number(), "a quote is never closed: close or remove it");
            }
        }
        return best;
    }

    static boolean isHeadedBy(List<Line> lines, List<String> required) {
        int headerAt = headerIndex(lines, required);
        return headerAt >= 0 && matches(lines.get(headerAt), required) == required.size();
    }

    static int headerIndex(List<Line> lines, List<String> required) {
        int best = -1;
        long bestScore = 0;
        for (int i = 0; i < Math.min(lines.size(), MOST_TITLE_ROWS); i++) {
            long score = matches(lines.get(i), required);
            if (score > bestScore) {
                best = i;
                bestScore = score;
            }
        }
        return best;
    }

    private static long matches(Line line, List<String> required) {
        return required.stream()
                .map(Labels::fold)
                .filter(folded(line)::contains)
                .count();
    }

    private static List<String> folded(Line line) {
        return line.cells().stream().map(Labels::fold).toList();
    }
}
