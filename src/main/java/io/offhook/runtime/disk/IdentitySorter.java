package io.offhook.runtime.disk;

import java.nio.LongBuffer;
import java.util.Arrays;
import java.util.List;

/**
 * Sorts logs into the order of a run. Hashes are spread evenly, so placing each pair by its top bits leaves only a few
 * neighbours to swap. One thread.
 */
final class IdentitySorter {
    /** Room for this many is kept from one sort to the next. */
    private static final int MOST_KEPT = 1 << 17;

    private long[] keptPairs = new long[0];
    private int[] keptStarts = new int[0];

    /** The result is valid until the next sort. */
    LongBuffer sort(List<IdentityLog> logs) {
        int count = logs.stream().mapToInt(IdentityLog::count).sum();
        int bits = Integer.SIZE - Integer.numberOfLeadingZeros(count | 1);
        long[] pairs = keptPairs.length >= 2 * count ? keptPairs : new long[count > MOST_KEPT ? 2 * count : 2 << bits];
        int[] starts = keptStarts.length >= 1 << bits ? keptStarts : new int[1 << bits];
        if (count <= MOST_KEPT) {
            keptPairs = pairs;
            keptStarts = starts;
        }
        Arrays.fill(starts, 0, 1 << bits, 0);
        forEachPage(logs, (page, words) -> tally(page, words, bits, starts));
        sumUp(starts, 1 << bits);
        forEachPage(logs, (page, words) -> place(page, words, bits, starts, pairs));
        for (int from = 0; from < count; from += IdentityLog.PAGE_ENTRIES) {
            swapNeighbours(pairs, from, Math.min(count, from + IdentityLog.PAGE_ENTRIES));
        }
        return LongBuffer.wrap(pairs, 0, 2 * count);
    }

    private interface PageVisitor {
        void accept(long[] page, int words);
    }

    private static void forEachPage(List<IdentityLog> logs, PageVisitor visitor) {
        for (IdentityLog log : logs) {
            for (int entry = 0; entry < log.count(); entry += IdentityLog.PAGE_ENTRIES) {
                visitor.accept(
                        log.page(entry), Math.min(IdentityLog.PAGE_ENTRIES, log.count() - entry) * IdentityLog.WORDS);
            }
        }
    }

    private static void tally(long[] page, int words, int bits, int[] counts) {
        for (int at = 0; at < words; at += IdentityLog.WORDS) {
            counts[bucket(page[at], bits)]++;
        }
    }

    /** Turns each bucket's count into its start. */
    private static void sumUp(int[] counts, int buckets) {
        int sum = 0;
        for (int bucket = 0; bucket < buckets; bucket++) {
            int count = counts[bucket];
            counts[bucket] = sum;
            sum += count;
        }
    }

    private static void place(long[] page, int words, int bits, int[] starts, long[] pairs) {
        for (int at = 0; at < words; at += IdentityLog.WORDS) {
            int to = 2 * starts[bucket(page[at], bits)]++;
            pairs[to] = page[at];
            pairs[to + 1] = page[at + 1];
        }
    }

    private static void swapNeighbours(long[] pairs, int fromPair, int toPair) {
        for (int at = 2 * fromPair; at < 2 * toPair; at += 2) {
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
    }

    private static int bucket(long high, int bits) {
        return (int) ((high ^ Long.MIN_VALUE) >>> -bits);
    }
}
