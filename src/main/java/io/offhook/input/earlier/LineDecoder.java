package io.offhook.input.earlier;

import io.offhook.input.chunk.Chunk;
import io.offhook.input.frame.Decoder;
import io.offhook.input.frame.Lines;
import io.offhook.input.record.RecordSink;

/** A decoder of text records that has no faster way than one record at a time. Blank lines are no records. */
abstract class LineDecoder implements Decoder {
    /** Reports the record between two offsets, the second of which holds its line feed. */
    protected abstract void decode(Chunk chunk, long line, int from, int end, RecordSink sink);

    @Override
    public final void decode(Chunk chunk, RecordSink sink) {
        byte[] bytes = chunk.bytes();
        long line = chunk.firstLine();
        for (int from = 0; from < chunk.length(); ) {
            int end = Lines.recordEnd(bytes, from, chunk.length(), chunk.layout(), true);
            if (!Lines.isBlank(bytes, from, end)) {
                decode(chunk, line, from, end, sink);
            }
            line += chunk.layout().multiLine() ? Lines.count(bytes, from, end + 1) : 1;
            from = end + 1;
        }
    }
}
