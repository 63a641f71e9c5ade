package io.offhook.runtime.journal;

import static java.util.Objects.requireNonNull;

import io.offhook.core.entry.Entry;
import io.offhook.core.entry.EntryCodec;
import io.offhook.input.chunk.Chunk;
import io.offhook.runtime.disk.Disk;
import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import net.openhft.chronicle.bytes.Bytes;
import net.openhft.chronicle.queue.ExcerptAppender;
import net.openhft.chronicle.queue.impl.single.SingleChronicleQueue;
import net.openhft.chronicle.wire.DocumentContext;
import org.jspecify.annotations.Nullable;

/** Appends entries to the journal and forces them to disk. It belongs to one thread, which must not be interrupted. */
public final class JournalWriter implements Closeable {

    /** Holds the number of the last forced entry. It is a lower bound, by which damage is told from a torn end. */
    static final String FORCED = "forced";

    private static final byte[] NO_BODY = new byte[0];

    private final Path directory;
    private final FileChannel forcedMark;
    private final ByteBuffer mark = ByteBuffer.allocate(2 * Long.BYTES);
    private @Nullable Open open;
    private long lastEntry;
    private long lastForced;
    private long segmentBytes;

    private record Open(SingleChronicleQueue queue, ExcerptAppender appender, SegmentFile file) {}

    public JournalWriter(Path directory, long lastEntry) throws IOException {
        this.directory = Files.createDirectories(directory);
        this.forcedMark =
                FileChannel.open(directory.resolve(FORCED), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
        this.lastEntry = lastEntry;
        this.lastForced = lastEntry;
        writeMark();
        Disk.force(requireNonNull(directory.toAbsolutePath().getParent()));
    }

    /** Returns the bytes written. The entry is not safe until {@link #force}. */
    public int append(long number, Entry entry) throws IOException {
        Chunk chunk = entry instanceof Entry.Records records ? records.chunk() : null;
        byte[] body = chunk == null ? NO_BODY : chunk.bytes();
        int bodyLength = chunk == null ? 0 : chunk.length();
        // An exception inside a document still commits it, so all encoding comes first. A failed write leaves a torn
        // end.
        byte[] front = EntryFrame.front(number, lastForced, EntryCodec.head(entry), body, bodyLength);
        open = open == null ? begin(Segment.starting(directory, number)) : open;
        try (DocumentContext document = open.appender().writingDocument()) {
            Bytes<?> mapped = requireNonNull(document.wire()).bytes();
            open.file().writeEntry(mapped.writePosition(), front, body, bodyLength);
            mapped.writeSkip((long) front.length + bodyLength);
        }
        lastEntry = number;
        segmentBytes += front.length + bodyLength;
        return front.length + bodyLength;
    }

    /** Chronicle's own sync covers only the chunk now mapped; forcing the file covers every chunk. */
    public void force() throws IOException {
        if (open != null && lastForced < lastEntry) {
            open.file().force();
            lastForced = lastEntry;
            writeMark();
        }
    }

    public long segmentBytes() {
        return segmentBytes;
    }

    /** Ends the segment. The next entry begins another. */
    public void roll() throws IOException {
        force();
        closeSegment();
    }

    private Open begin(Segment segment) throws IOException {
        Disk.deleteTree(segment.directory());
        SingleChronicleQueue queue = segment.open(false);
        try {
            ExcerptAppender appender = queue.createAppender();
            long headerEnd;
            // This makes the queue create its file, whose name must be on disk before any entry in it counts.

            try (DocumentContext document = appender.writingDocument(true)) {
                requireNonNull(document.wire()).write("offhook").int64(segment.firstEntry());
                headerEnd = requireNonNull(document.wire()).bytes().writePosition();
            }
            for (Path made : Disk.list(segment.directory())) {
                Disk.force(made);
            }
            Disk.force(segment.directory());
            Disk.force(directory);
            requireReadable(segment);
            SegmentFile file = new SegmentFile(segment.file());
            try {
                file.reserveHeader(headerEnd);
            } catch (IOException full) {
                file.close();
                throw full;
            }
            return new Open(queue, appender, file);
        } catch (IOException | RuntimeException failed) {
            queue.close();
            throw failed;
        }
    }

    /** Chronicle must create its files itself, so no space can be reserved for their headers. They are read back instead. */
    private static void requireReadable(Segment segment) throws IOException {
        try (SingleChronicleQueue queue = segment.open(true);
                DocumentContext document = queue.createTailer().readingDocument(true)) {
            if (!document.isPresent()) {
                throw new IOException(segment.file() + " was not written whole: the disk may be full");
            }
        }
    }

    private void writeMark() throws IOException {
        forcedMark.write(mark.clear().putLong(lastForced).putLong(~lastForced).flip(), 0);
    }

    private void closeSegment() throws IOException {
        Open ending = open;
        open = null;
        segmentBytes = 0;
        if (ending != null) {
            ending.queue().close();
            ending.file().close();
        }
    }

    @Override
    public void close() throws IOException {
        try (forcedMark) {
            closeSegment();
        }
    }
}
