package io.offhook.input.frame;

import io.offhook.input.chunk.Chunk;
import io.offhook.input.record.RecordSink;

/** Turns a chunk's bytes into records. It keeps only caches between chunks, and belongs to one thread. */
public interface Decoder {
    void decode(Chunk chunk, RecordSink sink);
}
