package io.offhook.core.assembly.held;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.Deque;
import java.util.stream.IntStream;

/**
 * Memory outside the heap, handed out as cells, one after another. A cell is not reused by itself, since it would have
 * left the processor's cache by then. A slab is reused whole, once all its cells are free. One thread.
 */
public final class Slabs {
    private static final int BITS = 18;
    static final int BYTES = 1 << BITS;

    static final int CACHE_LINE = 64;

    private final Deque<ByteBuffer> spare;

    /** The numbers that no slab has now. */
    private final NumberStack empty = new NumberStack();

    private ByteBuffer[] slabs = new ByteBuffer[0];

    /** For each slab, how many cells it has handed out, and how many of those are still in use. */
    private int[] cells = new int[0];

    private int[] used = new int[0];
    private int count;
    private int current = -1;
    private int top = BYTES;

    /** @param spare empty slabs, which other threads may share */
    Slabs(Deque<ByteBuffer> spare) {
        this.spare = spare;
    }

    /** The address of a new cell. It is never 0. */
    long take(int bytes) {
        if (top + bytes > BYTES) {
            nextSlab();
        }
        long address = (long) current << BITS | top;
        top += (bytes + Long.BYTES - 1) & -Long.BYTES;
        cells[current]++;
        used[current]++;
        return address;
    }

    /** Reads the memory that the next cells will have, to bring it into the cache. */
    long touchNext(int bytes) {
        long sum = 0;
        for (int at = top; at < Math.min(BYTES, top + bytes); at += CACHE_LINE) {
            sum += slabs[current].get(at);
        }
        return sum;
    }

    void release(long address) {
        int slab = number(address);
        if (--used[slab] == 0 && slab != current) {
            giveBack(slab);
        }
    }

    private void giveBack(int slab) {
        spare.push(slabs[slab]);
        empty.push(slab);
    }

    private void nextSlab() {
        if (current >= 0 && used[current] == 0) {
            giveBack(current);
        }
        current = empty.size() > 0 ? empty.pop() : nextNumber();
        ByteBuffer reused = spare.poll();
        slabs[current] = reused == null ? ByteBuffer.allocateDirect(BYTES).order(ByteOrder.LITTLE_ENDIAN) : reused;
        cells[current] = 0;
        top = Long.BYTES;
    }

    private int nextNumber() {
        if (count == slabs.length) {
            slabs = Arrays.copyOf(slabs, 2 * count + 1);
            cells = Arrays.copyOf(cells, slabs.length);
            used = Arrays.copyOf(used, slabs.length);
        }

        return count++;
    }

    ByteBuffer slab(long address) {
        return slabs[number(address)];
    }

    static int number(long address) {
        return (int) (address >>> BITS);
    }

    static int offset(long address) {
        return (int) address & (BYTES - 1);
    }

    /** The size of the full slabs that cannot be reused yet. */
    public long heldBytes() {
        return (long) Math.max(0, count - empty.size() - 1) * BYTES;
    }

    /** About how much of that is in free cells. */
    public long wastedBytes() {
        long wasted = 0;
        for (int slab = 0; slab < count; slab++) {
            wasted += isHeld(slab) ? BYTES - usedBytes(slab) : 0;
        }
        return wasted;
    }

    /**
     * The slabs that are best emptied by moving their cells. The moved cells need new slabs before the old ones are free,
     * so no more than an eighth of all that is held is moved at once.
     */
    public BitSet sparsest() {
        int[] sparse = IntStream.range(0, count)
                .filter(slab -> isHeld(slab) && used[slab] < cells[slab])
                .boxed()
                .sorted(Comparator.comparingInt(this::usedBytes))
                .mapToInt(Integer::intValue)
                .toArray();
        BitSet chosen = new BitSet();
        long room = Math.max(BYTES, heldBytes() / 8);
        for (int i = 0; i < sparse.length && usedBytes(sparse[i]) <= room; i++) {
            room -= usedBytes(sparse[i]);
            chosen.set(sparse[i]);
        }
        return chosen;
    }

    private boolean isHeld(int slab) {
        return used[slab] > 0 && slab != current;
    }

    /** As if all its cells were of one size. */
    private int usedBytes(int slab) {
        return (int) ((long) BYTES * used[slab] / cells[slab]);
    }
}
