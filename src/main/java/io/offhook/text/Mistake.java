package io.offhook.text;

/** Something a user wrote that cannot be used. The message says where it is and what to do. */
public class Mistake extends RuntimeException {
    private static final long serialVersionUID = 1;

    public Mistake(String message) {
        super(message);
    }

    public Mistake(String file, long line, String problem) {
        this(file + ", line " + line + ": " + problem);
    }
}
