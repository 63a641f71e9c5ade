package io.offhook.core.billing;

import static java.util.Comparator.comparingLong;

import io.offhook.model.call.Times;
import java.util.Arrays;
import java.util.stream.IntStream;

/** Rounds time up to whole minutes once, and shares them out among lines. */
final class MinuteRounding {
    private MinuteRounding() {}

    static long roundUp(long ms) {
        return (ms + Times.MINUTE_MS - 1) / Times.MINUTE_MS;
    }

    /** Each line gets its whole minutes; the rest go one each to the largest leftovers, the earlier line first. */
    static long[] share(long minutes, long[] lineMs) {
        long[] shares = Arrays.stream(lineMs).map(ms -> ms / Times.MINUTE_MS).toArray();
        IntStream.range(0, lineMs.length)
                .boxed()
                .sorted(comparingLong(line -> -(lineMs[line] % Times.MINUTE_MS)))
                .limit(Math.max(0, minutes - Arrays.stream(shares).sum()))
                .forEach(line -> shares[line]++);
        return shares;
    }
}
