package io.offhook.input.stream;

import io.offhook.input.archive.GzipMembers;
import io.offhook.input.archive.Members;
import io.offhook.input.archive.Packing;
import io.offhook.input.archive.Unpacking;
import io.offhook.input.archive.Zips;
import io.offhook.input.chunk.Buffers;
import io.offhook.input.chunk.Layout;
import io.offhook.input.document.DocumentReader;
import io.offhook.input.frame.ChunkSink;
import io.offhook.input.frame.Framer;
import io.offhook.input.frame.Source;
import io.offhook.input.frame.Spill;
import io.offhook.input.frame.TooLarge;
import io.offhook.input.mapped.Unrecognised;
import io.offhook.input.tap.PassedOver;
import io.offhook.text.Mistake;
import io.offhook.text.PastLimit;
import io.offhook.text.SavedText;
import java.io.BufferedInputStream;
import java.io.ByteArrayInputStream;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.SeekableByteChannel;
import java.nio.charset.Charset;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;

/**
 * Reads one file, or one member of an archive. It looks at the first bytes, the <em>head</em>. While they show
 * compression or UTF-16, it puts a library's stream on top and looks again. What is left is an archive, a document, or
 * records for a framer.
 */
final class ContentReader implements Closeable {
    private static final int HEAD_PIECE_BYTES = 4096;
    private static final int GZIP_FILE_PIECE_BYTES = 64 * 1024;

    /** Small, since every connection may have this much outside the budget. */
    private static final int SENDER_PIECE_BYTES = 16 * 1024;

    /** What the head may still turn out to be. UTF-16 may lie in gzip, but not the other way round. */
    private enum Wrapper {
        GZIP,
        UTF_16,
        NONE
    }

    private final ChunkSink output;
    private final Upload upload;
    private final Unpacking unpacking;
    private final long bytesHeldAround;
    private final Deque<Closeable> opened = new ArrayDeque<>();
    private Source source;
    private LimitedInput unpacked;
    private InputStream in;
    private Wrapper outermost = Wrapper.GZIP;
    private boolean plain;
    private byte[] head = new byte[0];
    private byte[] piece = new byte[0];
    private @Nullable Framer framer;
    private @Nullable ArchiveReader archive;
    private Optional<Layout> layout = Optional.empty();
    private boolean ended;

    ContentReader(Source source, ChunkSink output, Upload upload, InputStream in) {
        this.source = source;
        this.output = output;
        this.upload = upload;
        this.unpacking = upload.unpacking();
        this.bytesHeldAround = unpacking.heldBytes();
        this.unpacked = new LimitedInput(in, source.mostBytes());
        this.in = unpacked;
        this.plain = source.depth() == 0;
    }

    void readAll() throws IOException {
        while (!ended) {
            readMore();
        }
    }

    void readMore() throws IOException {
        if (framer == null) {
            examineHead(readHead(HEAD_PIECE_BYTES) < 0);
        } else if ((upload.fromSender() && !plain ? relayTo(framer) : framer.readFrom(in)) < 0) {
            framer.finish();
            ended = true;
        }
    }

    /** A library may wait for the sender in the middle of a read, and the framer's window must be free meanwhile. */
    private int relayTo(Framer records) throws IOException {
        piece = piece.length == 0 ? new byte[SENDER_PIECE_BYTES] : piece;
        int count;
        try {
            count = in.read(piece);
        } catch (Mistake damaged) {
            // On a connection, the records so far would have been taken already if the sender had paused.
            if (source.live()) {
                records.flush();
            }
            throw damaged;
        }
        pass(ByteBuffer.wrap(piece, 0, Math.max(0, count)), records);
        return count;
    }

    private static void pass(ByteBuffer bytes, Framer records) {
        while (bytes.hasRemaining()) {
            records.accept(bytes);
        }
    }

    private int readHead(int most) throws IOException {
        byte[] longer = Arrays.copyOf(head, head.length + most);
        int count = in.read(longer, head.length, most);
        head = Arrays.copyOf(longer, head.length + Math.max(0, count));
        return count;
    }

    /** The stream from an offset in the head on. */
    private InputStream takeHeadAndRest(int offset) {
        InputStream whole = new SequenceInputStream(new ByteArrayInputStream(head, offset, head.length - offset), in);
        head = new byte[0];
        plain = false;
        return whole;
    }

    private void examineHead(boolean last) throws IOException {
        if (head.length < SavedText.BYTES_TO_TELL_UTF_16 && !last) {
            return;
        }
        Optional<Charset> wide = outermost == Wrapper.NONE ? Optional.empty() : SavedText.utf16(head);
        Optional<Packing> packing = Packing.of(head);
        if (outermost == Wrapper.GZIP && GzipMembers.isGzip(head)) {
            gunzip();
        } else if (wide.isPresent()) {
            in = new Utf16Input(source.name(), takeHeadAndRest(0), wide.get());
            outermost = Wrapper.NONE;
        } else if (packing.isPresent()) {
            unpack(packing.get(), new LibraryGuard(source.name(), packing.get() + " data"));
        } else {
            recognise(last);
        }
    }

    private void gunzip() {
        boolean wholeFile = !upload.fromSender() && source.depth() == 0;
        InputStream gzip = new GzipMembers(
                source.name(), takeHeadAndRest(0), wholeFile ? GZIP_FILE_PIECE_BYTES : HEAD_PIECE_BYTES);
        opened.push(gzip);
        if (wholeFile) {
            gzip = new ReadAhead(gzip);
            opened.push(gzip);
        }
        readOnFrom(gzip, Wrapper.UTF_16);
    }

    private void readOnFrom(InputStream decompressed, Wrapper possible) {
        unpacked = new LimitedInput(decompressed, source.mostBytes());
        in = unpacked;
        outermost = possible;
    }

    private void unpack(Packing packing, LibraryGuard guard) throws IOException {
        SeekableByteChannel file = awaitWhole(takeHeadAndRest(0));
        InputStream packed = Channels.newInputStream(file);
        switch (packing) {
            case BZIP2 -> {
                unpacking.takeSmallTurn();
                decompress(guard, () -> Packing.bzip2(packed));
            }
            case XZ -> {
                unpacking.takeLargeTurn();
                decompress(guard, () -> Packing.xz(packed, unpacking));
            }
            case TAR -> {
                unpacking.takeSmallTurn();
                readMembers(Packing.tar(packed), guard);
            }
            case ZIP -> {
                unpacking.takeLargeTurn();
                try (Zips members = guard.call(() -> new Zips(file, unpacking))) {
                    readMembers(members, guard);
                }
            }
        }
    }

    /**
     * Puts a stream by until its last byte has come. That way no turn is held at a sender's pace, and any checksum around
     * the stream has been checked before a record of it is taken.
     */
    private SeekableByteChannel awaitWhole(InputStream arriving) throws IOException {
        Spill held = new Spill();
        opened.push(held);
        held.writeAll(arriving);
        return held.rewound();
    }

    private void decompress(LibraryGuard guard, Callable<InputStream> library) {
        source = source.inner("", 0);
        readOnFrom(guard.around(guard.call(library)), Wrapper.GZIP);
    }

    private void readMembers(Members members, LibraryGuard guard) throws IOException {
        archive = new ArchiveReader(source, output, upload, guard);
        archive.readAll(members);
        ended = true;
    }

    private void recognise(boolean last) throws IOException {
        Recogniser.Found found;
        try {
            found = new Recogniser(source, upload.mappings(), output)
                    .recognise(head, head.length, last)
                    .orElse(null);
        } catch (Unrecognised unknown) {
            throw upload.fromSender() ? unknown : unknown.followedBy(longerSample());
        }
        if (found instanceof Recogniser.Framed records) {
            framer = records.framer();
            layout = Optional.of(records.layout());
            pass(ByteBuffer.wrap(head, records.offset(), head.length - records.offset()), framer);
            head = new byte[0];
        } else if (found instanceof Recogniser.Document document) {
            read(document);
            ended = true;
        } else {
            ended = last;
        }
    }

    /** It makes a better draft of a mapping. */
    private byte[] longerSample() throws IOException {
        try {
            return in.readNBytes(Math.max(0, Buffers.SIZE - head.length));
        } catch (Mistake | TooLarge furtherOn) {
            return new byte[0];
        }
    }

    private void read(Recogniser.Document document) throws IOException {
        boolean isWhole = plain && !upload.fromSender();
        InputStream arriving = takeHeadAndRest(document.offset());
        InputStream text = new BufferedInputStream(isWhole ? arriving : Channels.newInputStream(awaitWhole(arriving)));
        unpacking.takeSmallTurn();
        try {
            DocumentReader reader = new DocumentReader(
                    source, upload.mappings(), document.output(), document.kind(), document.head(), text);
            for (boolean done = false; !done; layout = reader.layout()) {
                done = reader.step();
            }
        } catch (IOException | PastLimit failed) {
            throw new LibraryGuard(source.name(), document.kind().name() + " document").refusal(failed);
        }
    }

    void flush() {
        if (archive != null) {
            archive.flush();
        } else if (framer != null) {
            framer.flush();
        }
    }

    boolean isEnded() {
        return ended;
    }

    boolean isPlain() {
        return plain;
    }

    /** How much it has held, unpacked. */
    long plainBytes() {
        return unpacked.bytes() + (archive == null ? 0 : archive.plainBytes());
    }

    Optional<Layout> layout() {
        return archive == null ? layout : archive.layout();
    }

    Map<PassedOver, Long> passedOver() {
        if (archive != null) {
            return archive.passedOver();
        }
        return framer == null ? Map.of() : framer.passedOver();
    }

    @Override
    public void close() throws IOException {
        unpacking.backTo(bytesHeldAround);
        while (!opened.isEmpty()) {
            opened.pop().close();
        }
    }
}
