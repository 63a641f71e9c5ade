package io.offhook.input.archive;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.CompletableFuture;

/** Lets only so many streams do something at once, in the order in which they asked. Waiting takes no thread. */
public final class Turns {
    private final Deque<Turn> waiting = new ArrayDeque<>();
    private int free;

    public Turns(int count) {
        this.free = count;
    }

    /** One stream's place in the queue, and then its turn. */
    public final class Turn {
        private final CompletableFuture<Void> begun = new CompletableFuture<>();

        public CompletableFuture<Void> begun() {
            return begun;
        }

        /** Ends the turn, or gives up waiting for it. Call it once. */
        public void end() {
            handOn(this);
        }

        /** Whether another stream is waiting. */
        public boolean isWanted() {
            synchronized (Turns.this) {
                return !waiting.isEmpty();
            }
        }
    }

    public synchronized Turn ask() {
        Turn turn = new Turn();
        if (free > 0) {
            free--;
            turn.begun.complete(null);
        } else {
            waiting.add(turn);
        }
        return turn;
    }

    private synchronized void handOn(Turn ended) {
        if (!ended.begun.isDone()) {
            waiting.remove(ended);
        } else if (waiting.isEmpty()) {
            free++;
        } else {
            waiting.remove().begun.complete(null);
        }
    }
}
