package io.offhook.core.suspense;

import io.offhook.input.chunk.Feed;
import io.offhook.input.record.Outcome;
import io.offhook.input.tap.PassedOver;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.Map;

/** What a shard has done since its host last asked, for metrics. It is not stored. */
public final class ShardCounters {
    private static final int OUTCOMES = Outcome.values().length;

    private final long[] counts = new long[Feed.values().length * OUTCOMES];
    private final Map<PassedOver, Long> passedOver = new EnumMap<>(PassedOver.class);
    private long accessMs;

    void count(Feed feed, Outcome outcome, long records) {
        counts[feed.ordinal() * OUTCOMES + outcome.ordinal()] += records;
    }

    public void addAccessTime(long ms) {
        accessMs += ms;
    }

    public long records(Feed feed, Outcome outcome) {
        return counts[feed.ordinal() * OUTCOMES + outcome.ordinal()];
    }

    public void addPassedOver(Map<PassedOver, Long> packets) {
        packets.forEach((kind, count) -> passedOver.merge(kind, count, Long::sum));
    }

    public Map<PassedOver, Long> passedOver() {
        return passedOver;
    }

    public long accessMs() {
        return accessMs;
    }

    public void clear() {
        Arrays.fill(counts, 0);
        passedOver.clear();
        accessMs = 0;
    }
}
