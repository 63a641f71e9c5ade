package io.offhook.input;

import io.offhook.text.Mistake;

/** A stream is in no format that Offhook or a mapping knows. */
public final class Unrecognised extends Mistake {
    private static final long serialVersionUID = 1;

    Unrecognised(String source, long line, String problem) {
        super(source, line, problem);
    }
}
