package io.offhook.runtime.node;

import static org.assertj.core.api.Assertions.assertThat;

import io.offhook.core.entry.Entry;
import io.offhook.input.chunk.Chunk;
import io.offhook.input.chunk.Feed;
import io.offhook.input.chunk.Format;
import io.offhook.input.chunk.Layout;
import java.util.List;
import org.junit.jupiter.api.Test;

class BackpressureTest {
    private final Backpressure backpressure = new Backpressure(100_000, Telemetry.NONE);

    private Backpressure.Weight add(Feed feed, int bytes) {
        return backpressure.add(new Entry.Records(
                new Chunk(feed.source("test"), Layout.of(Format.CSV), 1, 0, new byte[bytes], bytes), null));
    }

    @Test
    void shouldLeaveRoomForLiveFeedsHoweverMuchIsBeingUploaded() {
        add(Feed.HTTP, 1_000_000);

        assertThat(backpressure.isFull()).isTrue();
        assertThat(backpressure.isFullForLiveFeeds()).isFalse();
    }

    @Test
    void shouldHoldEveryFeedBackWhileTheLiveOnesHaveTooMuchInFlight() {
        Backpressure.Weight weight = add(Feed.HEP, 250_000);
        assertThat(List.of(backpressure.isFull(), backpressure.isFullForLiveFeeds()))
                .containsOnly(true);

        backpressure.remove(weight);
        assertThat(List.of(backpressure.isFull(), backpressure.isFullForLiveFeeds()))
                .containsOnly(false);
    }
}
