package io.offhook.input;

import io.offhook.input.baf.BafFramer;
import io.offhook.input.capture.CaptureFramer;
import io.offhook.input.csv.CsvHeader;
import io.offhook.input.emi.EmiDecoder;
import io.offhook.input.frame.ChunkSink;
import io.offhook.input.frame.Framer;
import io.offhook.input.frame.Lines;
import io.offhook.input.mapped.Mappings;
import io.offhook.input.record.Chunk;
import io.offhook.input.record.Format;
import io.offhook.input.record.Layout;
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

    private static final int MOST_LINES = 20;
    private static final int FEWEST_CELLS_IN_A_RECORD = 5;
    private static final Pattern HTTP_REQUEST = Pattern.compile("[A-Z]{3,7} \\S+ HTTP/\\d.*");

    /** A framer, and the offset at which its input starts. */
    record Found(Framer framer, Layout layout, int offset) {}

    private record Line(String text, int number, int from, int next) {}

    private final Source source;
    private final Mappings mappings;
    private final ChunkSink output;

    Recogniser(Source source, Mappings mappings, ChunkSink output) {
        this.source = source;
        this.mappings = mappings;
        this.output = output;
    }

    /** Empty while more bytes could still tell, and for a stream that is blank to its end. */
    Optional<Found> recognise(byte[] bytes, int size, boolean last) {
        if (source.is("pcap") || source.is("pcapng") || (source.isOpen() && CaptureFramer.isCapture(bytes, size))) {
            return Optional.of(new Found(new CaptureFramer(source.name(), output), Layout.of(Format.PCAP), 0));
        }
        if (source.is("baf") || (source.isOpen() && BafFramer.isBaf(bytes, size))) {
            return Optional.of(new Found(new BafFramer(source.name(), output), Layout.of(Format.BAF), 0));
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
        for (Line line : lines) {
            Optional<Layout> layout = layoutOf(line);
            if (layout.isPresent()) {
                return Optional.of(startText(bytes, lines, line, layout.get()));
            }
        }
        if (size >= MOST_BYTES || lines.size() == MOST_LINES || (last && !lines.isEmpty())) {
            throw new Mistake(
                    source.name(), lines.isEmpty() ? 1 : lines.get(0).number(), unrecognised(bytes, size, lines));
        }
        return Optional.empty();
    }

    private Optional<Layout> layoutOf(Line line) {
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
            return own;
        }
        Optional<Layout> mapped =
                source.isOpen() ? mappings.recognise(source.name(), text, !source.live()) : Optional.empty();
        if (mapped.isEmpty() && problem.isPresent()) {
            throw new Mistake(source.name(), line.number(), problem.get());
        }
        return mapped;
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
                output.onChunk(
                        new Chunk(source.name(), damaged, above.number(), output.nowMs(), content, content.length));
            }
        }
        Line first = headed ? found : lines.get(0);
        boolean carriageReturns = bytes[found.next() - 1] == '\r';
        TextFramer framer = new TextFramer(
                source.name(), output, layout, first.number() + (headed ? 1 : 0), source.live(), carriageReturns);
        return new Found(framer, layout, headed ? first.next() : first.from());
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

    private String unrecognised(byte[] bytes, int size, List<Line> lines) {
        if (size > 3 && bytes[0] == 'P' && bytes[1] == 'K' && bytes[2] == 3) {
            return "this is a workbook or a zip archive: save the records as CSV, or compress them with gzip";
        }
        if (lines.isEmpty()) {
            return "no record in its first " + MOST_BYTES + " bytes; a line may have " + Lines.MOST_BYTES + " bytes";
        }
        if (lines.get(0).text().startsWith("[")) {
            return "this is a JSON array: write one object on each line";
        }
        return source.isOpen()
                ? "the format is not recognised: expected a CSV header with end_office and trunk_group, JSON Lines, pcap, pcapng, BAF, EMI,"
                        + " or a file that a mapping describes"
                : "no header found for format " + source.format();
    }
}
