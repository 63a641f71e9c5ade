package io.offhook.input.cell;

import static java.util.Objects.requireNonNullElseGet;

import io.offhook.input.chunk.Layout;
import io.offhook.input.frame.Lines;
import io.offhook.text.Delimited;
import io.offhook.text.Labels;
import io.offhook.text.SavedText;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The cells of delimited text. A row is split in place, unless its quotes are amiss or a
 * cell that is read needs more than trimming. FastCSV takes those.
 */
public final class DelimitedCells extends Cells {
    private final Layout layout;
    private final List<String> header;
    private final List<String> names;
    private final byte delimiter;
    private final long delimiters;
    private final boolean dropsControls;
    private final long[] absent = new long[ROWS];
    private final int[] widths = new int[256];
    private final int[] counts = new int[ROWS];

    /** By position from 0, up to the last that is read. Those that are not read are null. */
    private long[] @Nullable [] columns = new long[0][];

    private boolean readsAbsent;

    /** @param dropsControls whether a stray control character beside a value is dropped, in a row of ASCII with no quotes */
    public DelimitedCells(RowText text, Layout layout, boolean dropsControls) {
        super(text);
        this.layout = layout;
        this.header = Delimited.split(layout.header(), layout.delimiter());
        this.names = header.stream().map(Labels::fold).toList();
        this.delimiter = (byte) layout.delimiter();
        this.delimiters = Lines.everyByte(layout.delimiter());
        this.dropsControls = dropsControls;
        Arrays.fill(absent, MISSING);
    }

    @Override
    public long[] column(String name) {
        boolean isPosition = !name.isEmpty() && name.chars().allMatch(Character::isDigit);
        int cell = isPosition ? Integer.parseInt(name) - 1 : names.indexOf(Labels.fold(name));
        if (cell < 0) {
            readsAbsent = true;
            return absent;
        }
        columns = Arrays.copyOf(columns, Math.max(columns.length, cell + 1));
        long[] column = requireNonNullElseGet(columns[cell], () -> new long[ROWS]);
        columns[cell] = column;
        return column;
    }

    @Override
    public String lacking(int row, String name) {
        return "it has " + counts[row] + " cells, and the mapping needs column " + name;
    }

    @Override
    public void startBlock() {
        super.startBlock();
        ready = !readsAbsent;
    }

    @Override
    int findQuickly(byte[] bytes, int start, int row) {
        long[][] wanted = columns;
        long content = 0;
        int count = 0;
        int at = start;
        byte closer;
        do {
            long[] column = count < wanted.length ? wanted[count] : null;
            int from = at;
            long span;
            if (bytes[at] != '"') {
                at = asForeseen(count, from, Stops.next(bytes, from, Stops.HASHES, delimiters));
                span = Span.of(from, at);
                closer = bytes[at];
                if (closer != delimiter && closer != '\n') {
                    at = bareEnd(bytes, at, column != null);
                    span = column == null ? span : unpadded(bytes, from, at);
                    closer = bytes[at];
                }
            } else {
                at = asForeseen(count, from, Stops.next(bytes, from + 1, Stops.SPACES, Stops.QUOTES));
                if (bytes[at] != '"' || bytes[at + 1] == '"') {
                    at = column == null ? quotedEnd(bytes, at) : UNUSUAL;
                    if (at == UNUSUAL) {
                        return UNUSUAL;
                    }
                }
                span = column == null ? Span.EMPTY : unpadded(bytes, from + 1, at);
                closer = bytes[++at];
            }
            if (column != null) {
                column[row] = span;
                content |= span;
            }
            count++;
            at++;
        } while (closer == delimiter);
        int end = closer == '\r' ? at : at - 1;
        // Any span that is MISSING has made the content negative.
        if (bytes[end] != '\n'
                || Span.length(content) <= 0
                || (count != header.size() && !fits(bytes, at - 1, count))) {
            return UNUSUAL;
        }
        endRow(row, count);
        return end;
    }

    /**
     * Gives {@code to}, but works it out from the cell's width in the row before, which is mostly the same. The processor
     * then bets on that and starts on the next cell, where it would otherwise wait for this one's search to end.
     */
    private int asForeseen(int cell, int from, int to) {
        int at = cell & (widths.length - 1);
        int width = widths[at];
        if (((to - from) ^ width) != 0) {
            width = to - from;
            widths[at] = width;
        }
        return from + width;
    }

    /** Goes on past spaces and quotes. In a cell that is read, it stops short at anything odder, which then ends no row. */
    private int bareEnd(byte[] bytes, int from, boolean isRead) {
        int at = Stops.next(bytes, from, Stops.SPACES, delimiters);
        while (!isRead && bytes[at] != delimiter && bytes[at] != '\n' && bytes[at] != '\r') {
            at = Stops.next(bytes, at + 1, Stops.SPACES, delimiters);
        }
        return at;
    }

    /** The offset of the closing quote, if it is on this line. */
    private static int quotedEnd(byte[] bytes, int from) {
        int at = from;
        while (bytes[at] != '"' || bytes[at + 1] == '"') {
            if (bytes[at] == '\n') {
                return UNUSUAL;
            }
            at = Stops.next(bytes, at + (bytes[at] == '"' ? 2 : 1), Stops.SPACES, Stops.QUOTES);
        }
        return at;
    }

    /** Gives {@link #MISSING} for a value that ends in a quote, as {@code ="0288"} does. */
    private static long unpadded(byte[] bytes, int start, int end) {
        int from = start;
        int to = end;
        while (from < to && bytes[from] == ' ') {
            from++;
        }
        while (from < to && bytes[to - 1] <= '"') {
            if (bytes[to - 1] == '"') {
                return MISSING;
            } else if (bytes[to - 1] != ' ') {
                break;
            }
            to--;
        }
        return Span.of(from, to);
    }

    /** Whether there is no header, or the row has only delimiters past its end. */
    private boolean fits(byte[] bytes, int end, int count) {
        boolean fits = header.isEmpty() || count > header.size();
        for (int surplus = header.isEmpty() ? 0 : count - header.size(); fits && surplus > 0; surplus--) {
            fits = bytes[end - surplus] == delimiter;
        }
        return fits;
    }

    private void endRow(int row, int count) {
        counts[row] = count;
        for (int cell = count; cell < columns.length; cell++) {
            long[] column = columns[cell];
            if (column != null) {
                column[row] = MISSING;
                ready = false;
            }
        }
    }

    @Override
    int findByLibrary(int from, int row) {
        int end = Lines.recordEnd(text.bytes(), from, text.chunkEnd(), layout, true);
        lines = Lines.count(text.bytes(), from, end + 1);
        List<String> cells = split(SavedText.narrow(text.bytes(), from, end));
        blank = Lines.isBlank(text.bytes(), from, end)
                || (!cells.isEmpty() && cells.stream().allMatch(String::isEmpty));
        int count = cells.size();
        List<String> surplus =
                count > header.size() ? cells.subList(header.size(), count) : header.subList(count, header.size());
        if (cells.isEmpty()) {
            problem = "its quotes do not pair up";
        } else if (!header.isEmpty() && !surplus.stream().allMatch(String::isEmpty)) {
            problem = "it has " + count + " cells, but the header has " + header.size();
        }
        for (int cell = 0; cell < Math.min(count, columns.length); cell++) {
            long[] column = columns[cell];
            if (column != null) {
                column[row] = text.add(SavedText.trim(cells.get(cell)));
            }
        }
        endRow(row, count);
        return end;
    }

    private List<String> split(String row) {
        if (dropsControls && row.chars().allMatch(letter -> letter < 0x80 && letter != '"')) {
            List<String> cells = Arrays.stream(row.split(Pattern.quote(String.valueOf(layout.delimiter())), -1))
                    .map(String::trim)
                    .toList();
            if (cells.size() == header.size() && !cells.stream().allMatch(String::isEmpty)) {
                return cells;
            }
        }
        return Delimited.splitLeniently(row, layout.delimiter());
    }
}
