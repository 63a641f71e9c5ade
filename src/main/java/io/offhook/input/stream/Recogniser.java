package io.offhook.input.stream;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Comparator.comparingInt;

import io.offhook.input.archive.Packing;
import io.offhook.input.baf.BafFramer;
import io.offhook.input.capture.CaptureFramer;
import io.offhook.input.chunk.Chunk;
import io.offhook.input.chunk.Format;
import io.offhook.input.chunk.Layout;
import io.offhook.input.document.DocumentReader;
import io.offhook.input.emi.EmiDecoder;
import io.offhook.input.frame.ChunkSink;
import io.offhook.input.frame.Framer;
import io.offhook.input.frame.Lines;
import io.offhook.input.frame.Source;
import io.offhook.input.lines.CsvHeader;
import io.offhook.input.lines.TextFramer;
import io.offhook.input.lines.UnreadAnswers;
import io.offhook.input.lines.UnreadColumns;
import io.offhook.input.mapped.Mapping;
import io.offhook.input.mapped.Mappings;
import io.offhook.input.mapped.Unrecognised;
import io.offhook.text.Delimited;
import io.offhook.text.Mistake;
import io.offhook.text.SavedText;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** Tells a stream's format from its first bytes, and starts the framer for it. */
final class Recogniser {
    static final int MOST_BYTES = 2 * Lines.MOST_BYTES;

    private static final int BYTES_OF_A_HEAD = 4096;
    private static final int MOST_LINES = 20;
    private static final int FEWEST_CELLS_IN_A_RECORD = 5;
    private static final Pattern TAR_NAME = Pattern.compile("[^\\x00-\\x1F]+\\x00*");
    private static final Pattern HTTP_REQUEST = Pattern.compile("[A-Z]{3,7} \\S+ HTTP/\\d.*");

    /** What a stream holds. */
    sealed interface Found {}

    /** Records for a framer, whose input starts at an offset. */
    record Framed(Framer framer, Layout layout, int offset) implements Found {}

    /** XML, JSON or blocks. They have no layout until a record is read. */
    record Document(Mapping.Kind kind, String head, ChunkSink output, int offset) implements Found {}

    private record Line(String text, int number, int from, int next) {}

    private final Source source;
    private final Mappings mappings;
    private final ChunkSink output;
    private final ChunkSink rows;

    Recogniser(Source source, Mappings mappings, ChunkSink output) {
        this.rows = new UnreadAnswers(output);
        this.source = source;
        this.mappings = mappings;
        this.output = output;
    }

    /** Empty while more bytes could still tell, and for a stream that is blank to its end. */
    Optional<Found> recognise(byte[] bytes, int size, boolean last) {
        if (size < Packing.BYTES_TO_RECOGNISE && !last && mayBeTar(bytes, size)) {
            return Optional.empty();
        }
        if (source.is("pcap") || source.is("pcapng") || (source.isOpen() && CaptureFramer.isCapture(bytes, size))) {
            return Optional.of(new Framed(new CaptureFramer(source.name(), output), Layout.of(Format.PCAP), 0));
        }
        if (source.is("baf") || (source.isOpen() && BafFramer.isBaf(bytes, size))) {
            return Optional.of(new Framed(new BafFramer(source.name(), output), Layout.of(Format.BAF), 0));
        }
        if (size < BafFramer.BYTES_TO_RECOGNISE
                && !last
                && IntStream.range(0, size).anyMatch(at -> bytes[at] == 0)) {
            return Optional.empty();
        }
        List<Line> lines = lines(bytes, size, last);
        if (!lines.isEmpty() && HTTP_REQUEST.matcher(lines.get(0).text()).matches()) {
            // A web page can make a browser send its text to any port, behind such a line.
            throw new Mistake(source.name(), 1, "this is an HTTP request; send it to the HTTP port");
        }
        String head =
                SavedText.narrow(bytes, 0, Math.min(size, BYTES_OF_A_HEAD)).replace("\uFEFF", "");
        Optional<Mapping.Kind> kind = last || !lines.isEmpty() || size >= BYTES_OF_A_HEAD
                ? DocumentReader.kindOf(source, mappings, head)
                : Optional.empty();
        if (kind.isPresent()) {
            return !last && size < BYTES_OF_A_HEAD
                    ? Optional.empty()
                    : Optional.of(new Document(kind.get(), head, rows, bytes[0] == (byte) 0xEF ? 3 : 0));
        }
        for (Line line : lines) {
            Optional<Layout> layout = layoutOf(line, bytes, size);
            if (layout.isPresent()) {
                return Optional.of(startText(bytes, lines, line, layout.get()));
            }
        }
        if (size >= MOST_BYTES || lines.size() == MOST_LINES || (last && !lines.isEmpty())) {
            throw new Unrecognised(
                    source.name(),
                    lines.isEmpty() ? 1 : lines.get(0).number(),
                    unrecognised(lines),
                    Mapping.Kind.DELIMITED,
                    Arrays.copyOf(bytes, size));
        }
        return Optional.empty();
    }

    /** A tar file starts with a name, padded with zeros. */
    private static boolean mayBeTar(byte[] bytes, int size) {
        return TAR_NAME.matcher(new String(bytes, 0, Math.min(size, 100), ISO_8859_1))
                .matches();
    }

    private Optional<Layout> layoutOf(Line line, byte[] bytes, int size) {
        String text = line.text();
        if (source.is("jsonl")
                || source.is("json")
                || (source.isOpen() && text.stripLeading().startsWith("{"))) {
            return Optional.of(Layout.of(Format.JSONL));
        }
        if (source.is("emi") || (source.isOpen() && EmiDecoder.isEmi(text))) {
            return Optional.of(Layout.of(Format.EMI));
        }
        if (!source.isOpen() && !source.is("csv")) {
            return mappings.named(source.format()).layoutFor(text, !source.live(), true);
        }
        Optional<Layout> own = CsvHeader.recognise(text, !source.live());
        Optional<String> problem = own.flatMap(CsvHeader::problem);
        if (own.isPresent() && problem.isEmpty()) {
            return source.isOpen() && isMisnamed(own.get())
                    ? mappings.recognise(source.name(), text, !source.live()).or(() -> own)
                    : own;
        }
        Optional<Layout> mapped =
                source.isOpen() ? mappings.recognise(source.name(), text, !source.live()) : Optional.empty();
        if (mapped.isEmpty() && problem.isPresent()) {
            throw new Unrecognised(
                    source.name(), line.number(), problem.get(), Mapping.Kind.DELIMITED, Arrays.copyOf(bytes, size));
        }
        return mapped;
    }

    private static boolean isMisnamed(Layout own) {
        return UnreadColumns.misnamed(own.split(own.header())).isPresent();
    }

    /** Lines above a header are titles and are dropped, unless they look like records. */
    private Found startText(byte[] bytes, List<Line> lines, Line found, Layout layout) {
        boolean headed = !layout.header().isEmpty();
        for (Line above : headed ? lines.subList(0, lines.indexOf(found)) : List.<Line>of()) {
            if (Delimited.split(above.text(), layout.delimiter()).stream()
                            .filter(cell -> !cell.isEmpty())
                            .count()
                    >= FEWEST_CELLS_IN_A_RECORD) {
                byte[] content = Arrays.copyOfRange(bytes, above.from(), above.next());
                Layout damaged = Layout.damaged(Format.DAMAGED_TEXT, "it stands above the header");
                rows.onChunk(
                        new Chunk(source.name(), damaged, above.number(), output.nowMs(), content, content.length));
            }
        }
        Line first = headed ? found : lines.get(0);
        boolean carriageReturns = bytes[found.next() - 1] == '\r';
        if (layout.format() == Format.CSV) {
            UnreadColumns.check(source.name(), found.number(), layout.split(layout.header()), output);
        } else if (layout.format() == Format.JSONL) {
            UnreadColumns.checkJson(source.name(), found.number(), found.text(), output);
        }
        TextFramer framer = new TextFramer(
                source.name(),
                rows,
                layout,
                first.number() + (headed ? 1 : 0),
                source.live(),
                carriageReturns,
                mappings);
        return new Framed(framer, layout, headed ? first.next() : first.from());
    }

    /** The first whole lines that are not blank. */
    private static List<Line> lines(byte[] bytes, int size, boolean last) {
        List<Line> lines = new ArrayList<>();
        int from = size >= 3 && bytes[0] == (byte) 0xEF && bytes[1] == (byte) 0xBB && bytes[2] == (byte) 0xBF ? 3 : 0;
        for (int number = 1; from < size && lines.size() < MOST_LINES; number++) {
            int end = from;
            while (end < size && bytes[end] != '\n' && bytes[end] != '\r') {
                end++;
            }
            int next = end;
            while (next < size && bytes[next] == '\r') {
                next++;
            }
            if (next == size && !last) {
                break;
            }
            next = next < size && bytes[next] == '\n' ? next + 1 : Math.min(end + 1, size);
            if (!Lines.isBlank(bytes, from, end)) {
                lines.add(new Line(SavedText.narrow(bytes, from, end), number, from, next));
            }
            from = next;
        }
        return lines;
    }

    private String unrecognised(List<Line> lines) {
        if (lines.isEmpty()) {
            return "no record in its first " + MOST_BYTES + " bytes; a line may have " + Lines.MOST_BYTES + " bytes";
        }
        Optional<Mapping> nearest = (source.isOpen()
                        ? mappings.ofKind(Mapping.Kind.DELIMITED).stream()
                        : mappings.find(source.format()).stream())
                .filter(mapping -> !source.isOpen()
                        || 2L * lacking(mapping, lines).size()
                                < mapping.namedColumns().stream().distinct().count())
                .min(comparingInt(mapping -> lacking(mapping, lines).size()));
        if (nearest.isPresent()) {
            return "the header lacks " + String.join(", ", lacking(nearest.get(), lines)) + ", which mapping "
                    + nearest.get().name() + " reads: correct the mapping or the file";
        }
        return source.isOpen()
                ? "the format is not recognised: expected a CSV header with end_office and trunk_group, JSON Lines, pcap, pcapng, BAF, EMI,"
                        + " or a file that a mapping describes. Name it with --format, or have 'offhook inspect' draft a mapping"
                : "no header found for format " + source.format() + ": its first line must name the columns";
    }

    private static List<String> lacking(Mapping mapping, List<Line> lines) {
        return lines.stream()
                .map(line -> mapping.lackingIn(line.text()))
                .min(comparingInt(List::size))
                .orElseThrow();
    }
}
