package io.offhook.text;

import de.siegmar.fastcsv.reader.CsvParseException;
import de.siegmar.fastcsv.reader.CsvRecord;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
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
            String plain = cells.get(name);
            return plain != null ? plain : cells.getOrDefault(Labels.fold(name), "");
        }

        @Override
        public Mistake mistake(String name, String problem) {
            return new Mistake(file, line, problem);
        }
    }

    /** The lines below a header: those that were read in looking for it, and the rest. */
    private record Body(String file, List<String> header, List<Line> first, Iterator<Line> rest) {
        void forEach(Consumer<Row> visitor) {
            Consumer<Line> take = line -> {
                boolean repeatsHeader = line.cells.size() == header.size()
                        && Labels.fold(line.cells.get(0)).equals(header.get(0))
                        && folded(line).equals(header);
                if (!repeatsHeader && !String.join("", line.cells).isEmpty()) {
                    visitor.accept(row(file, header, line));
                }
            };
            first.forEach(take);
            rest.forEachRemaining(take);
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
        List<Row> rows = new ArrayList<>();
        open(file, content, required, optional).forEach(rows::add);
        return rows;
    }

    /** For a table so long that its rows should not all be held. */
    public static void forEach(String file, byte[] content, Columns columns, Consumer<Row> visitor) {
        open(file, content, columns.required, columns.optional).forEach(visitor);
    }

    /** The folded names of the user's own columns that hold anything. */
    public static Set<String> otherColumns(String file, byte[] content, Columns columns) {
        Body body = open(file, content, columns.required, columns.optional);
        Set<String> others = new LinkedHashSet<>();
        if (!body.header.stream().allMatch(columns::has)) {
            List<String> candidates =
                    body.header.stream().filter(name -> !columns.has(name)).toList();
            body.forEach(row -> candidates.stream()
                    .filter(name -> !row.cells.getOrDefault(name, "").isEmpty())
                    .forEach(others::add));
        }
        return others;
    }

    private static Body open(String file, byte[] content, List<String> required, List<String> optional) {
        Iterator<Line> lines = Workbooks.isWorkbook(content)
                ? Workbooks.lines(file, content, required).iterator()
                : csvLines(file, SavedText.decode(content), required);
        List<Line> start = new ArrayList<>();
        while (start.size() < MOST_TITLE_ROWS && lines.hasNext()) {
            start.add(lines.next());
        }
        int headerAt = headerIndex(start, required);
        if (headerAt < 0) {
            throw new Mistake(file, 1, "no header found: the first row must name " + String.join(", ", required));
        }
        return new Body(
                file,
                header(file, start.get(headerAt), required, optional),
                start.subList(headerAt + 1, start.size()),
                lines);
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

    private static Iterator<Line> csvLines(String file, String text, List<String> required) {
        Iterator<CsvRecord> records =
                Delimited.reader(delimiter(text, required)).ofCsvRecord(text).iterator();
        boolean quotesPair = text.chars().filter(letter -> letter == '"').count() % 2 == 0;
        return new Iterator<>() {
            private long number;

            @Override
            public boolean hasNext() {
                try {
                    return records.hasNext();
                } catch (CsvParseException unreadable) {
                    throw new Mistake(file, number + 1, "not readable as CSV: check its quotes");
                }
            }

            @Override
            public Line next() {
                Line line = line(records.next());
                number = line.number;
                // A quote left open swallows the rows below it without a trace.
                if (!quotesPair && line.cells.stream().anyMatch(cell -> cell.contains("\n"))) {
                    throw new Mistake(file, number, "a quote is never closed: close or remove it");
                }
                return line;
            }
        };
    }

    /** The one under which the first rows have the most of a header. */
    private static char delimiter(String text, List<String> required) {
        char best = Delimited.DELIMITERS.get(0);
        long bestScore = 0;
        for (char delimiter : Delimited.DELIMITERS) {
            List<Line> start = new ArrayList<>();
            try {
                Delimited.reader(delimiter).ofCsvRecord(text).stream()
                        .limit(MOST_TITLE_ROWS)
                        .forEach(row -> start.add(line(row)));
            } catch (CsvParseException unreadable) {
                // Quotes around cells make a file unreadable by every delimiter but its own.
                if (!isHeadedBy(start, required)) {
                    continue;
                }
            }
            int headerAt = headerIndex(start, required);
            long score = headerAt < 0 ? 0 : matches(start.get(headerAt), required);
            best = score > bestScore ? delimiter : best;
            bestScore = Math.max(score, bestScore);
        }
        return best;
    }

    private static Line line(CsvRecord row) {
        List<String> cells = new ArrayList<>(row.getFields());
        cells.replaceAll(Delimited::unwrap);
        return new Line(row.getStartingLineNumber(), cells);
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
