package io.offhook.runtime.node;

import io.offhook.core.entry.Entry;
import io.offhook.input.chunk.Chunk;
import io.offhook.input.chunk.FileNote;
import io.offhook.input.frame.ChunkSink;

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
