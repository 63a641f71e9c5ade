package io.offhook.runtime.node;

import io.offhook.core.shard.Entry;
import io.offhook.input.frame.ChunkSink;
import io.offhook.input.record.Chunk;
import io.offhook.input.record.FileNote;

/** Makes journal entries of what a stream is framed into. */
public interface EntrySink extends ChunkSink {
    void submit(Entry entry);

    @Override
    default void onChunk(Chunk chunk) {
        submit(new Entry.Records(chunk, null));
    }

    @Override
    default void onNote(FileNote note) {
        submit(new Entry.Note(note));
    }
}
