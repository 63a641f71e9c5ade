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
import java.util.ArrayDeque;
import java.util.Collections;
import java.util.Deque;
import java.util.Enumeration;
import java.util.Iterator;
import java.util.List;
import java.util.stream.Collectors;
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

    private final ZipFile zip;
    private final SeekableByteChannel packed;
    private final Unpacking unpacking;
    private final Deque<ZipArchiveEntry> unmeasured;
    private final byte[] buffer = new byte[1 << 18];
    private @Nullable InputStream part;
    private int textBytes;
    private boolean from1904;
    private Iterator<Sheet> sheets = Collections.emptyIterator();

    Sheets(ZipFile zip, SeekableByteChannel packed, Unpacking unpacking) throws IOException {
        this.zip = zip;
        this.packed = packed;
        this.unpacking = unpacking;
        // The library reads the file into an array, by way of a buffer of the same size.
        unpacking.hold(2 * packed.size(), CURE);
        this.unmeasured = Collections.list(zip.getEntries()).stream()
                .filter(entry -> entry.getName().matches("(?i).*\\.(xml|rels)"))
                .collect(Collectors.toCollection(ArrayDeque::new));
    }

    /** Measures what the library will hold before it may read anything. The sizes in the zip's directory could be false. */
    @Override
    public boolean prepare() throws IOException {
        ZipArchiveEntry entry = unmeasured.peek();
        if (entry == null) {
            ReadableWorkbook workbook =
                    new ReadableWorkbook(Channels.newInputStream(packed.position(0)), new ReadingOptions(true, true));
            from1904 = workbook.isDate1904();
            sheets = workbook.getSheets().iterator();
            return true;
        }
        part = part == null ? zip.getInputStream(entry) : part;
        int count = part.readNBytes(buffer, 0, buffer.length);
        for (int at = 0; at < count; at++) {
            textBytes = buffer[at] == '<' ? 0 : textBytes + 1;
        }
        if (textBytes > LONGEST_TEXT) {
            throw new PastLimit("a cell is longer than " + LONGEST_TEXT + " bytes: " + CURE);
        }
        if (!entry.getName().matches("xl/(worksheets/.*|calcChain.xml|pivotCache/.*)")) {
            unpacking.hold((long) STRINGS_GROWTH * count, CURE);
        }
        if (count < buffer.length) {
            part.close();
            part = null;
            unmeasured.remove();
        }
        return false;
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
