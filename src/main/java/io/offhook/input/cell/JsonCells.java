package io.offhook.input.cell;

import static io.offhook.input.cell.JsonScanner.pastSpaces;

import io.offhook.input.frame.Lines;
import io.offhook.text.Labels;
import io.offhook.text.SavedText;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.Map;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/**
 * The cells of a JSON object on one line. A member that a record leaves out is an empty cell. Values are found in place,
 * unless the JSON is amiss or one that is read has an escape or is not ASCII. Jackson takes those.
 */
public final class JsonCells extends Cells {
    /** Stands in a column until the record names it. */
    private static final long UNNAMED = Span.EMPTY;

    private static final long[] NONE_NAMED = new long[ROWS];
    private static final int DEEPEST = 8;

    /** A sender that keeps making names up gets the slow way. */
    private static final int MOST_NAMES = 2000;

    private final boolean nested;
    private final Map<String, long[]> columns = new HashMap<>();
    private final Map<String, String> spellings = new HashMap<>();

    /** By column, the values that this record gives after its first. */
    private final IdentityHashMap<long[], LongStream.Builder> repeats = new IdentityHashMap<>();

    private JsonName root = newRoot();
    private int names;
    private int row;

    /**
     * @param nested whether a column is a path and may be repeated, as {@link Flattener} has it. If not, it is one member
     *     of the outermost object, as {@link OwnMembers} has it
     */
    public JsonCells(RowText text, boolean nested) {
        super(text);
        this.nested = nested;
    }

    private static JsonName newRoot() {
        return new JsonName("", null, new byte[Long.BYTES], Span.EMPTY);
    }

    @Override
    public long[] column(String name) {
        spellings.putIfAbsent(Labels.fold(name), name);
        return columns.computeIfAbsent(Labels.fold(name), any -> new long[ROWS]);
    }

    @Override
    public String lacking(int row, String name) {
        throw new IllegalStateException("a member is never missing");
    }

    @Override
    public void startBlock() {
        super.startBlock();
        for (long[] column : columns.values()) {
            System.arraycopy(NONE_NAMED, 0, column, 0, row + 1);
        }
    }

    @Override
    int findQuickly(byte[] bytes, int from, int into) {
        row = into;
        int start = pastSpaces(bytes, from);
        int at = bytes[start] == '{' ? object(bytes, start, root, 0) : UNUSUAL;
        int end = at == UNUSUAL ? UNUSUAL : pastSpaces(bytes, at);
        if (!repeats.isEmpty()) {
            joinRepeats();
        }
        return end != UNUSUAL && bytes[end] == '\n' ? end : UNUSUAL;
    }

    /** One column at a time, since only the text that was made last can grow without being copied. */
    private void joinRepeats() {
        repeats.forEach((column, values) ->
                column[row] = values.build().reduce(column[row], (joined, next) -> text.join(joined, '\n', next)));
        repeats.clear();
    }

    /** This and the other steps are given where a value starts, and give the offset behind it. */
    private int object(byte[] bytes, int from, JsonName holder, int depth) {
        int at = pastSpaces(bytes, from + 1);
        if (bytes[at] == '}') {
            return at + 1;
        }
        for (JsonName before = null; ; at = pastSpaces(bytes, at + 1)) {
            JsonName name = before == null ? holder.firstMember : before.next;
            if (name == null || !name.isAt(bytes, at)) {
                name = findName(bytes, at, holder, depth);
                if (name == null) {
                    return UNUSUAL;
                } else if (before == null) {
                    holder.firstMember = name;
                } else {
                    before.next = name;
                }
            }
            before = name;
            at = pastSpaces(bytes, at + name.length);
            at = bytes[at] == '"' ? string(bytes, at, name) : other(bytes, at, name, depth);
            if (at == UNUSUAL) {
                return UNUSUAL;
            }
            at = pastSpaces(bytes, at);
            if (bytes[at] != ',') {
                return bytes[at] == '}' ? at + 1 : UNUSUAL;
            }
        }
    }

    private @Nullable JsonName findName(byte[] bytes, int from, JsonName holder, int depth) {
        for (int i = 0; i < holder.members.size(); i++) {
            if (holder.members.get(i).isAt(bytes, from)) {
                return holder.members.get(i);
            }
        }
        int close = bytes[from] == '"' ? JsonScanner.plainStringEnd(bytes, from + 1) : UNUSUAL;
        int colon = close == UNUSUAL ? UNUSUAL : pastSpaces(bytes, close + 1);
        if (colon == UNUSUAL || bytes[colon] != ':' || colon - from > Memo.LONGEST_KEY) {
            return null;
        } else if (++names > MOST_NAMES) {
            root = newRoot();
            names = 0;
            return null;
        }
        String path = holder.path + Labels.fold(text.text(Span.of(from + 1, close)));
        JsonName name =
                new JsonName(path, nested || depth == 0 ? columns.get(path) : null, bytes, Span.of(from, colon + 1));
        holder.members.add(name);
        return name;
    }

    private int string(byte[] bytes, int from, JsonName name) {
        long[] column = name.column;
        int close =
                column == null ? JsonScanner.stringEnd(bytes, from + 1) : JsonScanner.plainStringEnd(bytes, from + 1);
        return close == UNUSUAL || (column != null && !take(column, text.trimmed(Span.of(from + 1, close))))
                ? UNUSUAL
                : close + 1;
    }

    private int other(byte[] bytes, int from, JsonName name, int depth) {
        long[] column = name.column;
        if (bytes[from] == '{' || bytes[from] == '[') {
            if (depth == DEEPEST || (!nested && column != null)) {
                return UNUSUAL;
            }
            return bytes[from] == '{' ? object(bytes, from, name, depth + 1) : array(bytes, from, name, depth + 1);
        }
        int to = JsonScanner.wordEnd(bytes, from);
        return to == UNUSUAL || column == null || take(column, Span.of(bytes[from] == 'n' ? to : from, to))
                ? to
                : UNUSUAL;
    }

    private int array(byte[] bytes, int from, JsonName name, int depth) {
        int at = pastSpaces(bytes, from + 1);
        if (bytes[at] == ']') {
            return at + 1;
        }
        for (; ; at = pastSpaces(bytes, at + 1)) {
            at = bytes[at] == '"' ? string(bytes, at, name) : other(bytes, at, name, depth);
            if (at == UNUSUAL) {
                return UNUSUAL;
            }
            at = pastSpaces(bytes, at);
            if (bytes[at] != ',') {
                return bytes[at] == ']' ? at + 1 : UNUSUAL;
            }
        }
    }

    /** False if the name has come before, and may not. */
    private boolean take(long[] column, long value) {
        if (column[row] == UNNAMED) {
            column[row] = value;
            return true;
        }
        repeats.computeIfAbsent(column, any -> LongStream.builder()).add(value);
        ready = false;
        return nested;
    }

    @Override
    int findByLibrary(int from, int into) {
        int end = Lines.lineEnd(text.bytes(), from, text.chunkEnd() + 1);
        ready = false;
        blank = Lines.isBlank(text.bytes(), from, end);
        try {
            Map<String, String> cells = blank
                    ? Map.of()
                    : nested
                            ? Flattener.cells(SavedText.narrow(text.bytes(), from, end))
                            : OwnMembers.read(text.bytes(), from, end + 1, spellings);
            columns.forEach((name, column) -> column[into] = text.add(cells.getOrDefault(name, "")));
        } catch (IllegalArgumentException invalid) {
            problem = invalid.getMessage();
        }
        return end;
    }
}
