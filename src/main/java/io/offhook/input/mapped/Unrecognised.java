package io.offhook.input.mapped;

import io.offhook.text.Mistake;
import io.offhook.text.SavedText;
import java.nio.ByteBuffer;

/** A stream is in no format that Offhook or a mapping knows. */
public final class Unrecognised extends Mistake {
    private static final long serialVersionUID = 1;

    private final Mapping.Kind kind;
    private byte[] sample;

    /** @param sample the stream's start, unpacked, from which a mapping of that kind can be drafted */
    public Unrecognised(String source, long line, String problem, Mapping.Kind kind, byte[] sample) {
        super(source, line, problem);
        this.kind = kind;
        this.sample = sample.clone();
    }

    public Unrecognised followedBy(byte[] more) {
        sample = ByteBuffer.allocate(sample.length + more.length)
                .put(sample)
                .put(more)
                .array();
        return this;
    }

    public Mapping.Kind kind() {
        return kind;
    }

    public String sample() {
        return SavedText.narrow(sample, 0, sample.length).replace("\uFEFF", "");
    }
}
