package io.offhook.input.lines;

import io.offhook.input.chunk.Chunk;
import io.offhook.input.chunk.Format;
import io.offhook.input.chunk.Layout;
import io.offhook.input.frame.ChunkSink;
import io.offhook.input.frame.Lines;
import io.offhook.input.frame.PassingSink;
import io.offhook.input.row.Column;
import io.offhook.input.time.TimeForms;
import io.offhook.model.call.Times;
import io.offhook.text.Labels;
import io.offhook.text.Mistake;
import io.offhook.text.SavedText;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Watches call records that have no {@code answered}. Their terminating calls get no time, which is wrong if the answer stands
 * under another name. {@link UnreadColumns} knows the usual names; this goes by the values.
 */
public final class UnreadAnswers extends PassingSink {
    private static final int LOWER_CASE = 0x20;

    private @Nullable Layout layout;
    private List<String> header = List.of();
    private boolean watching;
    private boolean remarked;

    public UnreadAnswers(ChunkSink output) {
        super(output);
    }

    @Override
    public void onChunk(Chunk chunk) {
        if (!chunk.layout().equals(layout)) {
            layout = chunk.layout();
            header = layout.format() == Format.CSV ? layout.split(layout.header()) : List.of();
            watching = layout.format() == Format.JSONL
                    || (!isSettledBy(header) && header.stream().anyMatch(name -> Column.named(name) == null));
        }
        for (int from = 0; watching && from < chunk.length(); ) {
            from = judge(chunk, from);
        }
        if (!watching && !remarked && !header.isEmpty() && !isSettledBy(header)) {
            judgeTerminatingRows(chunk);
        }
        // Lines of JSON may change their names at any point, so each chunk's last line is looked at in any case.
        if (!watching && chunk.layout().format() == Format.JSONL) {
            judge(chunk, DateSigns.lastLineStart(chunk));
            watching = false;
        }
        output.onChunk(chunk);
    }

    /** With no unread column, only a terminating call matters. Splitting every row to find one would be slow, so its letters are sought. */
    private void judgeTerminatingRows(Chunk chunk) {
        byte[] bytes = chunk.bytes();
        for (int at = 0; at + 2 < chunk.length() && !remarked; at++) {
            if ((bytes[at + 2] | LOWER_CASE) == 'm'
                    && (bytes[at + 1] | LOWER_CASE) == 'r'
                    && (bytes[at] | LOWER_CASE) == 'e') {
                while (at > 0 && bytes[at - 1] != '\n') {
                    at--;
                }
                at = judge(chunk, at) - 1;
            }
        }
        watching = false;
    }

    private static boolean isSettledBy(Collection<String> names) {
        return names.stream()
                .map(Column::named)
                .anyMatch(column -> column == Column.ANSWERED || column == Column.EVENT);
    }

    private Map<String, String> cells(Layout rowLayout, String row) {
        if (rowLayout.format() == Format.JSONL) {
            return UnreadColumns.members(row);
        }
        Map<String, String> cells = new LinkedHashMap<>();
        List<String> values = rowLayout.split(row);
        for (int at = 0; at < Math.min(header.size(), values.size()); at++) {
            cells.put(header.get(at), values.get(at));
        }
        return cells;
    }

    /** Judges the row at an offset, and gives that of the next. */
    private int judge(Chunk chunk, int from) {
        int end = Lines.lineEnd(chunk.bytes(), from, chunk.length());
        end = end == Lines.INCOMPLETE ? chunk.length() : end;
        judge(
                cells(chunk.layout(), SavedText.narrow(chunk.bytes(), from, end).strip()),
                chunk.source(),
                () -> chunk.firstLine() + Lines.count(chunk.bytes(), 0, from));
        return end + 1;
    }

    private void judge(Map<String, String> cells, String source, LongSupplier line) {
        watching = !isSettledBy(cells.keySet());
        if (!watching) {
            return;
        }
        long seizedMs = TimeForms.readAsUtc(value(cells, Column.SEIZED));
        long releasedMs = TimeForms.readAsUtc(value(cells, Column.RELEASED));
        boolean terminating = Labels.fold(value(cells, Column.DIRECTION)).startsWith("t");
        cells.forEach((name, value) -> {
            long timeMs = Column.named(name) == null ? TimeForms.readAsUtc(value) : Times.NONE;
            if (timeMs == Times.NONE || seizedMs == Times.NONE || timeMs < seizedMs || timeMs >= releasedMs) {
                return;
            }
            String problem =
                    "column " + Labels.quote(name) + " is not read, but holds times between seized and released,"
                            + " and no column is answered: rename it answered, or add an empty answered column if it is something else";
            // An originating call on a direct SS7 trunk needs no answer, so such a file may be right as it is.
            if (terminating) {
                throw new Mistake(source, line.getAsLong(), problem);
            } else if (!remarked) {
                remarked = true;
                output.remark(source, problem);
            }
        });
        if (terminating && !header.isEmpty() && !remarked) {
            remarked = true;
            output.remark(
                    source,
                    "no column is answered, so its terminating calls are billed with no time. If another column holds the answer, withdraw this load and rename that one");
        }
    }

    private static String value(Map<String, String> cells, Column column) {
        return cells.entrySet().stream()
                .filter(cell -> Column.named(cell.getKey()) == column)
                .map(Map.Entry::getValue)
                .findFirst()
                .orElse("");
    }
}
