package io.offhook.runtime.disk;

import io.offhook.core.usage.Identity;
import io.offhook.core.usage.SeenIdentities;
import java.nio.LongBuffer;

/**
 * One hour's identities on the heap: pairs of longs, open-addressed by the top bits of the first. Probes run into
 * spare slots at the end and never wrap, so the table is nearly sorted, which makes freezing it cheap.
 */
final class IdentityTable {
    static final int FEWEST_BITS = 4;

    private static final int MOST_SPARE_SLOTS = 48;

    private final ArrayPool pool;
    private long[] slots;
    private int bits;
    private int count;

    IdentityTable(ArrayPool pool, int expected) {
        this.pool = pool;
        this.bits = Math.max(FEWEST_BITS, Integer.SIZE - Integer.numberOfLeadingZeros(expected + expected * 5 / 8));
        this.slots = pool.take(length(bits));
    }

    private static int length(int bits) {
        return ((1 << bits) + Math.min(MOST_SPARE_SLOTS, 2 * bits * bits / 5)) * 2;
    }

    int count() {
        return count;
    }

    /** Reads the slot where a search would start, to bring it into the cache. */
    long touch(long high) {
        return slots[home(high)];
    }

    private int home(long high) {
        return (int) ((high ^ Long.MIN_VALUE) >>> -bits) * 2;
    }

    /** Where an identity is, or the free slot where it belongs. The last slot always stays free. */
    int slot(long high, long low) {
        int at = home(high);
        while (slots[at + 1] != 0 && !Identity.isSame(high, low, slots[at], slots[at + 1])) {
            at += 2;
        }
        return at;
    }

    long measuredAt(int slot) {
        return slots[slot + 1] == 0 ? SeenIdentities.UNSEEN : slots[slot + 1] & Identity.DETAIL_MASK;
    }

    void put(int slot, long high, long low) {
        slots[slot] = high;
        slots[slot + 1] = low;
        if (++count > 5L << (bits - 3) || slot == slots.length - 2) {
            grow();
        }
    }

    private void grow() {
        long[] old = slots;
        slots = pool.take(length(++bits));
        count = 0;
        for (int at = 0; at < old.length; at += 2) {
            if (old[at + 1] != 0) {
                put(slot(old[at], old[at + 1]), old[at], old[at + 1]);
            }
        }
        pool.give(old);
    }

    /** Packs the pairs in order at the front of the array. Only {@link #release} may follow. */
    LongBuffer sorted() {
        long[] pairs = slots;
        int end = 0;
        for (int at = 0; at < pairs.length; at += 2) {
            long low = pairs[at + 1];
            pairs[end] = pairs[at];
            pairs[end + 1] = low;
            // Every low half has its top bit set, so this steps over used slots without a branch.
            end += (int) (low >>> 63) * 2;
        }
        for (int at = 2; at < end; at += 2) {
            long high = pairs[at];
            long low = pairs[at + 1];
            int to = at;
            for (; to > 0 && pairs[to - 2] > high; to -= 2) {
                pairs[to] = pairs[to - 2];
                pairs[to + 1] = pairs[to - 1];
            }
            pairs[to] = high;
            pairs[to + 1] = low;
        }
        return LongBuffer.wrap(pairs, 0, end);
    }

    void release() {
        pool.give(slots);
    }
}
