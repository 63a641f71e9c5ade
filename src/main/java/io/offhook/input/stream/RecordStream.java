package io.offhook.input.stream;

import io.offhook.input.archive.Unpacking;
import io.offhook.input.archive.UnpackingBudget;
import io.offhook.input.chunk.Format;
import io.offhook.input.chunk.Layout;
import io.offhook.input.frame.ChunkSink;
import io.offhook.input.frame.Source;
import io.offhook.input.lines.DayOrder;
import io.offhook.input.mapped.Mappings;
import io.offhook.input.tap.PassedOver;
import io.offhook.text.Mistake;
import java.io.ByteArrayInputStream;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Map;
import java.util.Optional;

/**
 * Reads a stream and passes on chunks of whole records. It undoes compression, archives and UTF-16, and tells the format
 * from the content. A stream that cannot be read at all throws a {@link Mistake}.
 *
 * <p>It blocks: on its input, on an output that is full, on temporary files and on the unpacking budget. So it must never
 * run on an event loop. Unless it is flushed, it cuts the same bytes into the same chunks every time.
 */
public final class RecordStream implements Closeable {
    private final Unpacking unpacking;
    private final DayOrder dayOrder;
    private final ContentReader content;

    /** A file with an unpacking budget of its own, which never waits. One thread may then read several in turns. */
    public RecordStream(Source source, Mappings mappings, ChunkSink output, InputStream in) {
        this(source, new Upload(mappings, new Unpacking(UnpackingBudget.ofHeap()), false), output, in);
    }

    /** A file that waits its turn among those of all the feeds. */
    public static RecordStream ofFeed(Source source, Mappings mappings, ChunkSink output, InputStream in) {
        Unpacking unpacking = new Unpacking(UnpackingBudget.OF_THE_FEEDS);
        return new RecordStream(source, new Upload(mappings, unpacking, false), output, in);
    }

    /** What comes at a sender's pace. Unless it {@link #isPlain}, its input may call {@link #flush} before it waits. */
    public static RecordStream ofSender(
            Source source, Mappings mappings, ChunkSink output, InputStream in, Unpacking unpacking) {
        return new RecordStream(source, new Upload(mappings, unpacking, true), output, in);
    }

    /** Reads a file that is in memory. */
    public static RecordStream read(Source source, Mappings mappings, ChunkSink output, byte[] file) {
        RecordStream stream = new RecordStream(source, mappings, output, new ByteArrayInputStream(file));
        try {
            stream.readAll();
            return stream;
        } catch (IOException failed) {
            throw new UncheckedIOException(failed);
        }
    }

    private RecordStream(Source source, Upload upload, ChunkSink output, InputStream in) {
        if (!source.isOpen() && Format.NAMES.stream().noneMatch(source::is)) {
            upload.mappings().named(source.format());
        }
        this.unpacking = upload.unpacking();
        this.dayOrder = new DayOrder(source, upload.mappings(), output);
        this.content = new ContentReader(source, dayOrder, upload, InputFailure.carriedFrom(in));
    }

    /** Reads to the end, and closes. */
    public void readAll() throws IOException {
        try (this) {
            while (!isEnded()) {
                readMore();
            }
        }
    }

    /** Reads a piece of the records, or the whole of an archive or document. */
    public void readMore() throws IOException {
        try {
            content.readMore();
        } catch (InputFailure failure) {
            failure.throwCause();
        }
        if (content.isEnded()) {
            dayOrder.finish();
        }
    }

    public boolean isEnded() {
        return content.isEnded();
    }

    /** Whether no library stands between the input and the records so far, so that {@link #readMore} reads just once. */
    public boolean isPlain() {
        return content.isPlain();
    }

    /** Passes on the records that are whole so far. */
    public void flush() {
        content.flush();
        dayOrder.catchUp();
    }

    /** Says that the stream is ending because its connection has failed. */
    public void onBroken() {
        dayOrder.onBroken();
    }

    /** The packets so far that held no record. */
    public Map<PassedOver, Long> passedOver() {
        return content.passedOver();
    }

    /** Known once enough of the stream has come. */
    public Optional<Layout> layout() {
        return content.layout();
    }

    /** Frees its temporary files and its turn, but not its input. What it has not passed on is dropped. */
    @Override
    public void close() throws IOException {
        try (unpacking;
                content) {
            dayOrder.close();
        }
    }
}
