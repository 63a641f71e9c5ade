package io.offhook.text;

/** A file may well be sound, but is past a limit on reading it. The message gives the limit, and its catcher adds the file's name. */
public final class PastLimit extends RuntimeException {
    private static final long serialVersionUID = 1;

    public PastLimit(String problem) {
        super(problem);
    }
}
