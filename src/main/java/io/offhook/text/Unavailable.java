package io.offhook.text;

/** Something that a user named is right, but cannot be had just now. Trying again later may succeed. */
public final class Unavailable extends Mistake {
    private static final long serialVersionUID = 1;

    public Unavailable(String message) {
        super(message);
    }
}
