package io.offhook.text;

import static java.util.Objects.requireNonNullElse;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.time.Duration;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.format.DateTimeFormatter;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import org.dhatim.fastexcel.reader.Cell;
import org.dhatim.fastexcel.reader.CellType;
import org.dhatim.fastexcel.reader.ReadableWorkbook;
import org.dhatim.fastexcel.reader.ReadingOptions;
import org.dhatim.fastexcel.reader.Row;
import org.dhatim.fastexcel.reader.Sheet;
import org.jspecify.annotations.Nullable;

/** Reads an .xlsx sheet as the text its cells show. */
public final class Workbooks {
    private static final Pattern FORMAT_LITERALS = Pattern.compile("\"[^\"]*\"|\\[[^]]*]|\\\\.");

    /** Hours, minutes or seconds that do not wrap around, as in {@code [h]:mm:ss}. */
    private static final Pattern ELAPSED = Pattern.compile("(?i)\\[(h+|m+|s+)]");

    /** A cell that shows only its time of day may hold a date too. No duration is this long. */
    private static final BigDecimal DAYS_OF_A_DATE = BigDecimal.valueOf(1000);

    private Workbooks() {}

    public static boolean isWorkbook(byte[] content) {
        return content.length > 4 && content[0] == 'P' && content[1] == 'K' && content[2] == 3;
    }

    /** The rows of the first sheet that has the table's header. */
    static List<Table.Line> lines(String file, byte[] content, List<String> required) {
        try (ReadableWorkbook workbook =
                new ReadableWorkbook(new ByteArrayInputStream(content), new ReadingOptions(true, true))) {
            for (Sheet sheet : workbook.getSheets().toList()) {
                List<Table.Line> lines = sheet.read().stream()
                        .map(row -> line(row, workbook.isDate1904()))
                        .toList();
                if (Table.headerIndex(lines, required) >= 0) {
                    return lines;
                }
            }
            return List.of();
        } catch (IOException | RuntimeException damaged) {
            throw new Mistake(file + " is not a readable workbook: save it again as .xlsx or CSV");
        }
    }

    private static Table.Line line(Row row, boolean from1904) {
        return new Table.Line(
                row.getRowNum(),
                row.stream().map(cell -> shown(cell, false, from1904)).toList());
    }

    /** A row of records, whose dates keep their time of day. */
    public static List<String> cells(Row row, boolean from1904) {
        return row.stream().map(cell -> shown(cell, true, from1904)).toList();
    }

    /** The names of the sheets that hold anything, each with whether it has a table's header. */
    public static Map<String, Boolean> sheets(byte[] content, List<String> required) {
        Map<String, Boolean> sheets = new LinkedHashMap<>();
        try (ReadableWorkbook workbook =
                new ReadableWorkbook(new ByteArrayInputStream(content), new ReadingOptions(true, true))) {
            for (Sheet sheet : workbook.getSheets().toList()) {
                List<Table.Line> lines = sheet.read().stream()
                        .map(row -> line(row, workbook.isDate1904()))
                        .toList();
                if (!lines.isEmpty()) {
                    sheets.put(sheet.getName(), Table.isHeadedBy(lines, required));
                }
            }
        } catch (IOException damaged) {
            throw new UncheckedIOException(damaged);
        }
        return sheets;
    }

    private static String shown(@Nullable Cell cell, boolean withTime, boolean from1904) {
        if (cell == null) {
            return "";
        }
        if (!(cell.getValue() instanceof BigDecimal stored)) {
            return cell.getType() == CellType.ERROR ? "#ERROR" : SavedText.trim(cell.getText());
        }
        // A workbook holds binary fractions; it shows 15 digits of them.
        BigDecimal number = stored.round(new MathContext(15));
        String pattern = ELAPSED.matcher(requireNonNullElse(cell.getDataFormatString(), ""))
                .replaceAll("h");
        String format = FORMAT_LITERALS.matcher(pattern).replaceAll("").toLowerCase(Locale.ROOT);
        if (format.contains("%")) {
            return number.movePointRight(2).stripTrailingZeros().toPlainString() + "%";
        }
        boolean isClock = format.contains("h") || format.contains("s");
        if (isClock && !format.contains("yy") && number.abs().compareTo(DAYS_OF_A_DATE) < 0) {
            return clock(ofDays(stored));
        }
        if (isClock || format.contains("yy") || format.contains("d")) {
            return withTime
                    ? DateTimeFormatter.ISO_LOCAL_DATE_TIME.format(date(stored, from1904))
                    : date(number, from1904).toLocalDate().toString();
        }
        return number.stripTrailingZeros().toPlainString();
    }

    /** A workbook counts days from one of two starts. The usual one is a day early, to make up for a 29 February 1900. */
    private static LocalDateTime date(BigDecimal days, boolean from1904) {
        return (from1904 ? LocalDate.of(1904, 1, 1) : LocalDate.of(1899, 12, 30))
                .atStartOfDay()
                .plus(ofDays(days));
    }

    private static Duration ofDays(BigDecimal days) {
        return Duration.ofMillis(days.multiply(BigDecimal.valueOf(86_400_000))
                .setScale(0, RoundingMode.HALF_UP)
                .longValue());
    }

    private static String clock(Duration signed) {
        Duration time = signed.abs();
        return (signed.isNegative() ? "-" : "")
                + String.format(
                        Locale.ROOT, "%02d:%02d:%02d", time.toHours(), time.toMinutesPart(), time.toSecondsPart())
                + (time.toMillisPart() == 0 ? "" : String.format(Locale.ROOT, ".%03d", time.toMillisPart()));
    }
}
