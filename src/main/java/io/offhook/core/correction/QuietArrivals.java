package io.offhook.core.correction;

import io.offhook.config.Settings;
import io.offhook.core.state.SharedState;
import java.util.ArrayDeque;
import java.util.Deque;

/**
 * Which records have waited out the reorder window. Live work applied those at a tick. When the journal is read again they wait
 * for a command, and an event that has come on their circuit since must not make them wait longer.
 */
final class QuietArrivals {
    /** At a count of quiet time, the records had come that arrived by a time. */
    private record Mark(long quietMs, long arrivedByMs) {}

    private final Deque<Mark> waiting = new ArrayDeque<>();
    private long quietMs;
    private long arrivedByMs = Long.MIN_VALUE;

    void onArrival(long receivedMs) {
        if (!waiting.isEmpty() && waiting.getLast().quietMs == quietMs) {
            waiting.add(new Mark(quietMs, Math.max(receivedMs, waiting.removeLast().arrivedByMs)));
        } else {
            waiting.add(new Mark(quietMs, receivedMs));
        }
    }

    void onTick(SharedState shared, Settings settings) {
        quietMs = shared.quietMs();
        while (!waiting.isEmpty() && waiting.getFirst().quietMs <= shared.quietSince(settings)) {
            arrivedByMs = Math.max(arrivedByMs, waiting.removeFirst().arrivedByMs);
        }
    }

    long arrivedByMs() {
        return arrivedByMs;
    }
}
