package io.offhook.core.assembly.held;

import io.offhook.input.chunk.Arrival;
import io.offhook.input.chunk.CapturedMessage;
import io.offhook.input.chunk.Origin;
import java.nio.ByteBuffer;
import java.util.Arrays;

/**
 * Says where a record came from in 59 bits, for a run that will never show the record itself. Its list of chunks only
 * grows, by about 50 bytes for each, so a server cannot use it. One thread.
 *
 * <pre>
 * bits 0-10 its link's slot   11-23 its row   24-36 its position after its chunk's first   37-58 its chunk
 * </pre>
 */
final class RecordPlaces {
    static final long DOES_NOT_FIT = -1;

    private static final int ROW_SHIFT = 11;
    private static final int POSITION_SHIFT = 24;
    private static final int CHUNK_SHIFT = 37;
    private static final int LINKS = 1 << ROW_SHIFT;
    private static final int ROWS = 1 << (POSITION_SHIFT - ROW_SHIFT);
    private static final int MOST_CHUNKS = 1 << 22;

    /** A link's id is a hash, and its low bits choose its slot. The first link to want a slot keeps it. */
    private final int[] links = new int[LINKS];

    private PendingRecords.Source[] sources = new PendingRecords.Source[0];

    /** Every record's stream is asked for, so the streams lie close together, apart from their sources. */
    private PendingRecords.Stream[] streams = new PendingRecords.Stream[0];

    private long[] firstPositions = new long[0];
    private int chunks;

    /** @param link 0 for a record that no tap heard */
    long place(PendingRecords.Source source, int row, long position, int link) {
        if ((chunks == 0 || sources[chunks - 1].entry() != source.entry()) && !addChunk(source, position)) {
            return DOES_NOT_FIT;
        }
        int slot = link & (LINKS - 1);
        if (links[slot] == 0 && slot != 0) {
            links[slot] = link;
        }
        long distance = position - firstPositions[chunks - 1];
        return links[slot] != link || ((distance | row) & -ROWS) != 0
                ? DOES_NOT_FIT
                : (chunks - 1L) << CHUNK_SHIFT | distance << POSITION_SHIFT | (long) row << ROW_SHIFT | slot;
    }

    private boolean addChunk(PendingRecords.Source source, long position) {
        if (chunks == MOST_CHUNKS) {
            return false;
        } else if (chunks == sources.length) {
            sources = Arrays.copyOf(sources, 2 * chunks + 1);
            streams = Arrays.copyOf(streams, sources.length);
            firstPositions = Arrays.copyOf(firstPositions, sources.length);
        }
        sources[chunks] = source;
        streams[chunks] = source.stream();
        firstPositions[chunks++] = position;
        return true;
    }

    int link(long place) {
        return links[(int) place & (LINKS - 1)];
    }

    long position(long place) {
        return firstPositions[chunk(place)] + (place >>> POSITION_SHIFT & (ROWS - 1));
    }

    PendingRecords.Stream stream(long place) {
        return streams[chunk(place)];
    }

    /** Its content is blank, but for its link. */
    Arrival arrival(long place) {
        PendingRecords.Source source = sources[chunk(place)];
        PendingRecords.Stream stream = source.stream();
        ByteBuffer content = ByteBuffer.allocate(CapturedMessage.LINK_OFFSET + Integer.BYTES)
                .putInt(CapturedMessage.LINK_OFFSET, link(place));
        return new Arrival(
                source.entry(),
                (int) (place >>> ROW_SHIFT) & (ROWS - 1),
                Origin.of(
                        stream.source(),
                        position(place),
                        stream.layout(),
                        source.receivedMs(),
                        content.array(),
                        stream.loadDay().load()));
    }

    private static int chunk(long place) {
        return (int) (place >>> CHUNK_SHIFT);
    }
}
