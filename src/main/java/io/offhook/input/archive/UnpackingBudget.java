package io.offhook.input.archive;

/**
 * The heap that reading archives and documents may use, however many come at once. Most need a few megabytes, and several
 * of them have a <em>small</em> turn at a time. A zip, workbook or xz file may need far more, so only one stream has the
 * <em>large</em> turn. That stream never waits for a small one, which rules out a deadlock between nested archives.
 */
public final class UnpackingBudget {
    /** What all the feeds of a server share. */
    public static final UnpackingBudget OF_THE_FEEDS = ofHeap();

    private static final long BYTES_OF_A_SMALL_TURN = 8 << 20;

    final Turns small;
    final Turns large = new Turns(1);
    final long largeBytes;

    public UnpackingBudget(long heapBytes) {
        this.small = new Turns((int) Math.max(1, heapBytes / 8 / BYTES_OF_A_SMALL_TURN));
        this.largeBytes = heapBytes / 3;
    }

    public static UnpackingBudget ofHeap() {
        return new UnpackingBudget(Runtime.getRuntime().maxMemory());
    }
}
