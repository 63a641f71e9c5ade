package io.offhook.text;

import static java.util.Objects.requireNonNullElse;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.math.BigDecimal;
import java.math.MathContext;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import org.dhatim.fastexcel.reader.Cell;
import org.dhatim.fastexcel.reader.CellType;
import org.dhatim.fastexcel.reader.ReadableWorkbook;
import org.dhatim.fastexcel.reader.ReadingOptions;
import org.dhatim.fastexcel.reader.Row;
import org.dhatim.fastexcel.reader.Sheet;
import org.jspecify.annotations.Nullable;

/** Reads an .xlsx sheet as the text its cells show. */
final class Workbooks {
    private static final Pattern FORMAT_LITERALS = Pattern.compile("\"[^\"]*\"|\\[[^]]*]|\\\\.");

    private Workbooks() {}

    static boolean isWorkbook(byte[] content) {
        return content.length > 4 && content[0] == 'P' && content[1] == 'K' && content[2] == 3;
    }

    /** The rows of the first sheet that has the table's header. */
    static List<Table.Line> lines(String file, byte[] content, List<String> required) {
        try (ReadableWorkbook workbook =
                new ReadableWorkbook(new ByteArrayInputStream(content), new ReadingOptions(true, true))) {
            for (Sheet sheet : workbook.getSheets().toList()) {
                List<Table.Line> lines =
                        sheet.read().stream().map(Workbooks::line).toList();
                if (Table.headerIndex(lines, required) >= 0) {
                    return lines;
                }
            }
            return List.of();
        } catch (IOException | RuntimeException damaged) {
            throw new Mistake(file + " is not a readable workbook: save it again as .xlsx or CSV");
        }
    }

    private static Table.Line line(Row row) {
        return new Table.Line(
                row.getRowNum(), row.stream().map(Workbooks::shown).toList());
    }

    private static String shown(@Nullable Cell cell) {
        if (cell == null) {
            return "";
        }
        if (!(cell.getValue() instanceof BigDecimal stored)) {
            return cell.getType() == CellType.ERROR ? "#ERROR" : SavedText.trim(cell.getText());
        }
        // A workbook holds binary fractions; it shows 15 digits of them.
        BigDecimal number = stored.round(new MathContext(15));
        String format = FORMAT_LITERALS
                .matcher(requireNonNullElse(cell.getDataFormatString(), ""))
                .replaceAll("");
        if (format.contains("%")) {
            return number.movePointRight(2).stripTrailingZeros().toPlainString() + "%";
        }
        if (format.toLowerCase(Locale.ROOT).contains("yy")
                || format.toLowerCase(Locale.ROOT).contains("d")) {
            return LocalDate.from(cellDate(cell, number)).toString();
        }
        return number.stripTrailingZeros().toPlainString();
    }

    private static LocalDateTime cellDate(Cell cell, BigDecimal serial) {
        return cell.getType() == CellType.NUMBER
                ? cell.asDate()
                : LocalDate.of(1899, 12, 30).plusDays(serial.longValue()).atStartOfDay();
    }
}
