package io.offhook.core;

import io.offhook.record.Outcome;
import java.util.Arrays;

/** What a shard has done since its host last asked, for metrics. It is not stored. */
public final class Activity {
    private static final int OUTCOMES = Outcome.values().length;

    private final long[] counts = new long[Feed.values().length * OUTCOMES];
    private long accessMs;

    void count(Feed feed, Outcome outcome, long records) {
        counts[feed.ordinal() * OUTCOMES + outcome.ordinal()] += records;
    }

    void addAccessTime(long ms) {
        accessMs += ms;
    }

    public long records(Feed feed, Outcome outcome) {
        return counts[feed.ordinal() * OUTCOMES + outcome.ordinal()];
    }

    public long accessMs() {
        return accessMs;
    }

    public void clear() {
        Arrays.fill(counts, 0);
        accessMs = 0;
    }
}
