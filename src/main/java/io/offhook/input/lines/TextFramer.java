package io.offhook.input.lines;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.offhook.input.chunk.Format;
import io.offhook.input.chunk.Layout;
import io.offhook.input.frame.ChunkSink;
import io.offhook.input.frame.Framer;
import io.offhook.input.frame.Lines;
import io.offhook.input.mapped.Mappings;
import io.offhook.model.call.Hashing;
import io.offhook.text.Mistake;
import io.offhook.text.SavedText;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Cuts text into chunks of whole records. It follows a new CSV header, as when files are joined end to end. */
public final class TextFramer extends Framer {
    static final String CONNECTION_CLOSED = "the connection closed";

    private static final int LONGEST_SKIPPED_LINE = 256 * Lines.MOST_BYTES;

    /** Keeps a chunk of tiny bad lines from growing large when decoded. */
    private static final int MOST_LINES = 4096;

    private final boolean live;
    private final boolean carriageReturns;
    private Layout layout;
    private byte[] header;
    private long line;
    private int linesGathered;
    private long skipped;
    private byte[] lineBefore = new byte[0];
    private final Mappings mappings;

    /**
     * @param live whether the sender may vanish in the middle of a line
     * @param carriageReturns whether lines end with a carriage return alone
     */
    public TextFramer(
            String source,
            ChunkSink output,
            Layout layout,
            long firstLine,
            boolean live,
            boolean carriageReturns,
            Mappings mappings) {
        super(source, output);
        this.mappings = mappings;
        this.layout = layout;
        this.header = layout.header().getBytes(UTF_8);
        this.line = firstLine;
        this.live = live;
        this.carriageReturns = carriageReturns;
    }

    @Override
    protected int frame(byte[] bytes, int size, boolean last) {
        if (carriageReturns) {
            for (int at = 0; at < size; at++) {
                bytes[at] = bytes[at] == '\r' ? (byte) '\n' : bytes[at];
            }
        }
        int done = skipped > 0 ? skipRestOfLine(bytes, 0, size) : 0;
        done = frameWhole(bytes, done, size, false);
        if (!last || done == size) {
            return done;
        }
        int length = size;
        boolean unended = bytes[size - 1] != '\n' && bytes[size - 1] != '\r';
        if (bytes[size - 1] != '\n') {
            bytes[length++] = '\n';
        }
        int lastFrom = lineStart(bytes, done, size);
        LastLine judged = unended
                        && (layout.format() == Format.CSV || layout.format() == Format.MAPPED)
                        && Lines.recordEnd(bytes, done, length, layout, true) <= (lastFrom == done ? length : lastFrom)
                ? judge(bytes, lastFrom, size)
                : LastLine.WHOLE;
        frameWhole(bytes, done, judged == LastLine.CUT ? lastFrom : length, true);
        if (judged == LastLine.CUT) {
            emit(
                    Layout.damaged(
                            Format.DAMAGED_TEXT,
                            (live ? CONNECTION_CLOSED : "the file ends")
                                    + " in the middle of this line; send it again"),
                    line,
                    bytes,
                    lastFrom,
                    length);
        } else if (judged == LastLine.IN_DOUBT) {
            output.remark(
                    source,
                    "line " + (line - 1)
                            + " has no line end, and is billed as it stands. If the file was still being written, withdraw this load before sending it again");
        }
        return size;
    }

    private int frameWhole(byte[] bytes, int start, int size, boolean complete) {
        int chunkFrom = start;
        int from = start;
        while (from < size) {
            if (linesGathered >= MOST_LINES) {
                emitRecords(bytes, chunkFrom, from);
                chunkFrom = from;
            }
            int passed = passPlainLines(bytes, from, size);
            if (passed > from) {
                from = passed;
                continue;
            }
            int end = Lines.recordEnd(bytes, from, size, layout, complete);
            boolean oversized = (end == Lines.INCOMPLETE ? size : end) - from > Lines.MOST_BYTES;
            if (end == Lines.INCOMPLETE && !oversized) {
                break;
            }
            Layout announced = oversized ? null : announced(bytes, from, end);
            if (oversized || announced != null) {
                emitRecords(bytes, chunkFrom, from);
                from = announced == null ? refuseOversized(bytes, from, size) : follow(announced, end);
                chunkFrom = from;
            } else {
                linesGathered += Lines.count(bytes, from, end + 1);
                from = end + 1;
            }
        }
        emitRecords(bytes, chunkFrom, from);
        return from;
    }

    /** Counts the lines that are surely one record each, as nearly all are, and gives the start of the first that is not. */
    private int passPlainLines(byte[] bytes, int start, int size) {
        int from = start;
        int lines = linesGathered;
        for (; lines < MOST_LINES; lines++) {
            int end = Lines.evidentEnd(bytes, from, size, layout);
            int length = end - from;
            if (length < 2 * Long.BYTES
                    || length > Lines.MOST_BYTES
                    || (header.length > 0 && mayBeHeader(bytes, from, length))) {
                break;
            }
            from = end + 1;
        }
        linesGathered = lines;
        return from;
    }

    /** A first look at what {@link #announced} decides. */
    private boolean mayBeHeader(byte[] bytes, int from, int length) {
        long first = Hashing.word(bytes, from);
        return (Lines.digits(first)
                                | Lines.digits(Hashing.word(bytes, from + length - Long.BYTES))
                                | Lines.digits(Hashing.word(bytes, from + Long.BYTES)))
                        == 0
                || first == Hashing.word(header, 0, header.length);
    }

    private void emitRecords(byte[] bytes, int from, int to) {
        if (to > from) {
            emit(layout, line, bytes, from, to);
            line += linesGathered;
            linesGathered = 0;
            lineBefore = Arrays.copyOfRange(bytes, lineStart(bytes, from, to - 1), to);
        }
    }

    /** The layout that a line announces, if it is a header. Every record has a digit early on, so this is cheap. */
    private @Nullable Layout announced(byte[] bytes, int from, int end) {
        if (header.length == 0 || end - from < "a,b,c".length()) {
            return null;
        }
        int at = from;
        while (at < end && (bytes[at] < '0' || bytes[at] > '9')) {
            at++;
        }
        if (at < end) {
            int stop = bytes[end - 1] == '\r' ? end - 1 : end;
            return stop - from == header.length && Arrays.equals(bytes, from, stop, header, 0, header.length)
                    ? layout
                    : null;
        }
        String text = SavedText.narrow(bytes, from, end).replace("\uFEFF", "").replace("\r", "");
        if (text.equals(layout.header()) || layout.format() != Format.CSV) {
            return text.equals(layout.header()) ? layout : null;
        }
        return text.contains("\n")
                ? null
                : CsvHeader.recognise(text, layout.multiLine()).orElse(null);
    }

    private int follow(Layout announced, int end) {
        if (announced.format() == Format.CSV) {
            CsvHeader.problem(announced).ifPresent(problem -> {
                throw new Mistake(source, line, problem);
            });
            UnreadColumns.check(source, line, announced.split(announced.header()), output);
        }
        layout = announced;
        header = announced.header().getBytes(UTF_8);
        lineBefore = new byte[0];
        line++;
        return end + 1;
    }

    private int refuseOversized(byte[] bytes, int from, int size) {
        String problem = "the line is longer than " + Lines.MOST_BYTES + " bytes, of which only those are kept";
        emit(Layout.damaged(Format.OVERSIZED, problem), line, bytes, from, from + Lines.MOST_BYTES);
        return skipRestOfLine(bytes, from, size);
    }

    private int skipRestOfLine(byte[] bytes, int from, int size) {
        int end = Lines.lineEnd(bytes, from, size);
        if (end != Lines.INCOMPLETE) {
            skipped = 0;
            line++;
            return end + 1;
        }
        skipped += size - from;
        if (skipped > LONGEST_SKIPPED_LINE) {
            throw new Mistake(source, line, "the line never ends; a line may have " + Lines.MOST_BYTES + " bytes");
        }
        return size;
    }

    /** A sender that vanishes will send the line again, so on a connection a line in any doubt counts as cut. */
    private LastLine judge(byte[] bytes, int from, int to) {
        String text = SavedText.narrow(bytes, from, to);
        String before = SavedText.narrow(lineBefore, 0, lineBefore.length).stripTrailing();
        if (Lines.isBlank(bytes, from, to) || text.endsWith("\u001A")) {
            return LastLine.WHOLE;
        }
        boolean shorter = text.length() - text.lastIndexOf(layout.delimiter())
                < before.length() - before.lastIndexOf(layout.delimiter());
        LastLine judged = LastLine.judge(text, before, layout, mappings);
        return live && (shorter || judged == LastLine.IN_DOUBT) ? LastLine.CUT : judged;
    }

    private static int lineStart(byte[] bytes, int from, int end) {
        int start = end;
        while (start > from && bytes[start - 1] != '\n') {
            start--;
        }
        return start;
    }
}
