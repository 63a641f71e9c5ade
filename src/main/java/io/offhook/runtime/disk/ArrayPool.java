package io.offhook.runtime.disk;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashMap;
import java.util.Map;

/** Hands out zeroed arrays for {@link IdentityTable}s, reusing those of hours that have gone cold. */
final class ArrayPool {
    private final Map<Integer, Deque<long[]>> free = new HashMap<>();
    private final long mostFreeBytes;
    private long freeBytes;
    private long takenBytes;

    ArrayPool(long mostFreeBytes) {
        this.mostFreeBytes = mostFreeBytes;
    }

    long takenBytes() {
        return takenBytes;
    }

    long[] take(int length) {
        takenBytes += (long) length * Long.BYTES;
        long[] array = spares(length).poll();
        if (array == null) {
            return new long[length];
        }
        freeBytes -= (long) length * Long.BYTES;
        Arrays.fill(array, 0);
        return array;
    }

    void give(long[] array) {
        long bytes = (long) array.length * Long.BYTES;
        takenBytes -= bytes;
        if (freeBytes + bytes > mostFreeBytes) {
            // Sizes follow the traffic, so old spares make way for new ones.
            free.clear();
            freeBytes = 0;
        }
        if (bytes <= mostFreeBytes) {
            spares(array.length).push(array);
            freeBytes += bytes;
        }
    }

    private Deque<long[]> spares(int length) {
        return free.computeIfAbsent(length, key -> new ArrayDeque<>());
    }
}
