package io.offhook.report.table;

import de.siegmar.fastcsv.writer.CsvWriter;
import de.siegmar.fastcsv.writer.LineDelimiter;
import de.siegmar.fastcsv.writer.QuoteStrategy;
import java.io.StringWriter;
import java.io.Writer;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.ForkJoinTask;
import org.apache.commons.io.function.Uncheck;
import org.jspecify.annotations.Nullable;

/** Writes a report as CSV. Turning cells into text is most of what a long listing costs, so other cores do that for runs of rows, while more are found. */
final class CsvOutput {
    private static final int ROWS_PER_RUN = 500;
    private static final int RUNS_AT_ONCE = 8;

    /** A spreadsheet set to another delimiter must not find a formula behind one. */
    private static final QuoteStrategy OTHER_DELIMITERS = new QuoteStrategy() {
        @Override
        public boolean quoteValue(int line, int field, String value) {
            return value.indexOf(';') >= 0 || value.indexOf('\t') >= 0;
        }
    };

    private final Writer out;
    private final Deque<ForkJoinTask<String>> runs = new ArrayDeque<>();
    private List<@Nullable Object[]> waiting = new ArrayList<>();

    private CsvOutput(Writer out) {
        this.out = out;
    }

    static void write(Report report, Writer out) {
        CsvOutput csv = new CsvOutput(out);
        csv.add(report.columns().toArray());
        report.rows().writeTo(csv::add);
        csv.runs.forEach(run -> csv.write(run.join()));
        csv.write(text(csv.waiting));
    }

    private void add(@Nullable Object[] cells) {
        waiting.add(cells);
        if (waiting.size() == ROWS_PER_RUN) {
            List<@Nullable Object[]> rows = waiting;
            waiting = new ArrayList<>();
            runs.add(ForkJoinTask.adapt(() -> text(rows)).fork());
            while (!runs.isEmpty()
                    && (runs.size() > RUNS_AT_ONCE || runs.element().isDone())) {
                write(runs.remove().join());
            }
        }
    }

    private void write(String text) {
        Uncheck.run(() -> out.write(text));
    }

    private static String text(List<@Nullable Object[]> rows) {
        StringWriter text = new StringWriter();
        CsvWriter csv = CsvWriter.builder()
                .lineDelimiter(LineDelimiter.LF)
                .quoteStrategy(OTHER_DELIMITERS)
                .build(text);
        for (@Nullable Object[] cells : rows) {
            String[] fields = new String[cells.length];
            for (int i = 0; i < fields.length; i++) {
                String field = Report.text(cells[i]);
                fields[i] = looksLikeFormula(field) && !Report.isNumber(cells[i]) ? "'" + field : field;
            }
            csv.writeRecord(fields);
        }
        Uncheck.run(csv::flush);
        return text.toString();
    }

    /** Spreadsheets run a cell that starts with a tab or a return, or after any white space with a sign. */
    private static boolean looksLikeFormula(String text) {
        int at = 0;
        while (at < text.length() && text.charAt(at) <= ' ') {
            at++;
        }
        char first = at < text.length() ? text.charAt(at) : 0;
        return first == '='
                || first == '+'
                || first == '@'
                || first == '-'
                || (at > 0 && (text.charAt(0) == '\t' || text.charAt(0) == '\r'));
    }
}
