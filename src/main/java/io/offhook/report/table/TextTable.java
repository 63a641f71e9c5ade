package io.offhook.report.table;

import io.offhook.text.Labels;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Lays a report out for a terminal, with totals. The first rows set the widths, so any length can be written. */
final class TextTable {
    private static final int ROWS_MEASURED = 5000;

    private final Report report;
    private final Writer out;
    private final int[] widths;
    private final boolean[] numeric;
    private final @Nullable Object[] totals;
    private final List<List<String>> held = new ArrayList<>();
    private long rows;
    private boolean partial;

    private TextTable(Report report, Writer out) {
        this.report = report;
        this.out = out;
        this.widths = report.columns().stream().mapToInt(String::length).toArray();
        this.numeric = new boolean[widths.length];
        this.totals = new Object[widths.length];
        held.add(report.columns());
    }

    static void write(Report report, Writer out) throws IOException {
        TextTable table = new TextTable(report, out);
        report.rows().writeTo(table::add);
        if (table.rows > 1 && !report.summed().isEmpty()) {
            table.totals[0] = "total";
            table.hold(table.totals);
        }
        table.print();
        out.write(
                table.rows == 0
                        ? "(none)\n"
                        : table.partial
                                ? "The total is partial: "
                                        + (report.columns().contains("partial")
                                                ? "some quantities"
                                                : "rows with no amount")
                                        + " are unrated.\n"
                                : "");
    }

    private void add(@Nullable Object... cells) {
        for (int i = 0; i < cells.length; i++) {
            numeric[i] |= Report.isNumber(cells[i]);
            String column = report.columns().get(i);
            partial |= column.equals("partial") && "yes".equals(cells[i]);
            if (report.summed().contains(column)) {
                partial |= cells[i] == null && column.equals("amount");
                BigDecimal sum = number(totals[i]).add(number(cells[i]));
                totals[i] = column.equals("amount") || cells[i] instanceof Report.Money ? new Report.Money(sum) : sum;
            }
        }
        hold(cells);
        if (++rows >= ROWS_MEASURED) {
            print();
        }
    }

    private static BigDecimal number(@Nullable Object cell) {
        return cell == null ? BigDecimal.ZERO : new BigDecimal(Report.text(cell));
    }

    private void hold(@Nullable Object[] cells) {
        List<String> texts = Arrays.stream(cells)
                .map(cell -> Labels.printable(Report.text(cell)))
                .toList();
        for (int i = 0; i < texts.size() && rows < ROWS_MEASURED; i++) {
            widths[i] = Math.max(widths[i], Math.min(120, texts.get(i).length()));
        }
        held.add(texts);
    }

    private void print() {
        try {
            for (List<String> texts : held) {
                StringBuilder line = new StringBuilder();
                for (int i = 0; i < texts.size(); i++) {
                    String padding =
                            " ".repeat(Math.max(0, widths[i] - texts.get(i).length()));
                    line.append(numeric[i] ? padding + texts.get(i) : texts.get(i) + padding)
                            .append("  ");
                }
                out.write(line.toString().stripTrailing() + "\n");
            }
            held.clear();
        } catch (IOException failed) {
            throw new UncheckedIOException(failed);
        }
    }
}
