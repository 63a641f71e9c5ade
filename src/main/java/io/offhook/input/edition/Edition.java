package io.offhook.input.edition;

/**
 * The rules by which a record was read when it arrived. A replay or an audit reads it by the same ones, so that
 * mending a rule changes no bill that was made before.
 */
public enum Edition {
    FIRST,
    /** Carrier 0000 names none; unusual endings, stale messages and taps that miss traffic are understood; so are numbers with something attached, and rows that make one call. */
    SECOND;

    public static final Edition CURRENT = SECOND;
}
