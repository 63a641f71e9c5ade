package io.offhook.report.statement;

import static java.util.Objects.requireNonNull;

import io.offhook.report.table.Report;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.dhatim.fastexcel.StyleSetter;
import org.dhatim.fastexcel.Workbook;
import org.dhatim.fastexcel.Worksheet;
import org.jspecify.annotations.Nullable;

/** Writes a statement as a workbook. Text goes in as text, so the only formulas are its own totals. */
public final class StatementWorkbook {
    public static final String MEDIA_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet";
    private static final int WIDEST = 42;
    private static final int MARGIN = 3;
    private static final int TALLEST_ROW = 409;
    private static final String FONT = "Arial";
    private static final int FONT_SIZE = 10;
    private static final String CENTS = "0.00";

    private StatementWorkbook() {}

    public static byte[] of(Statement statement) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        List<List<Report.Money>> results = new ArrayList<>(List.of(List.of(statement.total())));
        try (Workbook workbook = new Workbook(bytes, "Offhook", "1.0")) {
            workbook.setGlobalDefaultFont(FONT, FONT_SIZE);
            Worksheet cover = onePageWide(workbook.newWorksheet("Statement"));
            cover.value(0, 0, statement.title());
            cover.style(0, 0).bold().set();
            cover.width(0, 18);
            cover.width(1, 2 * WIDEST);
            int row = 2;
            for (Map.Entry<String, String> fact : statement.facts()) {
                cover.value(row, 0, fact.getKey());
                cover.value(row, 1, fact.getValue());
                cover.rowHeight(row, height(lines(fact.getValue(), 2 * WIDEST - MARGIN)));
                cover.style(row, 0).verticalAlignment("top").set();
                cover.style(row++, 1).wrapText(true).verticalAlignment("top").set();
            }
            statement
                    .tables()
                    .forEach((title, table) -> results.add(fill(onePageWide(workbook.newWorksheet(title)), table)));
            String amounts = letter(requireNonNull(statement.tables().get(Statement.CHARGES))
                    .columns()
                    .indexOf("Amount"));
            cover.value(row, 0, "Total");
            cover.formula(row, 1, "SUBTOTAL(9," + Statement.CHARGES + "!" + amounts + ":" + amounts + ")");
            cover.style(row, 1)
                    .bold()
                    .format("$" + CENTS)
                    .horizontalAlignment("left")
                    .set();
            cover.value(row + 1, 1, statement.totalNote());
        }
        return FormulaResults.store(bytes.toByteArray(), results);
    }

    private static Worksheet onePageWide(Worksheet sheet) {
        sheet.pageOrientation("landscape");
        sheet.setFitToPage(true);
        sheet.fitToWidth((short) 1);
        sheet.fitToHeight((short) 0);
        return sheet;
    }

    private static String letter(int column) {
        return Character.toString('A' + column);
    }

    /** Gives the results of its formulas, in their order. */
    private static List<Report.Money> fill(Worksheet sheet, Report table) {
        List<Report.Money> results = new ArrayList<>();
        int[] widths = new int[table.columns().size()];
        int[] row = {0};
        Report.Row writer = cells -> {
            boolean bold = row[0] == 0 || Stream.of(cells).anyMatch(Subtotal.class::isInstance);
            for (int column = 0; column < cells.length; column++) {
                put(sheet, row[0], column, cells[column], bold);
                widths[column] = Math.max(widths[column], width(Report.text(cells[column])));
            }
            Stream.of(cells)
                    .filter(Subtotal.class::isInstance)
                    .forEach(cell -> results.add(((Subtotal) cell).amount()));
            sheet.rowHeight(
                    row[0]++,
                    height(Stream.of(cells)
                            .mapToInt(cell -> lines(Report.text(cell), WIDEST))
                            .max()
                            .orElse(1)));
        };
        writer.add(table.columns().toArray());
        table.rows().writeTo(writer);
        IntStream.range(0, widths.length)
                .forEach(column -> sheet.width(column, Math.min(WIDEST, widths[column]) + MARGIN));
        sheet.freezePane(0, 1);
        sheet.repeatRows(0);
        return results;
    }

    /** How many lines a text wraps to, with room for the words that do not fit the end of one. */
    private static int lines(String text, int columnWidth) {
        return Math.max(
                1,
                text.lines()
                        .mapToInt(line -> width(line) <= columnWidth ? 1 : width(line) / (columnWidth - 4) + 1)
                        .sum());
    }

    /** In points. Rows are given their height, since not every program works it out, and wrapped text then prints over the next row. */
    private static double height(int lines) {
        return Math.min(TALLEST_ROW, 2 + 1.3 * FONT_SIZE * lines);
    }

    /** In digits' widths. A capital takes about one and a half. */
    private static int width(String text) {
        return text.length() + (int) text.chars().filter(Character::isUpperCase).count() / 2;
    }

    private static void put(Worksheet sheet, int row, int column, @Nullable Object cell, boolean bold) {
        StyleSetter style =
                sheet.style(row, column).fontName(FONT).fontSize(FONT_SIZE).verticalAlignment("top");
        if (cell instanceof Subtotal subtotal) {
            sheet.formula(
                    row,
                    column,
                    subtotal.rows() == 0
                            ? "0"
                            : "SUBTOTAL(9,%1$s%2$d:%1$s%3$d)"
                                    .formatted(letter(column), row + 1 - subtotal.rows(), row));
        } else if (Report.isNumber(cell)) {
            sheet.value(row, column, new BigDecimal(Report.text(cell)));
        } else if (cell != null) {
            sheet.value(row, column, Report.text(cell));
            style.wrapText(lines(Report.text(cell), WIDEST) > 1)
                    .horizontalAlignment("left")
                    .indent(1);
        }
        if (cell instanceof Report.Money || cell instanceof Subtotal) {
            style.format(CENTS);
        }
        (bold ? style.bold() : style).set();
    }
}
