package io.offhook.runtime.node;

import io.offhook.core.suspense.ShardCounters;
import io.offhook.input.chunk.Feed;

/** What the pipeline tells the metrics. It is called once a batch, from any thread. */
public interface Telemetry {
    Telemetry NONE = new Telemetry() {};

    /** Only for live traffic: a replay is not reported. */
    default void onApplied(ShardCounters activity) {}

    default void onForced(long nanos) {}

    default void onAcknowledged(long nanos) {}

    /** A whole stream could not be read or was not let in. */
    default void onRefused(Feed feed) {}

    /** The feeds were held back for this long. */
    /** The kernel had no room for them at the feed's socket, or the server had none behind it. */
    default void onDatagramsDropped(Feed feed, long datagrams) {}

    default void onPaused(long nanos) {}
}
