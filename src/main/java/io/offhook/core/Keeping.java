package io.offhook.core;

/**
 * How much a shard keeps beyond its sums.
 *
 * @param receipts whether to note which records are behind each line
 * @param mostSuspended how many suspended records to keep; all are counted
 * @param cachedCircuits how many circuits may stay on the heap
 */
public record Keeping(boolean receipts, long mostSuspended, int cachedCircuits) {
    private static final int BYTES_PER_CIRCUIT = 1000;

    /** Everything, with circuits held to an eighth of the heap. */
    public static Keeping everything(int shards) {
        return new Keeping(true, Long.MAX_VALUE, (int)
                Math.min(1 << 20, Runtime.getRuntime().maxMemory() / 8 / shards / BYTES_PER_CIRCUIT));
    }
}
