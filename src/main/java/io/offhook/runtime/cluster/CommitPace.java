package io.offhook.runtime.cluster;

import java.time.Duration;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.kafka.streams.processor.Cancellable;
import org.apache.kafka.streams.processor.PunctuationType;
import org.apache.kafka.streams.processor.api.ProcessingContext;
import org.jspecify.annotations.Nullable;

/**
 * Decides when a node's tasks commit. Nothing counts until they do, but each commit stores every circuit that has changed,
 * however often it changed. So they commit as soon as messages pause, and under a flood seldom enough that storing takes
 * a small part of the time.
 */
final class CommitPace {
    /** Kafka Streams' own interval. With the time that storing takes, it must stay inside a transaction's 10 s. */
    static final int LONGEST_MS = 5000;

    /** Storing so many takes a second or two. */
    private static final int MOST_CHANGED_CIRCUITS = 200_000;

    private static final long SHORTEST_MS = 400;
    private static final long PAUSE_MS = 100;
    private static final int RESTS_PER_COMMIT = 6;

    /** How long each partition took to store its state at its last commit. */
    private final Map<Integer, Long> storingMs = new ConcurrentHashMap<>();

    private final Map<Integer, Integer> changedCircuits = new ConcurrentHashMap<>();

    private volatile long patienceMs = SHORTEST_MS;
    private volatile long lastMessageMs;

    void onChanged(int partition, int circuits) {
        changedCircuits.put(partition, circuits);
    }

    void onStored(int partition, long tookMs) {
        changedCircuits.remove(partition);
        storingMs.put(partition, tookMs);
        patienceMs = Math.max(
                SHORTEST_MS,
                RESTS_PER_COMMIT
                        * storingMs.values().stream().mapToLong(Long::longValue).sum());
    }

    void onMessage(long nowMs) {
        lastMessageMs = nowMs;
    }

    /** Whether work that has waited since a time should be committed. */
    boolean isDue(long sinceMs, long nowMs) {
        return nowMs - lastMessageMs >= PAUSE_MS
                || nowMs - sinceMs >= patienceMs
                || changedCircuits.values().stream()
                                .mapToLong(Integer::longValue)
                                .sum()
                        >= MOST_CHANGED_CIRCUITS;
    }

    /** Watches over one task. */
    final class Timer {
        private final ProcessingContext context;
        private @Nullable Cancellable running;
        private long sinceMs;

        Timer(ProcessingContext context) {
            this.context = context;
        }

        /** Follows each message. The timer runs only until it has asked for a commit, so an idle task makes none. */
        void onProcessed() {
            onMessage(nowMs());
            if (running == null) {
                sinceMs = nowMs();
                running = context.schedule(
                        Duration.ofMillis(PAUSE_MS / 2), PunctuationType.WALL_CLOCK_TIME, time -> check());
            }
        }

        private void check() {
            if (isDue(sinceMs, nowMs())) {
                context.commit();
                stop();
            }
        }

        /** The task's work is being committed. */
        void stop() {
            if (running != null) {
                running.cancel();
                running = null;
            }
        }
    }

    private static long nowMs() {
        return System.nanoTime() / 1_000_000;
    }
}
