package io.offhook.input.archive;

import io.offhook.text.PastLimit;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** One stream's part of the {@link UnpackingBudget}, which the archives inside it share. One thread. */
public final class Unpacking implements AutoCloseable {
    private static final long MOST_MEMBERS = 2_000_000;

    private final UnpackingBudget budget;
    private UnpackingBudget.@Nullable Turn small;
    private UnpackingBudget.@Nullable Turn large;
    private long heldBytes;
    private long members;

    public Unpacking(UnpackingBudget budget) {
        this.budget = budget;
    }

    /** Asks for a turn, and says whether it has come. If not, {@link #turn} completes when it does. */
    public boolean hasTurn(boolean needsLarge) {
        if (needsLarge && large == null) {
            large = budget.large.ask();
        } else if (large == null && small == null) {
            small = budget.small.ask();
        }
        return turn().isDone();
    }

    /** The turn that was last asked for. */
    public CompletableFuture<Void> turn() {
        return large != null ? large.begun : small != null ? small.begun : CompletableFuture.completedFuture(null);
    }

    /** Counts heap that an archive will hold in the large turn. */
    void hold(long bytes, String cure) {
        if (bytes > freeBytes()) {
            throw new PastLimit("unpacking it needs more than the " + (budget.largeBytes >> 20)
                    + " MiB of the heap that is set aside for that: " + cure + ", or give Offhook a larger heap");
        }
        heldBytes += bytes;
    }

    long freeBytes() {
        return budget.largeBytes - heldBytes;
    }

    public long heldBytes() {
        return heldBytes;
    }

    /** An archive has ended. Those around it still hold what they did before it. */
    public void backTo(long bytesBefore) {
        heldBytes = bytesBefore;
    }

    public void countMember() {
        expectMembers(1);
        members++;
    }

    void expectMembers(long more) {
        if (more > MOST_MEMBERS - members) {
            throw new PastLimit("it holds more than " + MOST_MEMBERS + " files: split it");
        }
    }

    @Override
    public void close() {
        if (small != null) {
            budget.small.end(small);
            small = null;
        }
        if (large != null) {
            budget.large.end(large);
            large = null;
        }
    }
}
