package io.offhook.input.frame;

import io.offhook.input.chunk.FileNote;

/** A stage between a framer and its output, which passes on whatever it does not override. */
public abstract class PassingSink implements ChunkSink {
    protected final ChunkSink output;

    protected PassingSink(ChunkSink output) {
        this.output = output;
    }

    @Override
    public void onNote(FileNote note) {
        output.onNote(note);
    }

    @Override
    public long nowMs() {
        return output.nowMs();
    }
}
