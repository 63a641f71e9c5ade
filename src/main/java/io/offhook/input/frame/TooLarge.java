package io.offhook.input.frame;

/** A stream has passed its size limit. */
public final class TooLarge extends RuntimeException {
    private static final long serialVersionUID = 1;

    public TooLarge(long mostBytes) {
        this(mostBytes, "split it, or raise max_body_mb");
    }

    public TooLarge(long mostBytes, String cure) {
        super("the body is larger than " + mostBytes + " bytes: " + cure);
    }
}
