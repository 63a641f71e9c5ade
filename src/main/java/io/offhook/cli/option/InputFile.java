package io.offhook.cli.option;

import io.offhook.input.capture.CaptureMerger;
import io.offhook.input.chunk.Buffers;
import io.offhook.input.chunk.CapturedMessage;
import io.offhook.input.chunk.Chunk;
import io.offhook.input.chunk.FileNote;
import io.offhook.input.chunk.Format;
import io.offhook.input.chunk.Layout;
import io.offhook.input.chunk.LoadDay;
import io.offhook.input.frame.ChunkSink;
import io.offhook.input.frame.Source;
import io.offhook.input.mapped.Mappings;
import io.offhook.input.stream.RecordStream;
import io.offhook.input.tap.PassedOver;
import io.offhook.text.Labels;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.LongConsumer;
import org.apache.commons.io.input.ProxyInputStream;
import org.jspecify.annotations.Nullable;

/** A file named on the command line, read a chunk at a time. */
public final class InputFile implements CaptureMerger.Capture, ChunkSink {
    private final String name;
    private final String format;
    private final Mappings mappings;
    private final ChunkSink output;
    private final LongConsumer progress;
    private final Deque<Chunk> chunks = new ArrayDeque<>();
    private @Nullable OpenFile openFile;
    private Destination destination = Destination.UNDECIDED;
    private boolean ended;
    private final long load = LoadDay.number(ThreadLocalRandom.current().nextLong());
    private long firstMs;
    private long bytesRead;
    private boolean heldRecords;
    private Optional<Layout> layout = Optional.empty();
    private Map<PassedOver, Long> passedOver = Map.of();

    private record OpenFile(InputStream in, RecordStream stream) {}

    /** Where its chunks go. Among several files that depends on whether the first chunk shows a capture. */
    private enum Destination {
        UNDECIDED,
        OUTPUT,
        MERGER
    }

    private InputFile(String name, String format, Mappings mappings, ChunkSink output, LongConsumer progress) {
        this.name = name;
        this.format = format;
        this.mappings = mappings;
        this.output = output;
        this.progress = progress;
    }

    /** Reads files in their order, and then the captures among them, merged by time. */
    public static List<InputFile> readAll(
            List<String> names, String format, Mappings mappings, ChunkSink output, LongConsumer progress)
            throws IOException {
        List<InputFile> files = InputFiles.expand(names).stream()
                .map(name -> new InputFile(name, format, mappings, output, progress))
                .toList();
        List<InputFile> captures = new ArrayList<>();
        for (InputFile file : files) {
            file.start(files.size() > 1);
            if (file.destination == Destination.MERGER) {
                captures.add(file);
            }
        }
        CaptureMerger.merge(captures, output);
        return files;
    }

    /** Reads it to its end, unless it is a capture to merge, whose first time is all that is needed yet. */
    private void start(boolean merging) throws IOException {
        destination = merging ? Destination.UNDECIDED : Destination.OUTPUT;
        while (!ended && destination != Destination.MERGER) {
            readMore();
        }
        if (destination != Destination.MERGER) {
            passOn();
        } else if (!name.equals("-") && Files.isRegularFile(Path.of(name))) {
            rewind();
        }
    }

    private void rewind() throws IOException {
        close();
        chunks.forEach(chunk -> Buffers.release(chunk.bytes()));
        chunks.clear();
        progress.accept(-bytesRead);
        ended = false;
    }

    @Override
    public @Nullable Chunk next() throws IOException {
        while (!ended && chunks.isEmpty()) {
            readMore();
        }
        return chunks.poll();
    }

    private void readMore() throws IOException {
        if (openFile == null) {
            InputStream in = counted(InputFiles.open(name));
            openFile = new OpenFile(in, new RecordStream(Source.file(name, format), mappings, this, in));
        }
        RecordStream stream = openFile.stream();
        stream.readMore();
        ended = stream.isEnded();
        if (ended) {
            layout = stream.layout();
            passedOver = stream.passedOver();
            close();
        }
    }

    private InputStream counted(InputStream in) {
        return new ProxyInputStream(in) {
            @Override
            protected void afterRead(int count) {
                bytesRead += Math.max(0, count);
                progress.accept(Math.max(0, count));
            }
        };
    }

    private void close() throws IOException {
        if (openFile != null) {
            openFile.stream().close();
            openFile.in().close();
            openFile = null;
        }
    }

    @Override
    public void onChunk(Chunk chunk) {
        heldRecords |= chunk.layout().format() != Format.PCAP
                || !CapturedMessage.has(ByteBuffer.wrap(chunk.bytes()), 0, CapturedMessage.TAP_REPORT);
        chunks.add(chunk.inLoad(load));
        if (destination == Destination.UNDECIDED) {
            decideBy(chunk);
        }
        if (destination == Destination.OUTPUT) {
            passOn();
        }
    }

    private void decideBy(Chunk chunk) {
        boolean own = chunk.source().equals(name);
        if (own && chunk.layout().format() == Format.PCAP) {
            destination = Destination.MERGER;
            firstMs = CapturedMessage.timeMs(ByteBuffer.wrap(chunk.bytes()), 0);
        } else if (!own || chunk.layout().format() != Format.DAMAGED_BYTES) {
            destination = Destination.OUTPUT;
        }
    }

    private void passOn() {
        while (!chunks.isEmpty()) {
            output.onChunk(chunks.remove());
        }
    }

    @Override
    public void onNote(FileNote note) {
        output.onNote(note);
    }

    @Override
    public String name() {
        return name;
    }

    @Override
    public long firstMs() {
        return firstMs;
    }

    public Optional<Layout> layout() {
        return layout;
    }

    /** Lines for people on the files and packets that held no record, if there were any. */
    public static List<String> describePassedOver(List<InputFile> files) {
        Map<PassedOver, Long> total = new EnumMap<>(PassedOver.class);
        List<String> lines = new ArrayList<>();
        for (InputFile file : files) {
            file.passedOver.forEach((kind, count) -> total.merge(kind, count, Long::sum));
            if (!file.heldRecords
                    && file.layout
                            .filter(found -> found.format() == Format.PCAP)
                            .isPresent()) {
                lines.add(Labels.printable(file.name) + " holds no ISUP or SIP message of a call. Its packets: "
                        + (file.passedOver.isEmpty() ? "none" : PassedOver.describe(file.passedOver)) + ".");
            } else if (!file.heldRecords) {
                lines.add(Labels.printable(file.name) + " holds no records.");
            }
        }
        if (!total.isEmpty() && (files.size() > 1 || lines.isEmpty())) {
            lines.add("Packets passed over: " + PassedOver.describe(total) + ".");
        }
        return lines;
    }
}
