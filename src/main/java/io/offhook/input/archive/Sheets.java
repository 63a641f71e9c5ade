package io.offhook.input.archive;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import io.offhook.text.PastLimit;
import io.offhook.text.Workbooks;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.nio.channels.Channels;
import java.nio.channels.SeekableByteChannel;
import java.util.Collections;
import java.util.Enumeration;
import java.util.Iterator;
import java.util.List;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipFile;
import org.dhatim.fastexcel.reader.ReadableWorkbook;
import org.dhatim.fastexcel.reader.ReadingOptions;
import org.dhatim.fastexcel.reader.Row;
import org.dhatim.fastexcel.reader.Sheet;
import org.jspecify.annotations.Nullable;

/** Gives each sheet of a workbook as CSV, with a line for each row, so that a position is a row's number. */
final class Sheets implements Members {
    /** The library reads each cell's text whole. Excel's own limit is 32,767 characters. */
    private static final int LONGEST_TEXT = 1 << 20;

    /** How much larger the shared strings are on the heap than as XML. */
    private static final int STRINGS_GROWTH = 3;

    private static final String CURE = "save it as CSV";

    private final boolean from1904;
    private final Iterator<Sheet> sheets;

    Sheets(ZipFile zip, SeekableByteChannel packed, Unpacking unpacking) throws IOException {
        // The library reads the file into an array, by way of a buffer of the same size.
        unpacking.hold(2 * packed.size(), CURE);
        for (ZipArchiveEntry entry : Collections.list(zip.getEntries())) {
            if (entry.getName().matches("(?i).*\\.(xml|rels)")) {
                try (InputStream part = zip.getInputStream(entry)) {
                    measure(entry.getName(), part, unpacking);
                }
            }
        }
        ReadableWorkbook workbook =
                new ReadableWorkbook(Channels.newInputStream(packed.position(0)), new ReadingOptions(true, true));
        this.from1904 = workbook.isDate1904();
        this.sheets = workbook.getSheets().iterator();
    }

    /** Measures what the library will hold before it may read anything. The sizes in the zip's directory could be false. */
    private static void measure(String name, InputStream part, Unpacking unpacking) throws IOException {
        boolean held = !name.matches("xl/(worksheets/.*|calcChain.xml|pivotCache/.*)");
        byte[] buffer = new byte[1 << 13];
        int textBytes = 0;
        for (int count = part.read(buffer); count >= 0; count = part.read(buffer)) {
            for (int at = 0; at < count; at++) {
                textBytes = buffer[at] == '<' ? 0 : textBytes + 1;
            }
            if (textBytes > LONGEST_TEXT) {
                throw new PastLimit("a cell is longer than " + LONGEST_TEXT + " bytes: " + CURE);
            }
            unpacking.hold(held ? (long) STRINGS_GROWTH * count : 0, CURE);
        }
    }

    @Override
    public @Nullable Member next() throws IOException {
        Sheet sheet = sheets.hasNext() ? sheets.next() : null;
        return sheet == null
                ? null
                : new Member(sheet.getName(), csv(sheet.openStream().iterator(), from1904));
    }

    @SuppressWarnings("JdkObsolete") // SequenceInputStream takes nothing newer.
    private static InputStream csv(Iterator<Row> rows, boolean from1904) {
        return new SequenceInputStream(new Enumeration<InputStream>() {
            private int line;
            private int width;

            @Override
            public boolean hasMoreElements() {
                return rows.hasNext();
            }

            @Override
            public InputStream nextElement() {
                Row row = rows.next();
                List<String> cells = Workbooks.cells(row, from1904);
                width = Math.max(width, cells.size());
                String text = "\n".repeat(Math.max(0, Math.min(1 << 20, row.getRowNum() - line - 1)))
                        + cells.stream()
                                .map(cell -> '"' + cell.replace("\"", "\"\"").replace('\n', ' ') + '"')
                                .collect(joining(","))
                        + ",".repeat(cells.isEmpty() ? 0 : width - cells.size()) + "\n";
                line = row.getRowNum();
                return new ByteArrayInputStream(text.getBytes(UTF_8));
            }
        });
    }
}
