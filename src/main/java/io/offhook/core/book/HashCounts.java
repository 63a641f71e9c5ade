package io.offhook.core.book;

/** How many times each hash has been added and not removed, in open-addressed arrays. */
final class HashCounts {
    private long[] hashes = new long[16];
    private int[] counts = new int[16];
    private int used;
    private long total;

    boolean isEmpty() {
        return total == 0;
    }

    void add(long hash) {
        if (2 * used >= hashes.length) {
            grow();
        }
        put(hash | 1, 1);
        total++;
    }

    /** Takes one away, if there is one, and says whether it did. */
    boolean remove(long hash) {
        int at = find(hash | 1);
        int taken = Math.min(1, counts[at]);
        counts[at] -= taken;
        total -= taken;
        return taken > 0;
    }

    private void put(long hash, int count) {
        int at = find(hash);
        used += hashes[at] == 0 ? 1 : 0;
        hashes[at] = hash;
        counts[at] += count;
    }

    private int find(long hash) {
        int at = (int) (hash >>> Integer.SIZE) & (hashes.length - 1);
        while (hashes[at] != 0 && hashes[at] != hash) {
            at = (at + 1) & (hashes.length - 1);
        }
        return at;
    }

    private void grow() {
        long[] oldHashes = hashes;
        int[] oldCounts = counts;
        hashes = new long[2 * hashes.length];
        counts = new int[hashes.length];
        used = 0;
        for (int at = 0; at < oldHashes.length; at++) {
            if (oldCounts[at] > 0) {
                put(oldHashes[at], oldCounts[at]);
            }
        }
    }
}
