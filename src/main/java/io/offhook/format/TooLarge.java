package io.offhook.format;

/** A stream has passed its size limit. */
public final class TooLarge extends RuntimeException {
    private static final long serialVersionUID = 1;

    public TooLarge(long mostBytes) {
        super("the body is larger than " + mostBytes + " bytes: split it, or raise max_body_mb");
    }
}
