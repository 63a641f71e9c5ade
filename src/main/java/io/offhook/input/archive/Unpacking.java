package io.offhook.input.archive;

import io.offhook.text.PastLimit;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One stream's part of the {@link UnpackingBudget}, which the archives inside it share. One thread at a time. */
public final class Unpacking implements AutoCloseable {
    private static final long MOST_MEMBERS = 2_000_000;

    private final UnpackingBudget budget;
    private final Consumer<CompletableFuture<Void>> waitFor;
    private Turns.@Nullable Turn small;
    private Turns.@Nullable Turn large;
    private long heldBytes;
    private long members;

    public Unpacking(UnpackingBudget budget) {
        this(budget, CompletableFuture::join);
    }

    /** @param waitFor returns when a turn has begun, or throws to give up */
    public Unpacking(UnpackingBudget budget, Consumer<CompletableFuture<Void>> waitFor) {
        this.budget = budget;
        this.waitFor = waitFor;
    }

    /** Waits for a turn, unless it has one. It keeps it until it is closed. */
    public void takeSmallTurn() {
        if (large == null && small == null) {
            small = budget.small.ask();
            waitFor.accept(small.begun());
        }
    }

    /** For a file that itself says how much memory it needs. */
    public void takeLargeTurn() {
        if (large == null) {
            large = budget.large.ask();
            waitFor.accept(large.begun());
        }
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
            small.end();
            small = null;
        }
        if (large != null) {
            large.end();
            large = null;
        }
    }
}
