package io.offhook.report.statement;

import static java.util.Objects.requireNonNull;

import io.offhook.report.Report;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.math.BigDecimal;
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
    private static final String FONT = "Arial";
    private static final int FONT_SIZE = 10;
    private static final String CENTS = "0.00";

    private StatementWorkbook() {}

    public static byte[] of(Statement statement) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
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
                cover.style(row++, 1).wrapText(true).set();
            }
            statement.tables().forEach((title, table) -> fill(onePageWide(workbook.newWorksheet(title)), table));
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
        return bytes.toByteArray();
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

    private static void fill(Worksheet sheet, Report table) {
        int[] widths = new int[table.columns().size()];
        int[] row = {0};
        Report.Row writer = cells -> {
            boolean bold = row[0] == 0 || Stream.of(cells).anyMatch(Subtotal.class::isInstance);
            for (int column = 0; column < cells.length; column++) {
                put(sheet, row[0], column, cells[column], bold);
                widths[column] = Math.max(widths[column], width(Report.text(cells[column])));
            }
            row[0]++;
        };
        writer.add(table.columns().toArray());
        table.rows().writeTo(writer);
        IntStream.range(0, widths.length).forEach(column -> sheet.width(column, Math.min(WIDEST, widths[column]) + 3));
        sheet.freezePane(0, 1);
        sheet.repeatRows(0);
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
            style.wrapText(width(Report.text(cell)) > WIDEST)
                    .horizontalAlignment("left")
                    .indent(1);
        }
        if (cell instanceof Report.Money || cell instanceof Subtotal) {
            style.format(CENTS);
        }
        (bold ? style.bold() : style).set();
    }
}
