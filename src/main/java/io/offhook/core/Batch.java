package io.offhook.core;

import static java.util.Objects.requireNonNull;

import io.offhook.network.EndOffice;
import io.offhook.network.TrunkGroup;
import io.offhook.record.CallRecord;
import io.offhook.record.Chunk;
import io.offhook.record.Origin;
import io.offhook.record.Refusal;
import io.offhook.record.SupervisionEvent;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** A chunk, decoded and measured: one row of primitives for each record. Reused from chunk to chunk. */
public final class Batch {
    /** The lane of a record that concerns no end office's state, which any shard may take. */
    public static final int ANY_LANE = EndOffice.LANES;

    static final int WORDS = 4;

    /** What a row holds if it is not a plain call. */
    sealed interface Special {}

    record Ignored() implements Special {}

    record Refused(Refusal refusal) implements Special {}

    /** A call that needs more than adding up: it is unbillable, retail, or part of a long call. */
    record Detailed(TrunkGroup group, CallRecord call) implements Special {}

    record Signalled(TrunkGroup group, SupervisionEvent event) implements Special {}

    /** For each plain call: identity high, identity low, cell key and marks, as in {@link Measurement}. An event has the first and the hour. */
    long[] words = new long[0];

    @Nullable
    Special[] specials = new Special[0];

    short[] lanes = new short[0];

    private long[] positions = new long[0];
    private int[] bounds = new int[0];
    private int size;
    private @Nullable Chunk chunk;

    /** Lets go of the rows' objects, which would otherwise outlive their use until the next chunk. */
    public void clear() {
        Arrays.fill(specials, 0, size, null);
        size = 0;
        chunk = null;
    }

    void reset(Chunk next) {
        clear();
        chunk = next;
    }

    int addRow(long position, int from, int to) {
        if (size == lanes.length) {
            int rows = Math.max(64, size * 2);
            words = Arrays.copyOf(words, rows * WORDS);
            specials = Arrays.copyOf(specials, rows);
            lanes = Arrays.copyOf(lanes, rows);
            positions = Arrays.copyOf(positions, rows);
            bounds = Arrays.copyOf(bounds, rows * 2);
        }
        positions[size] = position;
        bounds[size * 2] = from;
        bounds[size * 2 + 1] = to;
        return size++;
    }

    public int size() {
        return size;
    }

    public Chunk chunk() {
        return requireNonNull(chunk);
    }

    public int lane(int row) {
        return lanes[row];
    }

    public int from(int row) {
        return bounds[row * 2];
    }

    public int to(int row) {
        return bounds[row * 2 + 1];
    }

    public long position(int row) {
        return positions[row];
    }

    Origin origin(int row) {
        return chunk().origin(positions[row], from(row), to(row));
    }
}
