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
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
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
    private boolean drained;
    private boolean ended;
    private final long load = LoadDay.number(ThreadLocalRandom.current().nextLong());
    private long firstMs;
    private long bytesRead;
    private boolean heldRecords;
    private Optional<Layout> layout = Optional.empty();
    private Map<PassedOver, Long> passedOver = Map.of();

    private record OpenFile(FileChannel channel, RecordStream stream, ByteBuffer buffer) {}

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
            if (file.start(files.size() > 1)) {
                captures.add(file);
            }
        }
        CaptureMerger.merge(captures, output);
        return files;
    }

    /** Reads it to its end, unless it is a capture to merge, whose first time is all that is needed yet. */
    private boolean start(boolean merging) throws IOException {
        while (!ended && chunks.stream().noneMatch(chunk -> chunk.layout().format() != Format.DAMAGED_BYTES)) {
            readMore();
        }
        Optional<Chunk> first = chunks.stream()
                .filter(chunk ->
                        chunk.layout().format() == Format.PCAP && chunk.source().equals(name))
                .findFirst();
        if (!merging || first.isEmpty()) {
            for (Chunk chunk = next(); chunk != null; chunk = next()) {
                output.onChunk(chunk);
            }
            return false;
        }
        firstMs = CapturedMessage.timeMs(ByteBuffer.wrap(first.get().bytes()), 0);
        if (!name.equals("-") && Files.isRegularFile(Path.of(name))) {
            rewind();
        }
        return true;
    }

    private void rewind() throws IOException {
        close();
        chunks.forEach(chunk -> Buffers.release(chunk.bytes()));
        chunks.clear();
        progress.accept(-bytesRead);
        ended = false;
        drained = false;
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
            openFile = new OpenFile(
                    InputFiles.open(name), new RecordStream(Source.file(name, format), mappings, this), newBuffer());
        }
        OpenFile open = openFile;
        if (!open.buffer().hasRemaining() && !drained) {
            int count = open.channel().read(open.buffer().clear());
            open.buffer().flip();
            drained = count < 0;
            bytesRead += Math.max(0, count);
            progress.accept(Math.max(0, count));
        }
        open.stream().accept(open.buffer());
        ended = drained && open.stream().finishSome();
        if (ended) {
            layout = open.stream().layout();
            passedOver = open.stream().passedOver();
            close();
        }
    }

    private void close() throws IOException {
        if (openFile != null) {
            openFile.stream().close();
            openFile.channel().close();
            openFile = null;
        }
    }

    @Override
    public void onChunk(Chunk chunk) {
        heldRecords |= chunk.layout().format() != Format.PCAP
                || !CapturedMessage.has(ByteBuffer.wrap(chunk.bytes()), 0, CapturedMessage.TAP_REPORT);
        chunks.add(chunk.inLoad(load));
    }

    @Override
    public void onNote(FileNote note) {
        output.onNote(note);
    }

    /** Compressed input can make many chunks from one read. */
    @Override
    public boolean isFull() {
        return chunks.size() > 4 && chunks.getLast().layout().format() != Format.DAMAGED_BYTES;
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

    /** Direct memory saves a copy, but is freed late, so only a large file gets it. */
    private ByteBuffer newBuffer() throws IOException {
        boolean large = name.equals("-") || Files.size(Path.of(name)) > 16L * Buffers.SIZE;
        return (large ? ByteBuffer.allocateDirect(Buffers.SIZE) : ByteBuffer.allocate(Buffers.SIZE)).limit(0);
    }
}
