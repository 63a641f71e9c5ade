package io.offhook.input.frame;

import io.offhook.input.chunk.Buffers;
import io.offhook.input.chunk.Chunk;
import io.offhook.input.chunk.FileNote;

/** Where a stream's chunks go. */
public interface ChunkSink {
    /** The chunk's bytes pass to the receiver, which may release them to {@link Buffers}. */
    void onChunk(Chunk chunk);

    default void onNote(FileNote note) {}

    default void remark(String source, String message) {
        onNote(FileNote.remark(source, nowMs(), message));
    }

    /** For a feed that has no thread to block in {@link #onChunk}, and so must ask first. */
    default boolean isFull() {
        return false;
    }

    default long nowMs() {
        return System.currentTimeMillis();
    }
}
