package io.offhook.core.circuit;

import io.offhook.input.chunk.Arrival;
import io.offhook.input.chunk.CapturedMessage;
import io.offhook.input.chunk.Chunk;
import io.offhook.input.chunk.Layout;
import io.offhook.input.chunk.LoadDay;
import io.offhook.input.chunk.Origin;
import io.offhook.input.record.Setup;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The records of events that wait for their call's fate, to be suspended should it fail. Nearly all are written once
 * and never read, so they lie outside the heap, in cells that are reused by size. One thread.
 *
 * <pre>
 * a cell     0  its journal entry, 8 bytes               24  the setup of an opening, as words
 *            8  its position in its source, 8 bytes          its row in the entry, 4 bytes
 *           16  when it arrived, above the number of         the record as it came
 *               its source in 21 bits, 8 bytes
 *
 * a handle   bit 0 always set, 1 tapped, 2-4 words of setup, 5-21 bytes of record, 22-63 the cell's address
 * </pre>
 */
public final class PendingRecords {
    /** The handle of an event that has no record. */
    public static final long NONE = 0;

    private static final int POSITION = 8;
    private static final int RECEIVED = 16;
    private static final int SETUP = 24;
    private static final int SOURCE_BITS = 21;
    private static final long TAPPED = 2;
    private static final int WORDS_SHIFT = 2;
    private static final int LENGTH_SHIFT = 5;
    private static final int ADDRESS_SHIFT = 22;
    private static final int SLAB_BITS = 18;
    private static final int SLAB_BYTES = 1 << SLAB_BITS;
    private static final int MOST_SOURCES = 100_000;

    /** What the records of one stream share. */
    public record Stream(String source, Layout layout, LoadDay loadDay) {}

    private final List<Stream> streams = new ArrayList<>();
    private final Map<Stream, Integer> streamNumbers = new HashMap<>();
    private final Map<Long, CallBounds> callBounds = new HashMap<>();
    private final long[] words = new long[Setup.MOST_WORDS];
    private ByteBuffer[] slabs = new ByteBuffer[0];

    /** For each size in words, the address of a free cell, which holds that of the next; 0 for none. */
    private long[] free = new long[64];

    private long top = Long.BYTES;
    private long usedBytes;
    private long entry;
    private long received;

    /** Says where the records that follow come from. */
    public void from(long entryId, Chunk chunk) {
        entry = entryId;
        received = chunk.receivedMs() << SOURCE_BITS
                | streamNumbers.computeIfAbsent(new Stream(chunk.source(), chunk.layout(), chunk.loadDay()), stream -> {
                    streams.add(stream);
                    return streams.size() - 1;
                });
    }

    /**
     * @param setupAt where an opening's setup starts in {@code setups}; negative for any other event
     */
    public long keep(
            int row, long position, byte[] bytes, int from, int to, boolean tapped, long[] setups, int setupAt) {
        int setupWords = setupAt < 0 ? 0 : Setup.wordCount(setups[setupAt]);
        long shape = (long) (to - from) << LENGTH_SHIFT | (long) setupWords << WORDS_SHIFT | (tapped ? TAPPED : 0) | 1;
        long held = allocate(cellWords(shape)) << ADDRESS_SHIFT | shape;
        ByteBuffer slab = slab(held);
        int at = offset(held);
        slab.putLong(at, entry).putLong(at + POSITION, position).putLong(at + RECEIVED, received);
        for (int i = 0; i < setupWords; i++) {
            slab.putLong(at + SETUP + i * Long.BYTES, setups[setupAt + i]);
        }
        slab.putInt(rowAt(held), row).put(rowAt(held) + Integer.BYTES, bytes, from, to - from);
        return held;
    }

    /** A circuit may be read back from the store in the middle of a batch, whose other records keep their source. */
    public long keep(Arrival arrival, boolean tapped, @Nullable Setup setup) {
        long batchEntry = entry;
        long batchReceived = received;
        Origin origin = arrival.origin();
        from(arrival.entry(), origin.asChunk());
        if (setup != null) {
            setup.toWords(words, 0);
        }
        long held = keep(
                arrival.row(),
                origin.position(),
                origin.content(),
                0,
                origin.content().length,
                tapped,
                words,
                setup == null ? -1 : 0);
        entry = batchEntry;
        received = batchReceived;
        return held;
    }

    /**
     * Only a record that is being recycled has bounds. Its circuit is never stored, so they are kept in memory alone.
     */
    public void bounds(long held, CallBounds bounds) {
        callBounds.put(held, bounds);
    }

    public CallBounds bounds(long held) {
        return callBounds.isEmpty() ? CallBounds.NONE : callBounds.getOrDefault(held, CallBounds.NONE);
    }

    public void release(long held) {
        int size = cellWords(held);
        slab(held).putLong(offset(held), free[size]);
        free[size] = held >>> ADDRESS_SHIFT;
        usedBytes -= (long) size * Long.BYTES;
        if (!callBounds.isEmpty()) {
            callBounds.remove(held);
        }
    }

    public static boolean isTapped(long held) {
        return (held & TAPPED) != 0;
    }

    public static boolean hasSetup(long held) {
        return setupWords(held) > 0;
    }

    /** The link that a tapped record was heard on. */
    public int link(long held) {
        return word(held, CapturedMessage.LINK_OFFSET);
    }

    /** Four bytes of a {@link CapturedMessage}. */
    public int word(long held, int offset) {
        return Integer.reverseBytes(slab(held).getInt(rowAt(held) + Integer.BYTES + offset));
    }

    public Setup setup(long held, Setup into) {
        ByteBuffer slab = slab(held);
        for (int i = 0; i < setupWords(held); i++) {
            words[i] = slab.getLong(offset(held) + SETUP + i * Long.BYTES);
        }
        into.fromWords(words, 0);
        return into;
    }

    long entry(long held) {
        return slab(held).getLong(offset(held));
    }

    int row(long held) {
        return slab(held).getInt(rowAt(held));
    }

    public long position(long held) {
        return slab(held).getLong(offset(held) + POSITION);
    }

    public Stream stream(long held) {
        return streams.get((int) slab(held).getLong(offset(held) + RECEIVED) & ((1 << SOURCE_BITS) - 1));
    }

    public Arrival arrival(long held) {
        ByteBuffer slab = slab(held);
        byte[] content = new byte[length(held)];
        slab.get(rowAt(held) + Integer.BYTES, content);
        Stream stream = stream(held);
        long receivedMs = slab.getLong(offset(held) + RECEIVED) >>> SOURCE_BITS;
        return new Arrival(
                entry(held),
                row(held),
                Origin.of(
                        stream.source(),
                        position(held),
                        stream.layout(),
                        receivedMs,
                        content,
                        stream.loadDay().load()));
    }

    /** Reads a cell, to bring it into the cache. */
    public long touch(long held) {
        ByteBuffer slab = slab(held);
        return (long) slab.get(offset(held)) + slab.get(offset(held) + cellWords(held) * Long.BYTES - 1);
    }

    long usedBytes() {
        return usedBytes;
    }

    long freeBytes() {
        return top - usedBytes;
    }

    /** Where the next new cell would go. */
    long top() {
        return top;
    }

    boolean hasTooManySources() {
        return streams.size() > MOST_SOURCES;
    }

    /** Starts afresh in the same memory. Every record must have been released. */
    void reset() {
        Arrays.fill(free, 0);
        top = Long.BYTES;
        streams.clear();
        streamNumbers.clear();
    }

    private long allocate(int size) {
        usedBytes += (long) size * Long.BYTES;
        if (size >= free.length || free[size] == 0) {
            return carve(size);
        }
        long address = free[size];
        free[size] = slabs[(int) (address >>> SLAB_BITS)].getLong((int) address & (SLAB_BYTES - 1));
        return address;
    }

    private long carve(int size) {
        free = size < free.length ? free : Arrays.copyOf(free, size * 2);
        int slab = (int) ((top + (long) size * Long.BYTES - 1) >>> SLAB_BITS);
        slabs = slab < slabs.length ? slabs : Arrays.copyOf(slabs, slab * 2 + 1);
        if (slabs[slab] == null) {
            slabs[slab] = ByteBuffer.allocateDirect(SLAB_BYTES).order(ByteOrder.LITTLE_ENDIAN);
        }
        long address = Math.max(top, (long) slab << SLAB_BITS);
        top = address + (long) size * Long.BYTES;
        return address;
    }

    private ByteBuffer slab(long held) {
        return slabs[(int) (held >>> (ADDRESS_SHIFT + SLAB_BITS))];
    }

    private static int offset(long held) {
        return (int) (held >>> ADDRESS_SHIFT) & (SLAB_BYTES - 1);
    }

    private static int rowAt(long held) {
        return offset(held) + SETUP + setupWords(held) * Long.BYTES;
    }

    private static int setupWords(long held) {
        return (int) held >>> WORDS_SHIFT & 7;
    }

    private static int length(long held) {
        return (int) held >>> LENGTH_SHIFT & 0x1FFFF;
    }

    private static int cellWords(long held) {
        return setupWords(held) + (SETUP + Integer.BYTES + length(held) + Long.BYTES - 1) / Long.BYTES;
    }
}
