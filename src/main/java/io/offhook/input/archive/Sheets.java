package io.offhook.input.archive;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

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

/** Gives each sheet of a workbook as CSV, with a line for each row, so that a position is a row's number. */
final class Sheets {
    /** The library holds the file and its shared strings on the heap. */
    private static final long MOST_BYTES_HELD = 48 << 20;

    private Sheets() {}

    static Packing.Members of(ZipFile zip, SeekableByteChannel packed) throws IOException {
        for (ZipArchiveEntry entry : Collections.list(zip.getEntries())) {
            try (InputStream part = zip.getInputStream(entry)) {
                if (packed.size() > MOST_BYTES_HELD
                        || (!entry.getName().startsWith("xl/worksheets/")
                                && part.skip(MOST_BYTES_HELD) == MOST_BYTES_HELD)) {
                    throw new IOException("the workbook is too large: save it as CSV");
                }
            }
        }
        ReadableWorkbook workbook =
                new ReadableWorkbook(Channels.newInputStream(packed.position(0)), new ReadingOptions(true, true));
        Iterator<Sheet> sheets = workbook.getSheets().iterator();
        return () -> {
            Sheet sheet = sheets.hasNext() ? sheets.next() : null;
            return sheet == null
                    ? null
                    : new Packing.Member(sheet.getName(), csv(sheet.openStream().iterator()));
        };
    }

    @SuppressWarnings("JdkObsolete") // SequenceInputStream takes nothing newer.
    private static InputStream csv(Iterator<Row> rows) {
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
                List<String> cells = Workbooks.cells(row);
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
