package io.offhook.input.archive;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.CompletableFuture;

/**
 * The heap that reading held files may use, however many come at once. Most such files need a few megabytes, and several
 * of them have a <em>small</em> turn at a time. A zip, workbook or xz file may need far more, so only one stream has the
 * <em>large</em> turn. That stream never waits for anything else, which rules out a deadlock between nested archives.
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

    static final class Turn {
        final CompletableFuture<Void> begun = new CompletableFuture<>();
    }

    /** Hands out turns in the order in which they were asked for. */
    static final class Turns {
        private final Deque<Turn> waiting = new ArrayDeque<>();
        private int free;

        private Turns(int count) {
            this.free = count;
        }

        synchronized Turn ask() {
            Turn turn = new Turn();
            if (free > 0) {
                free--;
                turn.begun.complete(null);
            } else {
                waiting.add(turn);
            }
            return turn;
        }

        /** Ends a turn, or gives up waiting for it. */
        synchronized void end(Turn turn) {
            if (waiting.remove(turn)) {
                return;
            }
            if (waiting.isEmpty()) {
                free++;
            } else {
                waiting.remove().begun.complete(null);
            }
        }
    }
}
