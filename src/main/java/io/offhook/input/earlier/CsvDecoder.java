package io.offhook.input.earlier;

import io.offhook.input.chunk.Chunk;
import io.offhook.input.chunk.Layout;
import io.offhook.input.frame.Decoder;
import io.offhook.input.frame.Lines;
import io.offhook.input.record.Reason;
import io.offhook.input.record.RecordSink;
import io.offhook.input.record.Refusal;
import io.offhook.input.row.Column;
import io.offhook.text.Delimited;
import io.offhook.text.SavedText;
import java.util.List;

/** Decodes Offhook's own CSV. A row is split in place, unless it has quotes or text that is not ASCII, and so needs FastCSV. */
final class CsvDecoder implements Decoder {
    private static final int UNUSUAL = -1;

    private static final Column[] COLUMNS = Column.values();

    private final Layout layout;
    private final RowReader reader;
    private final Cells cells;
    private final List<String> header;
    private final int[] columnOf;
    private final CellMarks marks;

    public CsvDecoder(Layout layout, RowReader reader) {
        this.layout = layout;
        this.reader = reader;
        this.cells = reader.cells();
        this.header = Delimited.split(layout.header(), layout.delimiter());
        this.columnOf = header.stream()
                .map(Column::named)
                .mapToInt(column -> column == null ? Cells.UNREAD : column.ordinal())
                .toArray();
        this.marks = new CellMarks(layout.delimiter());
    }

    @Override
    public void decode(Chunk chunk, RecordSink sink) {
        byte[] bytes = chunk.bytes();
        long line = chunk.firstLine();
        marks.find(bytes);
        cells.over(bytes);
        for (int from = 0; from < chunk.length(); line++) {
            if (bytes[from] == '\n') {
                // A cluster's chunks are mostly blank lines, where the records of other partitions were.
                int blank = Lines.blankLines(bytes, from, chunk.length());
                from += blank;
                line += blank - 1;
                continue;
            }
            int end = decodeSplit(bytes, from, line, sink);
            if (end == UNUSUAL) {
                end = Lines.recordEnd(bytes, from, chunk.length(), layout, true);
                decodeUnusual(bytes, line, from, end, sink);
                line += Lines.count(bytes, from, end);
                cells.over(bytes);
            }
            from = end + 1;
        }
    }

    private int decodeSplit(byte[] bytes, int from, long line, RecordSink sink) {
        marks.skipTo(from);
        int end = split(bytes, from);
        if (end == UNUSUAL || cells.isEmpty(Column.END_OFFICE)) {
            return UNUSUAL;
        }
        sink.at(line, from, end + 1);
        reader.read(sink);
        return end;
    }

    /** Fills the cells from a row of ASCII with no quotes and the header's width, and returns its line feed's offset. */
    private int split(byte[] bytes, int from) {
        int start = from;
        for (int i = 0; i < columnOf.length; i++) {
            int closer = i < columnOf.length - 1 ? layout.delimiter() : '\n';
            int end = marks.next();
            if (bytes[end] == closer) {
                cells.set(columnOf[i], start, end);
            } else {
                end = pastSpaces(bytes, end);
                if (bytes[end] != closer) {
                    return UNUSUAL;
                }
                cells.setTrimmed(columnOf[i], start, end);
            }
            start = end + 1;
        }
        return start - 1;
    }

    /** Passes over the marks that are only spaces or punctuation inside a cell. */
    private int pastSpaces(byte[] bytes, int mark) {
        int at = mark;
        while (bytes[at] >= 0 && bytes[at] != '"' && bytes[at] != '\n' && bytes[at] != layout.delimiter()) {
            at = marks.next();
        }
        return at;
    }

    private void decodeUnusual(byte[] bytes, long line, int from, int end, RecordSink sink) {
        if (Lines.isBlank(bytes, from, end)) {
            return;
        }
        List<String> row = layout.split(SavedText.narrow(bytes, from, end));
        if (!row.isEmpty() && row.stream().allMatch(String::isEmpty)) {
            return;
        }
        sink.at(line, from, end + 1);
        int width = Math.min(row.size(), header.size());
        List<String> surplus =
                row.size() > width ? row.subList(width, row.size()) : header.subList(width, header.size());
        if (!surplus.stream().allMatch(String::isEmpty)) {
            sink.onRefused(Refusal.of(
                    Reason.BAD_RECORD,
                    row.isEmpty()
                            ? "its quotes do not pair up"
                            : "it has " + row.size() + " cells, but the header has " + header.size()));
            return;
        }
        cells.clear();
        for (int i = 0; i < width; i++) {
            if (columnOf[i] != Cells.UNREAD) {
                cells.put(COLUMNS[columnOf[i]], row.get(i));
            }
        }
        reader.read(sink);
    }
}
