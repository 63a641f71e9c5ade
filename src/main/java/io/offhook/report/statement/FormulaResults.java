package io.offhook.report.statement;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.offhook.report.table.Report;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipFile;
import org.apache.commons.compress.utils.SeekableInMemoryByteChannel;

/**
 * Stores each formula's result beside it. The library that writes workbooks cannot, and a preview or a script, which does not
 * calculate, would show no totals.
 */
final class FormulaResults {
    private static final Pattern SHEET = Pattern.compile("xl/worksheets/sheet(\\d+)\\.xml");

    /** Text is escaped, so only a formula can hold this. */
    private static final Pattern FORMULA_END = Pattern.compile("</f>");

    private FormulaResults() {}

    /** @param results for each sheet, those of its formulas from top to bottom */
    static byte[] store(byte[] workbook, List<List<Report.Money>> results) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (ZipFile parts = ZipFile.builder()
                        .setSeekableByteChannel(new SeekableInMemoryByteChannel(workbook))
                        .get();
                ZipOutputStream out = new ZipOutputStream(bytes)) {
            for (ZipArchiveEntry part : Collections.list(parts.getEntries())) {
                byte[] content = parts.getInputStream(part).readAllBytes();
                Matcher sheet = SHEET.matcher(part.getName());
                if (sheet.matches()) {
                    Iterator<Report.Money> own =
                            results.get(Integer.parseInt(sheet.group(1)) - 1).iterator();
                    content = FORMULA_END
                            .matcher(new String(content, UTF_8))
                            .replaceAll(end -> "</f><v>" + own.next() + "</v>")
                            .getBytes(UTF_8);
                }
                out.putNextEntry(new ZipEntry(part.getName()));
                out.write(content);
            }
        }
        return bytes.toByteArray();
    }
}
