package io.offhook.runtime.disk;

import java.nio.LongBuffer;

/**
 * Rules out most identities that a run lacks, with one read where a search takes several. It is a Bloom filter of a
 * byte for each identity, whose words follow the run's order, so that it is built in one pass.
 */
final class IdentityRunFilter {
    private final long[] words;

    IdentityRunFilter(LongBuffer pairs, int count) {
        words = new long[count / Long.BYTES + 1];
        for (int i = 0; i < count; i++) {
            long high = pairs.get(2 * i);
            words[word(high)] |= bits(high);
        }
    }

    boolean mayHold(long high) {
        return (~words[word(high)] & bits(high)) == 0;
    }

    /** Reads the word that a test would, to bring it into the cache. */
    long touch(long high) {
        return words[word(high)];
    }

    private int word(long high) {
        return (int) ((((high ^ Long.MIN_VALUE) >>> Integer.SIZE) * words.length) >>> Integer.SIZE);
    }

    /** The lowest byte is a lane, and far from random. A shift uses only the low six bits of its distance. */
    private static long bits(long high) {
        return (1L << (high >>> 8)) | (1L << (high >>> 14)) | (1L << (high >>> 20)) | (1L << (high >>> 26));
    }
}
