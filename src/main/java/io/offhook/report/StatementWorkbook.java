package io.offhook.report;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.math.BigDecimal;
import org.dhatim.fastexcel.Workbook;
import org.dhatim.fastexcel.Worksheet;

/** Writes a statement as a workbook. Text goes in as text, so no cell is ever a formula. */
public final class StatementWorkbook {
    public static final String MEDIA_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet";

    private StatementWorkbook() {}

    public static byte[] of(Statement statement) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (Workbook workbook = new Workbook(bytes, "Offhook", "1.0")) {
            Worksheet cover = workbook.newWorksheet("Statement");
            cover.value(0, 0, statement.title());
            cover.style(0, 0).bold().set();
            cover.width(0, 18);
            for (int i = 0; i < statement.facts().size(); i++) {
                cover.value(i + 2, 0, statement.facts().get(i).getKey());
                cover.value(i + 2, 1, statement.facts().get(i).getValue());
            }
            statement.tables().forEach((title, table) -> fill(workbook.newWorksheet(title), table));
        }
        return bytes.toByteArray();
    }

    private static void fill(Worksheet sheet, Report table) {
        for (int column = 0; column < table.columns().size(); column++) {
            sheet.value(0, column, table.columns().get(column));
            sheet.style(0, column).bold().set();
        }
        sheet.freezePane(0, 1);
        int[] row = {0};
        table.rows().writeTo(cells -> {
            row[0]++;
            for (int column = 0; column < cells.length; column++) {
                if (Report.isNumber(cells[column])) {
                    sheet.value(row[0], column, new BigDecimal(Report.text(cells[column])));
                } else if (cells[column] != null) {
                    sheet.value(row[0], column, Report.text(cells[column]));
                }
                if (cells[column] instanceof Report.Money) {
                    sheet.style(row[0], column).format("0.00").set();
                }
            }
        });
    }
}
