package io.offhook.runtime.journal;

import static java.util.Objects.requireNonNull;

import java.nio.file.Files;
import java.util.function.Predicate;
import net.openhft.chronicle.queue.ExcerptTailer;
import net.openhft.chronicle.queue.impl.single.SingleChronicleQueue;
import net.openhft.chronicle.wire.DocumentContext;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Reads one segment's frames. Whatever Chronicle cannot make sense of counts as the segment's end. */
final class SegmentReader implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(SegmentReader.class);

    final Segment segment;

    private @Nullable SingleChronicleQueue queue;
    private @Nullable ExcerptTailer tailer;
    private boolean ended;
    private long next;

    SegmentReader(Segment segment) {
        this.segment = segment;
        this.next = segment.firstEntry();
        try {
            queue = Files.exists(segment.file()) ? segment.open(true) : null;
            tailer = queue == null ? null : queue.createTailer();
        } catch (Exception | InternalError | AssertionError unreadable) {
            LOG.warn("Journal segment {} cannot be opened: {}", segment.directory(), unreadable.toString());
        }
    }

    boolean hasEnded() {
        return ended;
    }

    /** The frame of an entry; null if it is damaged or the segment ends before it. */
    @Nullable
    EntryFrame read(long entry) {
        return read(entry, front -> false);
    }

    @Nullable
    EntryFrame read(long entry, Predicate<EntryFrame> isEnough) {
        try {
            ended = tailer == null || (entry != next && !tailer.moveToIndex(entry - segment.firstEntry()));
            if (ended || tailer == null) {
                return null;
            }
            next = entry + 1;
            try (DocumentContext document = tailer.readingDocument()) {
                ended = !document.isPresent();
                EntryFrame frame = ended
                        ? null
                        : EntryFrame.read(requireNonNull(document.wire()).bytes(), isEnough);
                return frame != null && frame.entry() == entry ? frame : null;
            }
        } catch (Exception | InternalError | AssertionError unreadable) {
            LOG.warn(
                    "Journal segment {} cannot be read at entry {}: {}",
                    segment.directory(),
                    entry,
                    unreadable.toString());
            ended = true;
            return null;
        }
    }

    @Override
    public void close() {
        if (queue != null) {
            queue.close();
        }
    }
}
