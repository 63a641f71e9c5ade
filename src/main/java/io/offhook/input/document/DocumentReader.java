package io.offhook.input.document;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.offhook.input.cell.Flattener;
import io.offhook.input.chunk.Buffers;
import io.offhook.input.chunk.Chunk;
import io.offhook.input.chunk.Format;
import io.offhook.input.chunk.Layout;
import io.offhook.input.frame.ChunkSink;
import io.offhook.input.frame.Lines;
import io.offhook.input.frame.Source;
import io.offhook.input.lines.UnreadColumns;
import io.offhook.input.mapped.Mapping;
import io.offhook.input.mapped.Mappings;
import io.offhook.input.mapped.Unrecognised;
import io.offhook.input.row.Column;
import io.offhook.text.Labels;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Makes chunks of a document's records, each a line of JSON, and finds the mapping that reads them. */
public final class DocumentReader {
    private static final Pattern XML = Pattern.compile("(?s)\\s*<(\\?xml|!DOCTYPE|[A-Za-z][^<>]*>\\s*<).*");
    private static final Pattern JSON_ARRAY = Pattern.compile("(?s)\\s*\\[\\s*[{\\]].*");
    private static final Pattern JSON_OVER_LINES = Pattern.compile("(?s)\\s*\\{([^\\n]*[{\\[])?[ \\t\\r]*\\n.*");
    private static final int FEWEST_PAIRS = 3;
    private static final int MOST_BLANK_LINES = 1000;

    /** Keeps a chunk of tiny bad records from growing large when decoded. */
    private static final int MOST_RECORDS = 4096;

    private final Source source;
    private final ChunkSink output;
    private final Mapping.Kind kind;
    private final List<Mapping> candidates;
    private final Records records;
    private final SampledInput input;
    private final Set<String> neverSeen = new TreeSet<>();
    private @Nullable Mapping mapping;
    private @Nullable Layout layout;
    private Records.@Nullable Found next;
    private long line;

    /** The kind of document that a stream's start shows, if it is one. JSON Lines of Offhook's own is none. */
    public static Optional<Mapping.Kind> kindOf(Source source, Mappings mappings, String head) {
        Optional<Mapping.Kind> chosen = mappings.find(source.format()).map(Mapping::kind);
        if (chosen.isPresent() || !(source.isOpen() || source.is("json") || source.is("jsonl"))) {
            return chosen.filter(each -> each != Mapping.Kind.DELIMITED);
        }
        boolean foreign = source.isOpen()
                && head.stripLeading().startsWith("{")
                && !mappings.ofKind(Mapping.Kind.JSON).isEmpty()
                && !Labels.fold(head).contains("trunkgroup");
        if (foreign
                || JSON_ARRAY.matcher(head).matches()
                || JSON_OVER_LINES.matcher(head).matches()) {
            return Optional.of(Mapping.Kind.JSON);
        }
        if (XML.matcher(head).matches()) {
            return Optional.of(Mapping.Kind.XML);
        }
        return head.lines()
                                .filter(text -> !text.isBlank())
                                .limit(FEWEST_PAIRS + 1)
                                .filter(BlockRecords::isPair)
                                .count()
                        >= FEWEST_PAIRS
                ? Optional.of(Mapping.Kind.BLOCKS)
                : Optional.empty();
    }

    /** Reads as far as the end of the first record. The caller closes the stream. */
    public DocumentReader(
            Source source, Mappings mappings, ChunkSink output, Mapping.Kind kind, String head, InputStream in)
            throws IOException {
        this.source = source;
        this.output = output;
        this.kind = kind;
        this.input = new SampledInput(in);
        String start = head.toLowerCase(Locale.ROOT);
        this.candidates = mappings.find(source.format())
                .map(List::of)
                .orElseGet(() -> !source.isOpen()
                        ? List.of()
                        : mappings.ofKind(kind).stream()
                                .filter(each -> start.contains(each.records().toLowerCase(Locale.ROOT)))
                                .toList());
        String element = candidates.stream().map(Mapping::records).findFirst().orElse("");
        if (kind == Mapping.Kind.XML && candidates.isEmpty()) {
            throw unmapped();
        }
        // The journal keeps any document's records as lines of JSON, and replay sends them so.
        this.records = kind != Mapping.Kind.JSON && head.stripLeading().startsWith("{")
                ? new JsonLineRecords(input)
                : open(kind, input, element);
        this.next = records.next();
        if (next == null && !element.isEmpty()) {
            output.remark(
                    source.name(),
                    "it holds no " + Labels.quote(element) + ", which is what its mapping takes for records");
        }
    }

    /** @param element the XML element that is a record, or the JSON member that lists them */
    public static Records open(Mapping.Kind kind, InputStream in, String element) throws IOException {
        return switch (kind) {
            case XML -> new XmlRecords(in, element);
            case BLOCKS -> new BlockRecords(in);
            default -> element.isEmpty() ? new JsonLineRecords(in) : new JsonRecords(in, element, 0);
        };
    }

    private Unrecognised unmapped() throws IOException {
        return new Unrecognised(
                source.name(),
                1,
                "no mapping fits it: write one with 'kind: " + kind
                        + "' under mappings/, as 'offhook inspect' drafts it, or name one with --format",
                kind,
                input.finishSample());
    }

    private Layout choose(String first) throws IOException {
        Set<String> names = Flattener.cells(first).keySet();
        mapping = candidates.stream()
                .filter(each -> !source.isOpen() || each.fits(names, first))
                .findFirst()
                .orElse(null);
        if (mapping != null) {
            neverSeen.addAll(mapping.namedColumns());
            return new Layout(Format.MAPPED, ',', false, "", mapping.name());
        }
        if (kind != Mapping.Kind.JSON || names.stream().noneMatch(name -> Column.named(name) != null)) {
            throw unmapped();
        }
        UnreadColumns.check(source.name(), 1, JsonRecords.members(first), output);
        return Layout.of(Format.JSONL);
    }

    /** Passes on one chunk, and says whether the document had ended instead. */
    public boolean step() throws IOException {
        Records.Found found = next;
        if (found == null) {
            remarkOnNamesNeverSeen();
            return true;
        }
        layout = layout == null ? choose(found.text()) : layout;
        JsonText lines = new JsonText(Buffers.take());
        long firstLine = Math.max(line, found.line());
        line = firstLine;
        int count = 0;
        do {
            add(found, lines);
            found = records.next();
        } while (found != null && ++count < MOST_RECORDS && fits(found, lines));
        next = found;
        output.onChunk(new Chunk(
                source.name(),
                layout,
                firstLine,
                output.nowMs(),
                Buffers.trim(lines.bytes(), lines.length()),
                lines.length()));
        return false;
    }

    private boolean fits(Records.Found found, JsonText lines) {
        return found.line() - line < MOST_BLANK_LINES
                && lines.length() + MOST_BLANK_LINES + found.json().length() < Buffers.SIZE;
    }

    /** Blank lines keep each record at its own line's number, where records do not share a line. */
    private void add(Records.Found found, JsonText lines) {
        if (!found.doubt().isEmpty()) {
            output.remark(
                    source.name(),
                    "the record at line " + found.line() + " may be cut short, since " + found.doubt()
                            + ": if so, withdraw this load before sending the file again");
        }
        if (found.mayHaveNewName() && !neverSeen.isEmpty()) {
            neverSeen.removeAll(Flattener.cells(found.text()).keySet());
        }
        if (line < found.line()) {
            lines.repeat('\n', (int) (found.line() - line));
            line = found.line();
        }
        if (found.json().length() < Lines.MOST_BYTES) {
            lines.add(found.json());
        } else {
            lines.add(shortened(found.text()));
        }
        lines.add('\n');
        line++;
    }

    /** A record too long for a line keeps only what its mapping reads, and with no mapping nothing. */
    private String shortened(String record) {
        ObjectNode read = JsonNodeFactory.instance.objectNode();
        Flattener.cells(record).forEach((name, value) -> {
            if (mapping != null && mapping.reads(0, name) && value.length() < 1000) {
                read.put(name, value);
            }
        });
        return read.toString();
    }

    private void remarkOnNamesNeverSeen() {
        if (!neverSeen.isEmpty()) {
            output.remark(
                    source.name(),
                    "no record has " + String.join(", ", neverSeen) + ", which mapping "
                            + requireNonNull(mapping).name()
                            + " reads: check its spelling, or mark that way optional");
        }
    }

    public Optional<Layout> layout() {
        return Optional.ofNullable(layout);
    }
}
