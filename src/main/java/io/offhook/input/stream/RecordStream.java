package io.offhook.input.stream;

import io.offhook.input.archive.Unpacking;
import io.offhook.input.archive.UnpackingBudget;
import io.offhook.input.chunk.Buffers;
import io.offhook.input.chunk.Format;
import io.offhook.input.chunk.Layout;
import io.offhook.input.frame.ChunkSink;
import io.offhook.input.frame.Source;
import io.offhook.input.frame.TooLarge;
import io.offhook.input.lines.DayOrder;
import io.offhook.input.mapped.Mappings;
import io.offhook.input.mapped.Unrecognised;
import io.offhook.input.tap.PassedOver;
import io.offhook.text.Mistake;
import io.offhook.text.SavedText;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.ReadableByteChannel;
import java.nio.charset.Charset;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Takes a stream's bytes as they come and passes on chunks of whole records. It undoes compression, archives and UTF-16, and tells the
 * format from the content. A stream that cannot be read at all throws a {@link Mistake}.
 */
public final class RecordStream implements AutoCloseable {
    private static final int BYTES_TO_TELL_ENCODING = 8;

    private final Source source;
    private final ChunkSink output;
    private final Recogniser recogniser;
    private ByteArrayOutputStream head = new ByteArrayOutputStream();
    private int compressionChecked;
    private @Nullable Gunzip gunzip;
    private boolean encodingChecked;
    private @Nullable Transcoder transcoder;
    private Recogniser.@Nullable Found found;
    private long plainBytes;
    private boolean ended;
    private boolean heldRead;
    private boolean closed;
    private final DayOrder dayOrder;
    private final Unpacking unpacking;

    /** A stream with a budget of its own, which never waits. One thread may then read several in turns. */
    public RecordStream(Source source, Mappings mappings, ChunkSink output) {
        this(source, mappings, output, new Unpacking(UnpackingBudget.ofHeap()));
    }

    /** A stream that waits its turn among those of all the feeds. It must be finished or closed. */
    public static RecordStream ofFeed(Source source, Mappings mappings, ChunkSink output) {
        return new RecordStream(source, mappings, output, new Unpacking(UnpackingBudget.OF_THE_FEEDS));
    }

    RecordStream(Source source, Mappings mappings, ChunkSink output, Unpacking unpacking) {
        if (!source.isOpen() && Format.NAMES.stream().noneMatch(source::is)) {
            mappings.named(source.format());
        }
        this.source = source;
        this.output = output;
        this.dayOrder = new DayOrder(source, mappings, output);
        this.unpacking = unpacking;
        this.recogniser = new Recogniser(source, mappings, source.depth() == 0 ? dayOrder : output, unpacking);
    }

    /** Takes input until it runs out or the output is full. */
    public void accept(ByteBuffer input) {
        while (input.hasRemaining() && !output.isFull()) {
            if (compressionChecked < 2) {
                checkCompression(input.get());
            } else if (gunzip != null) {
                gunzip.accept(input, this::acceptPlain);
            } else {
                acceptPlain(input);
            }
        }
    }

    /** Reads a whole stream, for an output that blocks when full. */
    public void readAll(ReadableByteChannel channel, LongConsumer progress) throws IOException {
        ByteBuffer buffer = ByteBuffer.allocateDirect(Buffers.SIZE);
        for (int count = channel.read(buffer); count >= 0; count = channel.read(buffer.clear())) {
            accept(buffer.flip());
            progress.accept(count);
        }
        finish();
    }

    /** Passes on the records that are whole so far. */
    public void flush() {
        if (found != null) {
            found.framer().flush();
        }
        dayOrder.catchUp();
    }

    /** Ends the stream, for an output that blocks when full. */
    public void finish() {
        while (!finishSome()) {
            turn().join();
        }
    }

    /** Ends the stream, passes on some of what had to be held until then, and says whether that was all. */
    public boolean finishSome() {
        if (!ended) {
            ended = true;
            end();
        }
        heldRead = heldRead || found == null || !(found.framer() instanceof WholeFileFramer held) || held.step();
        boolean finished = heldRead && dayOrder.finishSome();
        if (finished) {
            close();
        }
        return finished;
    }

    /** Says that the stream is ending because its connection has failed. */
    public void onBroken() {
        dayOrder.onBroken();
    }

    /** Completes, on any thread, when {@link #finishSome} can get further. */
    public CompletableFuture<Void> turn() {
        return unpacking.turn();
    }

    /** Whether chunks that were held back now wait only for room in the output, and a {@link #flush}. */
    public boolean isBehind() {
        return dayOrder.isBehind();
    }

    /** Frees its temporary files and its turn. What it has not passed on is dropped. */
    @Override
    public void close() {
        if (closed) {
            return;
        }
        closed = true;
        if (found != null && found.framer() instanceof WholeFileFramer held) {
            held.close();
        }
        if (gunzip != null) {
            gunzip.close();
        }
        dayOrder.close();
        if (source.depth() == 0) {
            unpacking.close();
        }
    }

    /** How much it has held, unpacked. */
    long plainBytes() {
        return plainBytes + (found != null && found.framer() instanceof WholeFileFramer held ? held.plainBytes() : 0);
    }

    private void end() {
        if (gunzip != null) {
            gunzip.finish();
        }
        if (transcoder != null) {
            transcoder.finish();
        }
        if (found == null) {
            recognise(true);
        }
        if (found != null) {
            found.framer().finish();
        }
    }

    /** The packets so far that held no record. */
    public Map<PassedOver, Long> passedOver() {
        return found == null ? Map.of() : found.framer().passedOver();
    }

    /** Known once enough of the stream has come. */
    public Optional<Layout> layout() {
        return found != null && found.framer() instanceof WholeFileFramer held
                ? held.layout()
                : Optional.ofNullable(found).map(Recogniser.Found::layout);
    }

    private void checkCompression(byte next) {
        head.write(next);
        if (++compressionChecked == 2 && Gunzip.isGzip(head.toByteArray())) {
            gunzip = new Gunzip(source.name());
            head.reset();
        }
    }

    private void acceptPlain(ByteBuffer input) {
        int before = input.position();
        if (transcoder == null) {
            acceptUtf8(input);
        } else {
            transcoder.accept(input, this::acceptAllUtf8);
        }
        plainBytes += input.position() - before;
        if (plainBytes > source.mostBytes()) {
            throw new TooLarge(source.mostBytes());
        }
    }

    private void acceptAllUtf8(ByteBuffer input) {
        while (input.hasRemaining()) {
            acceptUtf8(input);
        }
    }

    private void acceptUtf8(ByteBuffer input) {
        if (found != null) {
            found.framer().accept(input);
            return;
        }
        byte[] more = new byte[Math.min(input.remaining(), 4096)];
        input.get(more);
        head.writeBytes(more);
        if (encodingChecked || head.size() >= BYTES_TO_TELL_ENCODING) {
            try {
                recognise(false);
            } catch (Unrecognised unknown) {
                // A longer sample makes a better draft of a mapping.
                byte[] rest = new byte[input.remaining()];
                input.get(rest);
                throw unknown.followedBy(rest);
            }
        }
    }

    private void recognise(boolean last) {
        byte[] bytes = head.toByteArray();
        Charset wide = encodingChecked ? null : SavedText.utf16(bytes, bytes.length);
        encodingChecked = true;
        if (wide != null) {
            head.reset();
            transcoder = new Transcoder(source.name(), wide);
            transcoder.accept(ByteBuffer.wrap(bytes), this::acceptAllUtf8);
            return;
        }
        found = recogniser.recognise(bytes, bytes.length, last).orElse(null);
        if (found != null) {
            head = new ByteArrayOutputStream(0);
            acceptAllUtf8(ByteBuffer.wrap(bytes, found.offset(), bytes.length - found.offset()));
        }
    }
}
