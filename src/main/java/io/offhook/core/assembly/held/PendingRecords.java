package io.offhook.core.assembly.held;

import static java.util.Objects.requireNonNull;

import io.offhook.core.book.Place;
import io.offhook.input.chunk.Arrival;
import io.offhook.input.chunk.CapturedMessage;
import io.offhook.input.chunk.Chunk;
import io.offhook.input.chunk.Layout;
import io.offhook.input.chunk.LoadDay;
import io.offhook.input.chunk.Origin;
import io.offhook.input.record.Setup;
import io.offhook.store.Packer;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The records of events that wait for their call's fate, to be suspended should it fail. Each is known by a handle, which
 * alone is enough to count it and let it go. A server keeps them whole, in {@link RecordCells}. A run that will never show
 * one keeps only {@link RecordPlaces} and {@link Openings}. One thread.
 *
 * <pre>
 * bit 0 tapped   1 an opening   2 only its place is kept
 * kept whole                    5-25 the number of its stream   26-63 its cell's address
 * only its place                5-63 that place, or for an opening the number of the cell that holds it
 * </pre>
 */
public final class PendingRecords {
    /** The handle of an event that has no record. */
    public static final long NONE = 0;

    private static final long TAPPED = 1;
    private static final long OPENS = 2;
    private static final long PLACE = 4;
    private static final int FLAG_BITS = 5;
    private static final int ADDRESS_SHIFT = 26;
    private static final long BELOW_ADDRESS = (1L << ADDRESS_SHIFT) - 1;
    private static final int MOST_SOURCES = 100_000;
    private static final int USUAL_CELL_BYTES = 112;

    /** What the records of one stream share. */
    public record Stream(String source, Layout layout, LoadDay loadDay) {}

    /** What the records of one chunk share. */
    record Source(long entry, long receivedMs, Stream stream, int streamNumber) {}

    private final List<Stream> streams = new ArrayList<>();
    private final Map<Stream, Integer> streamNumbers = new HashMap<>();
    private final Map<Long, CallBounds> callBounds = new HashMap<>();
    private final RecordCells cells;
    private final RecordPlaces places = new RecordPlaces();
    private final Openings openings;
    private final boolean keepsRecords;
    private @Nullable Source ofBatch;

    public PendingRecords(boolean keepsRecords, long mostOpenings, Deque<ByteBuffer> spareSlabs) {
        this.openings = new Openings(mostOpenings);
        this.cells = new RecordCells(new Slabs(spareSlabs));
        this.keepsRecords = keepsRecords;
    }

    /** Says where the records of a batch come from. */
    public void from(long entry, Chunk chunk) {
        ofBatch = sourceOf(entry, chunk);
    }

    private Source sourceOf(long entry, Chunk chunk) {
        int number =
                streamNumbers.computeIfAbsent(new Stream(chunk.source(), chunk.layout(), chunk.loadDay()), stream -> {
                    streams.add(stream);
                    return streams.size() - 1;
                });
        return new Source(entry, chunk.receivedMs(), streams.get(number), number);
    }

    /** Whether {@link #keepPlace} is worth trying. It is not for a SIP message, which call assembly reads again. */
    public boolean takesPlaces() {
        return !keepsRecords;
    }

    /**
     * Keeps only where a record of the batch came from. Gives {@link #NONE} if there is no room for that.
     *
     * @param link 0 unless it was tapped
     * @param setupAt where an opening's setup starts in {@code setups}; negative for any other event
     */
    public long keepPlace(int row, long position, boolean tapped, int link, long[] setups, int setupAt) {
        long place = places.place(requireNonNull(ofBatch), row, position, link);
        if (place == RecordPlaces.DOES_NOT_FIT || (openings.isFull() && setupAt >= 0)) {
            return NONE;
        }
        long kept = setupAt < 0 ? place : openings.keep(place, setups, setupAt);
        return kept << FLAG_BITS | PLACE | flags(tapped, setupAt);
    }

    /** Keeps a record of the batch whole. */
    public long keep(
            int row, long position, byte[] bytes, int from, int to, boolean tapped, long[] setups, int setupAt) {
        return keep(requireNonNull(ofBatch), row, position, bytes, from, to, tapped, setups, setupAt);
    }

    /** Keeps a record that has been read back from the store, which may happen in the middle of a batch. */
    public long keep(Arrival arrival, boolean tapped, @Nullable Setup setup) {
        Origin origin = arrival.origin();
        long[] words = new long[Setup.MOST_WORDS];
        if (setup != null) {
            setup.toWords(words, 0);
        }
        return keep(
                sourceOf(arrival.entry(), origin.asChunk()),
                arrival.row(),
                origin.position(),
                origin.content(),
                0,
                origin.content().length,
                tapped,
                words,
                setup == null ? -1 : 0);
    }

    private long keep(
            Source source,
            int row,
            long position,
            byte[] bytes,
            int from,
            int to,
            boolean tapped,
            long[] setups,
            int setupAt) {
        int setupWords = setupAt < 0 ? 0 : Setup.wordCount(setups[setupAt]);
        long address = cells.open(source, row, position, to - from, setupWords);
        cells.fill(address, setups, setupAt, setupWords, bytes, from, to);
        return address << ADDRESS_SHIFT | (long) source.streamNumber << FLAG_BITS | flags(tapped, setupAt);
    }

    private static long flags(boolean tapped, int setupAt) {
        return (tapped ? TAPPED : 0) | (setupAt < 0 ? 0 : OPENS);
    }

    /**
     * Only a record that is being recycled has bounds. Its circuit is never stored and its cell never moved, so they can be
     * kept by its handle.
     */
    public void bounds(long held, CallBounds bounds) {
        callBounds.put(held, bounds);
    }

    public CallBounds bounds(long held) {
        return callBounds.isEmpty() ? CallBounds.NONE : callBounds.getOrDefault(held, CallBounds.NONE);
    }

    public void release(long held) {
        if (isWhole(held)) {
            cells.slabs.release(address(held));
        } else if (hasSetup(held)) {
            openings.release(opening(held));
        }
        if (!callBounds.isEmpty()) {
            callBounds.remove(held);
        }
    }

    public static boolean isTapped(long held) {
        return (held & TAPPED) != 0;
    }

    public static boolean hasSetup(long held) {
        return (held & OPENS) != 0;
    }

    /** The link that a tapped record was heard on. */
    public int link(long held) {
        return isWhole(held) ? word(held, CapturedMessage.LINK_OFFSET) : places.link(place(held));
    }

    /** Four bytes of a {@link CapturedMessage} that is kept whole. */
    public int word(long held, int offset) {
        return cells.word(address(held), offset);
    }

    public Setup setup(long held, Setup into) {
        if (isWhole(held)) {
            cells.readSetup(address(held), into);
        } else {
            openings.readSetup(opening(held), into);
        }
        return into;
    }

    public long position(long held) {
        return isWhole(held) ? cells.position(address(held)) : places.position(place(held));
    }

    /** Of a record that is kept whole. */
    public long receivedMs(long held) {
        return cells.receivedMs(address(held));
    }

    public Stream stream(long held) {
        return isWhole(held) ? streams.get((int) (held & BELOW_ADDRESS) >>> FLAG_BITS) : places.stream(place(held));
    }

    /** Where only its place in its file is kept, there is no journal for it to have a place in. */
    public Place placeOf(long held) {
        Stream stream = stream(held);
        boolean isWhole = isWhole(held);
        return new Place(
                isWhole ? cells.entry(address(held)) : 0,
                isWhole ? cells.row(address(held)) : 0,
                stream.source(),
                position(held),
                stream.loadDay());
    }

    public Arrival arrival(long held) {
        if (!isWhole(held)) {
            return places.arrival(place(held));
        }
        long address = address(held);
        Stream stream = stream(held);
        return new Arrival(
                cells.entry(address),
                cells.row(address),
                Origin.of(
                        stream.source(),
                        cells.position(address),
                        stream.layout(),
                        cells.receivedMs(address),
                        cells.content(address),
                        stream.loadDay().load()));
    }

    /** Writes a record's entry, row, position, time of arrival and content. */
    public void pack(long held, Packer out) {
        if (isWhole(held)) {
            cells.pack(address(held), out);
        } else {
            Arrival arrival = arrival(held);
            Origin origin = arrival.origin();
            out.number(arrival.entry()).number(arrival.row()).number(origin.position());
            out.number(origin.receivedMs()).bytes(origin.content());
        }
    }

    /** Reads the memory that some more records would be kept in, to bring it into the cache. */
    public long touchRoom(int records) {
        return keepsRecords ? cells.slabs.touchNext(records * USUAL_CELL_BYTES) : 0;
    }

    /** Reads a record that is kept whole, unless it lies outside some slabs, to bring it into the cache. */
    public long touchWhole(long held, @Nullable BitSet slabs) {
        return held != NONE && isWhole(held) && (slabs == null || slabs.get(Slabs.number(address(held))))
                ? cells.touch(address(held))
                : 0;
    }

    /** Reads what billing needs of an opening, to bring it into the cache. */
    public long touch(long held) {
        return isWhole(held) ? cells.touch(address(held)) : openings.touch(opening(held));
    }

    public Slabs slabs() {
        return cells.slabs;
    }

    /** Moves a record out of its slab, if that is one of some, and gives its handle. */
    public long movedOutOf(BitSet emptied, long held) {
        return held == NONE || !isWhole(held)
                ? held
                : cells.movedOutOf(emptied, address(held)) << ADDRESS_SHIFT | (held & BELOW_ADDRESS);
    }

    public boolean hasTooManySources() {
        return streams.size() > MOST_SOURCES;
    }

    /** Every record must have been released. */
    public void forgetSources() {
        streams.clear();
        streamNumbers.clear();
    }

    private static boolean isWhole(long held) {
        return (held & PLACE) == 0;
    }

    private static long address(long held) {
        return held >>> ADDRESS_SHIFT;
    }

    private static int opening(long held) {
        return (int) (held >>> FLAG_BITS);
    }

    private long place(long held) {
        return hasSetup(held) ? openings.place(opening(held)) : held >>> FLAG_BITS;
    }
}
