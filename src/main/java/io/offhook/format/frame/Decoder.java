package io.offhook.format.frame;

import io.offhook.record.Chunk;
import io.offhook.record.RecordSink;

/** Turns a chunk's bytes into records. It keeps only caches between chunks, and belongs to one thread. */
public interface Decoder {
    void decode(Chunk chunk, RecordSink sink);
}
