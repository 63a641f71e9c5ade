package io.offhook.input.cell;

import io.offhook.input.chunk.Layout;
import io.offhook.input.frame.Lines;
import io.offhook.text.Delimited;
import io.offhook.text.Labels;
import io.offhook.text.SavedText;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;

/**
 * The cells of delimited text. A slot is a position, from 1. A row is split in place, unless its quotes are amiss or a
 * cell that is read needs more than trimming. FastCSV takes those.
 */
public final class DelimitedCells extends Cells {
    /** The slot of a name that the header lacks. */
    private static final int NOWHERE = 0;

    /** Rows of more cells than this beyond those expected are rare enough for the slow way. */
    private static final int SPARE_CELLS = 256;

    private final Layout layout;
    private final List<String> header;
    private final List<String> names;
    private final byte delimiter;
    private final long delimiters;
    private final boolean dropsControls;
    private boolean[] isRead = new boolean[0];
    private int lastSlot;
    private int count;

    /** @param dropsControls whether a stray control character beside a value is dropped, in a row of ASCII with no quotes */
    public DelimitedCells(RowText text, Layout layout, boolean dropsControls) {
        super(text);
        this.layout = layout;
        this.header = Delimited.split(layout.header(), layout.delimiter());
        this.names = header.stream().map(Labels::fold).toList();
        this.delimiter = (byte) layout.delimiter();
        this.delimiters = Lines.everyByte(layout.delimiter());
        this.dropsControls = dropsControls;
        makeRoomFor(header.size());
    }

    @Override
    public int slot(String column) {
        boolean isPosition = !column.isEmpty() && column.chars().allMatch(Character::isDigit);
        int slot = isPosition ? Integer.parseInt(column) : names.indexOf(Labels.fold(column)) + 1;
        makeRoomFor(slot);
        isRead[slot] = true;
        lastSlot = Math.max(lastSlot, slot);
        return slot;
    }

    private void makeRoomFor(int slot) {
        isRead = Arrays.copyOf(isRead, Math.max(isRead.length, slot + SPARE_CELLS));
        spans = new long[isRead.length];
        spans[NOWHERE] = MISSING;
    }

    @Override
    public String lacking(String column) {
        return "it has " + count + " cells, and the mapping needs column " + column;
    }

    @Override
    int findQuickly(byte[] bytes, int start) {
        long[] found = spans;
        long content = 0;
        int cell = 0;
        int at = start;
        do {
            if (++cell == found.length) {
                return UNUSUAL;
            }
            boolean quoted = bytes[at] == '"';
            int from = quoted ? at + 1 : at;
            int to = quoted ? quotedEnd(bytes, from, cell) : bareEnd(bytes, from, cell);
            if (to == UNUSUAL) {
                return UNUSUAL;
            }
            long span = Span.of(from, to);
            if (to > from && (bytes[from] == ' ' || bytes[to - 1] <= '"') && isRead[cell]) {
                span = withoutSpaces(bytes, from, to);
                if (span == MISSING) {
                    return UNUSUAL;
                }
            }
            found[cell] = span;
            content |= isRead[cell] ? span : 0;
            at = quoted ? to + 1 : to;
        } while (bytes[at++] == delimiter);
        count = cell;
        int end = bytes[at - 1] == '\r' ? at : at - 1;
        if (bytes[end] != '\n' || Span.isEmpty(content) || (cell != header.size() && !fitsAllTheSame())) {
            return UNUSUAL;
        }
        markMissing();
        return end;
    }

    private int bareEnd(byte[] bytes, int from, int cell) {
        int at = Stops.next(bytes, from, delimiters);
        while (bytes[at] != delimiter && bytes[at] != '\n' && bytes[at] != '\r') {
            if (isRead[cell]) {
                return UNUSUAL;
            }
            at = Stops.next(bytes, at + 1, delimiters);
        }
        return at;
    }

    /** The offset of the closing quote. */
    private int quotedEnd(byte[] bytes, int from, int cell) {
        int at = Stops.next(bytes, from, Stops.QUOTES);
        while (bytes[at] != '"' || bytes[at + 1] == '"') {
            if (isRead[cell] || bytes[at] == '\n') {
                return UNUSUAL;
            }
            at = Stops.next(bytes, at + (bytes[at] == '"' ? 2 : 1), Stops.QUOTES);
        }
        return at;
    }

    /** Gives {@link #MISSING} for a value that ends in a quote, as {@code ="0288"} does. */
    private long withoutSpaces(byte[] bytes, int from, int to) {
        long span = text.trimmed(Span.of(from, to));
        return !Span.isEmpty(span) && bytes[Span.to(span) - 1] == '"' ? MISSING : span;
    }

    /** Whether there is no header, or the row only has empty cells past its end. */
    private boolean fitsAllTheSame() {
        if (header.isEmpty()) {
            return true;
        }
        boolean fits = count > header.size();
        for (int cell = header.size() + 1; cell <= count; cell++) {
            fits &= Span.isEmpty(spans[cell]);
        }
        return fits;
    }

    private void markMissing() {
        ready = count >= lastSlot && !isRead[NOWHERE];
        if (count < lastSlot) {
            Arrays.fill(spans, count + 1, lastSlot + 1, MISSING);
        }
    }

    @Override
    int findByLibrary(int from) {
        int end = Lines.recordEnd(text.bytes(), from, text.chunkEnd(), layout, true);
        lines = Lines.count(text.bytes(), from, end + 1);
        List<String> row = split(SavedText.narrow(text.bytes(), from, end));
        blank = Lines.isBlank(text.bytes(), from, end)
                || (!row.isEmpty() && row.stream().allMatch(String::isEmpty));
        count = row.size();
        List<String> surplus =
                count > header.size() ? row.subList(header.size(), count) : header.subList(count, header.size());
        if (row.isEmpty()) {
            problem = "its quotes do not pair up";
        } else if (!header.isEmpty() && !surplus.stream().allMatch(String::isEmpty)) {
            problem = "it has " + count + " cells, but the header has " + header.size();
        }
        for (int cell = 1; cell <= Math.min(count, lastSlot); cell++) {
            spans[cell] = isRead[cell] ? text.add(SavedText.trim(row.get(cell - 1))) : Span.EMPTY;
        }
        markMissing();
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
