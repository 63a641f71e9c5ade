package io.offhook.runtime.feed;

import io.offhook.core.entry.Entry;
import io.offhook.input.chunk.Chunk;
import io.offhook.input.chunk.LoadDay;
import io.offhook.runtime.node.CoreHost;
import io.offhook.runtime.node.Telemetry;

/**
 * A writer for a feed with its own thread and a source that can be read again. Each chunk is journaled with its
 * number in the source, so after a crash the chunks already there are skipped, and not even suspense is doubled.
 */
public final class ResumingFeedWriter extends FeedWriter {
    private final CoreHost host;
    private String cursor = "";
    private long position;
    private long resumeAfter;

    public ResumingFeedWriter(CoreHost host, Telemetry telemetry) {
        super(host, telemetry, () -> {});
        this.host = host;
        setLoad(LoadDay.UNNUMBERED);
    }

    /** Numbers the chunks that follow from one past {@code start}, and drops those up to {@code journaled}. */
    public void numberFrom(String cursorName, long start, long journaled) {
        cursor = cursorName;
        position = start;
        resumeAfter = journaled;
    }

    @Override
    public void onChunk(Chunk chunk) {
        if (++position > resumeAfter) {
            host.backpressure().awaitRoom();
            submit(new Entry.Records(chunk.inLoad(load()), new Entry.Cursor(cursor, position)));
        }
    }
}
